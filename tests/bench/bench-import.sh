#!/usr/bin/env bash
# tm-import and tm-export on a long trace in each form: Abilene's, or else a generated one of the same size.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

if have_data; then
    title='Abilene, 48,096 matrices' trace=$DATA/abilene/trace-5min.csv.gz
else
    title='Generated, 48,096 matrices' trace=trace.csv.gz
    awk 'BEGIN { srand(1); printf "time"
                 for (a = 0; a < 12; a++) for (b = 0; b < 12; b++) if (a != b) printf ",n%d>n%d", a, b
                 for (t = 0; t < 48096; t++) {
                     printf "\n%d", 1078099200 + 300 * t
                     for (d = 0; d < 132; d++) printf ",%.6f", 100 * rand() ^ 3 }
                 print "" }' | gzip >"$trace"
fi
unpack=$(seconds 3 "gzip -dc ${trace@Q}")

# row TITLE COMMAND...
row() {
    local title=$1 time
    shift
    time=$(seconds 2 "${*@Q}")
    printf '%-44s %8s %12s %8s\n' "$title" "$time" "$(ratio "$time" "$unpack")" "$(megabytes "$@")"
}

printf '%-44s %8s %12s %8s\n' "$title" seconds 'x gzip -dc' MB
row 'gzip -dc of the trace' gzip -dc "$trace"
row 'tm-import, wide CSV, gzipped' tm-import --quiet "$trace"
row 'tm-import, the same with --interval 1h' tm-import --quiet --interval 1h "$trace"
tm-import --quiet "$trace" >trace.tms
row 'tm-export, wide CSV' tm-export --quiet trace.tms
row 'tm-export, long CSV' tm-export --quiet --format long trace.tms
tm-export --quiet --format long trace.tms >long.csv
row 'tm-import, long CSV (6.3 million rows)' tm-import --quiet long.csv
tm-export --quiet --format json trace.tms >trace.json
row 'tm-import, JSON' tm-import --quiet trace.json
full || exit 0

mkdir folder
awk -F, 'NR > 1 { if ($1 != time) { close(file); time = $1; gsub(/[-:]/, "", $1); file = "folder/" $1 ".csv"
                                    print "source,target,value" >file }
                  print $2 "," $3 "," $4 >file }' long.csv
row 'tm-import, a folder of 48,096 CSV files' tm-import --quiet folder

#!/usr/bin/env bash
# tm-import and tm-export on the whole Abilene trace in each form, and on a folder with a file for each matrix.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

trace=$DATA/abilene/trace-5min.csv.gz
unpack=$(seconds 3 "gzip -dc ${trace@Q}")

# row TITLE COMMAND...
row() {
    local title=$1 time
    shift
    time=$(seconds 2 "${*@Q}")
    printf '%-44s %8s %12s %8s\n' "$title" "$time" "$(ratio "$time" "$unpack")" "$(megabytes "$@")"
}

printf '%-44s %8s %12s %8s\n' 'Abilene, 48,096 matrices' seconds 'x gzip -dc' MB
row 'gzip -dc of the trace' gzip -dc "$trace"
row 'tm-import, wide CSV, gzipped' tm-import --quiet "$trace"
tm-import --quiet "$trace" >trace.tms
row 'tm-export, wide CSV' tm-export --quiet trace.tms
row 'tm-export, long CSV' tm-export --quiet --format long trace.tms
tm-export --quiet --format long trace.tms >long.csv
row 'tm-import, long CSV (6.3 million rows)' tm-import --quiet long.csv

mkdir folder
awk -F, 'NR > 1 { if ($1 != time) { close(file); time = $1; gsub(/[-:]/, "", $1); file = "folder/" $1 ".csv"
                                    print "source,target,value" >file }
                  print $2 "," $3 "," $4 >file }' long.csv
row 'tm-import, a folder of 48,096 CSV files' tm-import --quiet folder

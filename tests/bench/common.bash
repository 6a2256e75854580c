# Shared by the benchmarks, which run in a scratch folder with the tools on PATH.
# shellcheck shell=bash disable=SC2034 # the benchmarks use these variables
set -euo pipefail

BENCH=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
DATA=${BUSYHOUR_DATA:-}
SAMPLES=$BENCH/../../samples
TEXTBOOK=${BUSYHOUR_TEXTBOOK:-$DATA/../reference/textbook.py}
PYTHON=${BUSYHOUR_PYTHON:-python3}
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
cd "$SCRATCH"

# Whether the public data is there. Without it a benchmark has only its generated cases.
have_data() {
    [[ -d $DATA ]]
}

# Whether the long cases are wanted too.
full() {
    [[ -n ${BUSYHOUR_BENCH_FULL:-} ]]
}

# Whether the peer can run: textbook.py, on SciPy.
have_textbook() {
    [[ -f $TEXTBOOK ]] && "$PYTHON" -c 'import scipy' 2>/dev/null && return
    echo "textbook.py or SciPy is missing, so the comparison with it is skipped" >&2
    return 1
}

# seconds RUNS 'COMMAND LINE': the least wall time of that many runs.
seconds() {
    local start run
    for ((run = 0; run < $1; run++)); do
        start=$EPOCHREALTIME
        eval "$2" >/dev/null || return
        echo "$start $EPOCHREALTIME"
    done | awk 'NR == 1 || $2 - $1 < best { best = $2 - $1 } END { printf "%.3f\n", best }'
}

# megabytes COMMAND...: its peak resident memory.
megabytes() {
    /usr/bin/time -f %M -o peak "$@" >/dev/null
    awk 'END { printf "%.1f\n", $1 / 1024 }' peak
}

# Makes trace.csv.gz: the whole Abilene trace, or without the data one as long from tm-gen.
long_trace() {
    if have_data; then
        ln -s "$DATA/abilene/trace-5min.csv.gz" trace.csv.gz
    else
        tm-gen --quiet --nodes 12 --count 48096 --step 5min --noise 0.3 | tm-export --quiet | gzip >trace.csv.gz
    fi
}

# The whole Abilene trace on its network of 11 sites, from the CSV file.
merged_trace() {
    tm-import --quiet "$DATA/abilene/trace-5min.csv.gz" | tm-aggregate --quiet --merge ATLAM5=ATLAng |
        tm-import --quiet --network "$DATA/abilene/network-11.txt" --links directed
}

ratio() {
    awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f\n", a / (b > 0 ? b : 0.0005) }'
}

# result KEY FILE: that value of a plan.
result() {
    gzip -dcf "$2" | awk -F'\t' -v key="$1" '$1 == "result" && $2 == key { print $3 }'
}

# count KIND FILE: how many such records a stream has.
count() {
    gzip -dcf "$2" | awk -F'\t' -v kind="$1" '$1 == kind { n++ } END { print n + 0 }'
}

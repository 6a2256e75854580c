#!/usr/bin/env bash
# Every tool on a usual series from tm-gen, on ten times as many matrices, and on 100 nodes.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

if full; then
    LONG=48096 LIMIT=60 PATIENCE=600
else
    LONG=8064 LIMIT=3 PATIENCE=15
fi

# series NAME NODES MATRICES
series() {
    tm-gen --quiet --nodes "$2" --degree 3 --count "$3" --step 15min >"$1.tms"
}

# cell FILE COMMAND...: seconds and megabytes, and the gap of a plan. Leaves the output in `out`.
cell() {
    local input=$1 status=0 remark='' time memory
    shift
    /usr/bin/time -f '%e %M' -o usage timeout "$PATIENCE" "$@" --quiet <"$input" >out 2>messages || status=$?
    read -r time memory < <(tail -n 1 usage)
    case $status:$1 in
    0:nd-branchcut | 0:vtd-design | 0:route-vo)
        remark=$(result gap out | awk '{ printf "gap %.1f%%", 100 * $1 }')
        ;;
    0:*) ;;
    124:*) remark="cut off" ;;
    *) remark="status $status" ;;
    esac
    [[ $status != 2 ]] || ! grep -q 'earlier tool' messages || remark="no input"
    printf ' %7s s %5d MB %-10s' "$time" $((memory / 1024)) "$remark"
}

# row SUFFIX COMMAND...: on usual, tenfold and wide. SIZE in the command stands for that name.
row() {
    local suffix=$1 size
    shift
    printf '%-46s' "$(sed 's/ --time-limit [0-9]*//; s/ SIZE[^ ]*/ FILE/' <<<"$*")"
    for size in usual tenfold wide; do
        cell "$size$suffix" "${@/SIZE/$size}"
        mv out "$size.out"
    done
    echo
}

# keep SUFFIX: the outputs of the last row, as inputs for later ones.
keep() {
    for size in usual tenfold wide; do
        mv "$size.out" "$size$1"
    done
}

# table USUAL WIDE: the numbers of matrices.
table() {
    series usual 12 "$1"
    series tenfold 12 $((10 * $1))
    series wide 100 "$2"
    printf '\n%-46s %-29s %-29s %s\n' '' "12 nodes x $1" "12 nodes x $((10 * $1))" "100 nodes x $2"
}

table "$LONG" 672
printf '%-46s' tm-gen
cell /dev/null tm-gen --nodes 12 --count "$LONG"
cell /dev/null tm-gen --nodes 12 --count $((10 * LONG))
cell /dev/null tm-gen --nodes 100 --count 672
echo
row .tms tm-info
row .tms tm-select --drop-outliers 10
row .tms tm-aggregate --merge n2=n1
row .tms tm-normalize --load 1 --capacity 1000
row .tms tm-average --period day --stat p95
row .tms tm-export --format wide
keep .csv
row .csv tm-import
row .tms nd-report

table 672 96
row .tms tm-filter-dom --routing static
row .tms tm-filter-dom --routing dynamic
row .tms tm-cluster -k 10
row .tms tm-lbtd -k 10
keep -lower.tms
row .tms tm-ubtd -k 10
keep -upper.tms
row -upper.tms tm-etd --lower SIZE-lower.tms
row .tms tm-covers --by SIZE-upper.tms
row .tms vtd-design --capacity 1000 --time-limit "$LIMIT"
row .tms route-vo --time-limit "$LIMIT"
row .tms nd-branchcut --routing dynamic --no-routes --time-limit "$LIMIT"
row .tms nd-branchcut --routing static --time-limit "$LIMIT"
keep -plan.tms
row -plan.tms route-igp --metrics optimize --time-limit "$LIMIT"
row -plan.tms route-sr --metrics hops --time-limit "$LIMIT"
row -plan.tms nd-check
row -plan.tms nd-report
echo "A search stops after $LIMIT s, and any run is cut off after $PATIENCE s."

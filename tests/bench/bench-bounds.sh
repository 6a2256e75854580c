#!/usr/bin/env bash
# The gaps of K matrices on a week with linear capacities: our method beside the published one.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

long_trace
if have_data; then
    ln -s "$DATA/abilene/week-1h.csv" .
    tm-import --quiet --links directed "$DATA/abilene/network-11.txt" >network.tms
else
    tm-gen --quiet --nodes 8 --degree 3 >network.tms
    tm-export --quiet network.tms >week-1h.csv
fi
tm-import --quiet week-1h.csv >none.tms
tm-import --quiet --network network.tms week-1h.csv >attached.tms

# design KEY SET ROUTING
design() {
    tm-import --quiet --network network.tms "$2" |
        nd-branchcut --quiet --capacities linear --no-routes --routing "$3" >plan.tms 2>/dev/null
    result "$1" plan.tms
}

# measure ROUTING K NETWORK METHOD: the gap, and the seconds for the upper and the lower set.
measure() {
    local options="--quiet --routing $1 -k $2 --method $4 --time-limit 900 $3.tms" above below upper lower
    above=$(seconds 1 "tm-ubtd $options >upper.tms")
    below=$(seconds 1 "tm-lbtd $options >lower.tms")
    upper=$(design cost upper.tms "$1")
    lower=$(design bound lower.tms "$1")
    awk -v u="$upper" -v l="$lower" -v a="$above" -v b="$below" \
        'BEGIN { printf " %8.2f%% %7s %7s", 100 * (u - l) / u, a, b }'
}

if have_textbook; then
    echo "textbook.py filters this week for dynamic routing in" \
        "$(seconds 1 "'$PYTHON' -B '$TEXTBOOK' week-1h.csv dynamic") s; each run of ours should take less"
fi
printf '%-8s %2s %-8s %5s %9s %7s %7s %9s %7s %7s\n' routing K network aim 'our gap' 'upper s' 'lower s' \
    published 'upper s' 'lower s'
while read -r routing size network aim; do
    printf '%-8s %2s %-8s %5s' "$routing" "$size" "$network" "$aim"
    measure "$routing" "$size" "$network" best
    if [[ $routing == static ]] || full; then measure "$routing" "$size" "$network" published; fi
    echo
done <<'END'
static 5 attached 7%
static 10 attached 2.5%
static 10 none 3.5%
dynamic 3 attached 4%
dynamic 5 attached 2.5%
dynamic 10 attached 1%
END

echo
tm-ubtd --quiet -k 1 --routing dynamic --plain none.tms |
    awk -F'\t' '$1 == "matrix" { for (i = 4; i <= NF; i++) sum += $i; printf "the least-sum matrix sums to %.3f\n", sum }'
tm-import --quiet trace.csv.gz >trace.tms
for method in critac kmeans; do
    time=$(seconds 1 "megabytes tm-cluster --quiet -k 10 --method $method --heads trace.tms >size")
    echo "$method puts the whole trace into 10 clusters in $time s and $(cat size) MB"
done

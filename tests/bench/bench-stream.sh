#!/usr/bin/env bash
# The streaming tools on a long trace, against gzip on the same bytes.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

long_trace
tm-import --quiet --unit Mbit/s trace.csv.gz >trace.tms

yardstick=$(seconds 3 'gzip -dc trace.tms | gzip -1')
echo "$(count matrix trace.tms) matrices; gzip -dc | gzip -1 takes $yardstick s; the aim is a ratio of at most 1, in 20 MB"
printf '%-48s %8s %6s %6s\n' command seconds ratio MB
while read -ra command; do
    time=$(seconds 3 "${command[*]} --quiet trace.tms")
    printf '%-48s %8s %6s %6s\n' "${command[*]}" "$time" "$(ratio "$time" "$yardstick")" \
        "$(megabytes "${command[@]}" --quiet trace.tms)"
done <<END
tm-info
tm-select --drop-outliers 3
tm-aggregate --merge $(have_data && echo ATLAM5=ATLAng || echo n2=n1)
tm-aggregate --undirected --cutoff 1
tm-normalize --load 1 --capacity 1000
tm-normalize --unit Gbit/s
tm-average --period week --slot 15min
tm-average --period day --stat p95
tm-grow --years 1 --rate 0.3
tm-import --unit Mbit/s
tm-export --format wide
END

echo
yardstick=$(seconds 5 'gzip -dc <trace.csv.gz')
echo "From the CSV file to a plan, beside the $yardstick s of gzip -dc; the aim is a ratio of at most 3"

# pipe TITLE 'COMMAND LINE': the command line makes a stream with a network.
pipe() {
    local time
    time=$(seconds 5 "$2 | nd-branchcut --quiet --routing dynamic --no-routes --time-limit 10 >plan.tms")
    printf '%-48s %8s %6s  cost %s, %s\n' "$1" "$time" "$(ratio "$time" "$yardstick")" \
        "$(result cost plan.tms)" "$(result status plan.tms)"
}

if have_data; then
    pipe 'four tools, with two routers merged' merged_trace
    merged_trace >whole.tms
    tm-export --quiet whole.tms | gzip >merged.csv.gz
    pipe 'two tools, from the merged file' \
        "tm-import --quiet --network ${DATA@Q}/abilene/network-11.txt --links directed merged.csv.gz"
else
    tm-gen --quiet --nodes 12 --degree 3 --count 1 >network.tms
    pipe 'two tools' 'tm-import --quiet --network network.tms trace.csv.gz'
    tm-import --quiet --network network.tms trace.csv.gz >whole.tms
fi
echo "nd-branchcut takes $(megabytes nd-branchcut --quiet --routing dynamic --no-routes --time-limit 10 whole.tms) MB for it"

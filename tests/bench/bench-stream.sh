#!/usr/bin/env bash
# The streaming tools on the whole Abilene trace, against gzip on the same bytes.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

ln -s "$DATA/abilene/trace-5min.csv.gz" .
tm-import --quiet --unit Mbit/s trace-5min.csv.gz >trace.tms

yardstick=$(seconds 3 'gzip -dc trace.tms | gzip -1')
echo "$(count matrix trace.tms) matrices; gzip -dc | gzip -1 takes $yardstick s; the aim is a ratio of at most 1, in 20 MB"
printf '%-48s %8s %6s %6s\n' command seconds ratio MB
while read -ra command; do
    time=$(seconds 3 "${command[*]} --quiet trace.tms")
    printf '%-48s %8s %6s %6s\n' "${command[*]}" "$time" "$(ratio "$time" "$yardstick")" \
        "$(megabytes "${command[@]}" --quiet trace.tms)"
done <<'END'
tm-info
tm-select --drop-outliers 3
tm-aggregate --merge ATLAM5=ATLAng
tm-aggregate --undirected --cutoff 1
tm-normalize --load 1 --capacity 1000
tm-normalize --unit Gbit/s
tm-average --period week --slot 15min
tm-average --period day --stat p95
tm-import --unit Mbit/s
tm-export --format wide
END

echo
yardstick=$(seconds 3 'gzip -dc <trace-5min.csv.gz')
time=$(seconds 3 'merged_trace | nd-branchcut --quiet --routing dynamic --no-routes >plan.tms')
echo "from the CSV file to a plan of cost $(result cost plan.tms) ($(result status plan.tms)): $time s"
echo "that is $(ratio "$time" "$yardstick") times the $yardstick s of gzip -dc; the aim is at most 10"
merged_trace >merged.tms
echo "nd-branchcut takes $(megabytes nd-branchcut --quiet --routing dynamic --no-routes merged.tms) MB for it"

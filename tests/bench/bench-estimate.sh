#!/usr/bin/env bash
# tm-estimate: its speed, its error beside maximum entropy's, and what the error does to a plan.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

DAY=288

if have_data; then
    echo "the Abilene trace (Yin Zhang) on its links and metrics of 2003"
    ln -s "$DATA/abilene/trace-5min.csv.gz" trace.csv.gz
    tm-import --quiet --unit Mbit/s --network "$DATA/abilene/links-2003.csv" trace.csv.gz >trace.tms 2>/dev/null
else
    echo "four generated weeks on 12 nodes, in which each pair has a size of its own"
    tm-gen --quiet --plain --nodes 12 --degree 2.5 --metrics --capacity 10000 --count $((28 * DAY)) --step 5min --demand 15 --noise 0.3 |
        awk -F'\t' -v OFS='\t' '$1 == "matrix" { for (i = 4; i <= NF; i++) $i *= 2 ^ (i * i % 11 / 2.5) } 1' >trace.tms
    tm-export --quiet trace.tms | gzip >trace.csv.gz
fi
gzip -dcf trace.tms | grep -v '^matrix' >network.tms
tm-export --quiet --table loads trace.tms >loads.csv

# day_errors TRUTH ESTIMATE: for each day, the summed absolute error as a percentage of the traffic.
day_errors() {
    paste <(gzip -dcf "$1" | grep '^matrix') <(gzip -dcf "$2" | grep '^matrix') | awk -F'\t' -v day=$DAY '
        { for (i = 4; i <= NF / 2; i++) { sum += $i; off = $i - $(i + NF / 2); error += off < 0 ? -off : off } }
        NR % day == 0 { print 100 * error / sum; sum = error = 0 }'
}

spread() {
    sort -n | awk '{ v[NR] = $1; sum += $1 } END { printf "%6.1f%% %6.1f%% %6.1f%%\n", v[1], sum / NR, v[NR] }'
}

echo
yardstick=$(seconds 3 'gzip -dc <trace.csv.gz')
echo "$(count matrix trace.tms) intervals; gzip -dc of the trace takes $yardstick s; the aim is a ratio of at most 20"
for threads in 1 2; do
    time=$(seconds 1 "tm-estimate --quiet --threads $threads --loads loads.csv --misfit misfit.csv network.tms >best.tms")
    echo "with $threads of the processors: $time s, a ratio of $(ratio "$time" "$yardstick")"
done
awk -F, 'NR > 1 && $5 > 0 && $6 / $5 > worst { worst = $6 / $5 }
    END { printf "the counter that fits worst is off by %.2g%%; the aim is at most 0.1%%\n", 100 * worst }' misfit.csv

echo
printf '%-52s %7s %7s %7s\n' "error of a day" least mean most
tm-estimate --quiet --method entropy --loads loads.csv network.tms >entropy.tms
for method in entropy best; do
    day_errors trace.tms $method.tms >$method.errors
    printf '%-52s %s\n' "--method $method" "$(spread <$method.errors)"
done
paste best.errors entropy.errors | awk '{ wins += $1 <= $2 } END { print "best is no worse than entropy on " wins " of " NR " days" }'

# The second week, with the first as its prior.
tm-select --quiet --to $((7 * DAY)) trace.tms >prior.tms
tm-select --quiet --from $((7 * DAY + 1)) --to $((14 * DAY)) trace.tms >week.tms
tm-export --quiet --table loads week.tms >week.csv

# variant TITLE AWK-STATEMENT [OPTION...]: the error where the statement has changed each reading.
variant() {
    awk -F, -v OFS=, "BEGIN { srand(1) } NR > 1 { $2 } 1" week.csv >changed.csv
    tm-estimate --quiet --loads changed.csv "${@:3}" network.tms >estimate.tms 2>/dev/null
    printf '%-52s %s\n' "$1" "$(day_errors week.tms estimate.tms | spread)"
}

echo
# shellcheck disable=SC2016 # these are awk's fields
{
    variant "the second week, each reading off by up to 3%" '$4 *= 0.97 + 0.06 * rand()'
    variant "the same, a tenth of the readings missing" 'if (rand() < 0.1) next'
    variant "the same, one reading in 250 zero or tripled" 'if (rand() < 0.004) $4 *= rand() < 0.5 ? 0 : 3'
    variant "the same, without the nodes' totals" 'if ($2 == "*" || $3 == "*") next'
    variant "the same, exact, the first week as its prior" '' --prior prior.tms
    variant "the same, exact" ''
}

# found KEY: that value of nd-check's verdict.
found() {
    sed -n "s/^ *\"$1\": *\([^,]*\),*\$/\1/p" verdict.json | head -n 1
}

design() {
    tm-import --quiet --greenfield --module 100:1 "$1" | nd-branchcut --quiet --time-limit 30 --gap 0.01 "${@:2}" 2>/dev/null
}

echo
echo "plans for the whole trace in modules of 100, made for the estimate and checked on the true traffic"
printf '%-62s %9s %9s %9s %9s\n' rules true-cost cost failed fullest
while read -ra rules; do
    design trace.tms "${rules[@]}" >true.tms
    design best.tms "${rules[@]}" >plan.tms
    nd-check --quiet --format json --table failures --traffic trace.tms plan.tms >verdict.json 2>/dev/null || :
    awk -v rules="${rules[*]}" -v truth="$(result cost true.tms)" -v cost="$(result cost plan.tms)" \
        -v failed="$(found overloaded-matrices)" -v normal="$(found congestion)" -v cut="$(found failure-congestion)" \
        'BEGIN { printf "%-62s %9s %9s %9d %8.0f%%\n", rules, truth, cost, failed, 100 * (cut + 0 > normal ? cut : normal) }'
done <<'END'
--routing igp --metrics given
--routing igp --metrics given --restore links --allow-cut-off
--routing static
--routing dynamic --no-routes
END

echo
for traffic in trace best; do
    route-igp --quiet --restore links $traffic.tms >routed.tms 2>/dev/null
    awk -v what=${traffic/best/estimate} -v normal="$(result congestion routed.tms)" -v cut="$(result failure-congestion routed.tms)" \
        'BEGIN { printf "on the installed links, the %s fills a link to %.1f%%, and to %.1f%% after a cut\n", what, 100 * normal, 100 * cut }'
done

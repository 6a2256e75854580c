#!/usr/bin/env bash
# nd-check and nd-report on a long trace and on a large network, beside the time that it takes to unpack the plan.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

# heading TEXT
heading() {
    printf '\n%-48s %8s %12s %7s  %s\n' "$1" seconds 'x gzip -dc' MB status
}

# row NAME TOOL PLAN [OPTION]...: one run. A plan that fails its check takes as long as one that holds.
row() {
    local status=0 taken peak
    /usr/bin/time -f '%e %M' -o used "$2" --quiet "${@:3}" >out 2>log || status=$?
    [[ $status != 2 ]] || { cat log >&2; return 1; }
    read -r taken peak < <(tail -n 1 used)
    printf '%-48s %8s %12s %7s  %s\n' "$1" "$taken" "$(ratio "$taken" "$(seconds 3 "gzip -dc $3")")" "$((peak / 1024))" "$status"
}

if have_data; then
    merged_trace >trace.tms
    tm-import --quiet --unit Mbit/s --network "$DATA/abilene/links-2003.csv" "$DATA/abilene/trace-5min.csv.gz" 2>/dev/null |
        route-igp --quiet --restore links,nodes >igp.tms 2>/dev/null
    heading 'Abilene, 48,096 matrices'
else
    tm-gen --quiet --nodes 11 --degree 3 --count 48096 >trace.tms
fi
nd-branchcut --quiet --routing dynamic --no-routes --time-limit 20 trace.tms >dynamic.tms
nd-branchcut --quiet --capacities linear --time-limit 20 trace.tms >static.tms
gzip -dc static.tms | grep -v '^route' | gzip -1 >static-bare.tms
if ! have_data; then
    route-igp --quiet --metrics hops --restore links,nodes dynamic.tms >igp.tms 2>/dev/null
    heading 'Generated, 48,096 matrices'
fi

row 'nd-check, static routes' nd-check static.tms
row 'nd-check, static, no routes' nd-check static-bare.tms
row 'nd-check, dynamic, no routes' nd-check dynamic.tms
row 'nd-check, dynamic, no routes, one thread' nd-check dynamic.tms --threads 1
row 'nd-check, metrics, every link and node failing' nd-check igp.tms
row 'nd-report, the series' nd-report trace.tms
row 'nd-report, the dynamic plan' nd-report dynamic.tms
row 'nd-report, the metrics and failures' nd-report igp.tms
echo "That page has $(wc -c <out) bytes."

nodes=100
! full || nodes=200
tm-gen --quiet --nodes $nodes --degree 4 --count 12 |
    nd-branchcut --quiet --routing dynamic --restore links --no-routes --time-limit 60 >large.tms 2>/dev/null
route-igp --quiet --metrics hops --restore links large.tms >large-igp.tms 2>/dev/null
heading "$nodes nodes, 12 matrices, every link failing"
row 'nd-check, dynamic, no routes' nd-check large.tms
row 'nd-check, metrics' nd-check large-igp.tms

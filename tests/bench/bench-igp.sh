#!/usr/bin/env bash
# Routing by metrics: how fast failures are simulated, and how near waypoints and metrics come to the flow bound.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

REFERENCE=${BUSYHOUR_REFERENCE:-$DATA/../reference}

# figure KEY FILE: that result, to four decimals.
figure() {
    result "$1" "$2" | awk '{ printf "%.4f\n", $1 }'
}

# search FILE SECONDS COMMAND...: writes plan.tms, and prints the seconds and megabytes that it took.
search() {
    /usr/bin/time -f '%e %M' -o usage "${@:3}" --quiet --time-limit "$2" "$1" >plan.tms 2>/dev/null
    awk 'END { printf "%.1f %.0f\n", $1, $2 / 1024 }' usage
}

# row NAME SR-SECONDS METRIC-SECONDS [PEER-WAYPOINTS PEER-METRICS]: the searches on NAME.tms. 0 seconds is none.
row() {
    local taken memory waypoints steered metrics=-
    route-igp --quiet --time-limit 10 "$1.tms" >given.tms 2>/dev/null
    read -r taken memory < <(search "$1.tms" "$2" route-sr --waypoints 4)
    waypoints=$(figure congestion plan.tms)
    steered=$(result steered plan.tms)
    if (($3 > 0)); then
        search "$1.tms" "$3" route-igp --metrics optimize >/dev/null
        metrics=$(figure congestion plan.tms)
    fi
    printf '%-12s %9.6f %9.6f %9s %7s %7s %7s %5s %8s %7s\n' "$1" "$(result congestion given.tms)" \
        "$(result flow-bound given.tms)" "$waypoints" "${4:--}" "$steered" "$taken" "$memory" "$metrics" "${5:--}"
}

heading() {
    printf '%-12s %9s %9s %9s %7s %7s %7s %5s %8s %7s\n' network given bound waypoints peer steered seconds MB metrics peer
}

# generated NODES: NODES-nodes.tms, with equal metrics and with capacities that are 90% full.
generated() {
    tm-gen --quiet --plain --nodes "$1" --degree 4 | awk -F'\t' '$1 == "link" { $0 = $0 "\tcapacity=1\tmetric=1" } $1 != "module"' >unit.tms
    sed "s/capacity=1/capacity=$(route-igp --quiet unit.tms 2>/dev/null | result congestion - | awk '{ print $1 / 0.9 }')/" \
        unit.tms >"$1-nodes.tms"
}

echo 'Generated networks: the greatest utilisation. Waypoints and metrics get 3 s each.'
heading
for nodes in 20 60; do
    generated $nodes
    row $nodes-nodes 3 3
done
echo "Every link and node failure of the larger takes $(seconds 3 'route-igp --quiet --restore links,nodes 60-nodes.tms 2>&1') s."
have_data || exit 0

echo
echo 'The whole Abilene trace on its network of 2003.'
trace=$DATA/abilene/trace-5min.csv.gz
tm-import --quiet --unit Mbit/s --network "$DATA/abilene/links-2003.csv" "$trace" >abilene.tms 2>/dev/null
unpack=$(seconds 3 "gzip -dc '$trace'")
taken=$(seconds 3 'route-igp --quiet --restore links,nodes abilene.tms 2>&1')
echo "All 27 failures: $taken s, $(ratio "$taken" "$unpack") x gzip -dc," \
    "$(megabytes route-igp --quiet --restore links,nodes abilene.tms 2>/dev/null) MB."
for options in '--restore links' '--restore nodes' '--restore links --metrics optimize --changes 1 --symmetric'; do
    # shellcheck disable=SC2086 # several words
    route-igp --quiet $options abilene.tms >plan.tms 2>/dev/null
    printf '%-60s %.6f, after a failure %.6f (bound %.6f)\n' "$options" "$(result congestion plan.tms)" \
        "$(result failure-congestion plan.tms)" "$(result failure-flow-bound plan.tms)"
done
tm-export --quiet --table metrics plan.tms | awk -F, '$4 != $5'

echo
echo 'REPETITA: waypoints in 5 s (rf1239 in 15 s), and metrics in 30 s. The peers are the best of earlier trials.'
heading
while read -r name waypoints metrics; do
    tm-import --quiet --network "$DATA/repetita/$name".{graph,demands.gz} >"$name.tms"
    limit=30
    [[ -n $metrics ]] || full || limit=0
    row "$name" "$([[ $name == rf1239 ]] && echo 15 || echo 5)" $limit "$waypoints" "$metrics"
done <<'END'
Geant2001 0.9971 0.9403
synth50 0.7024 0.7950
rf3967 0.6962 0.7167
synth100 0.6838 0.7419
rf3257 0.4489 0.4411
Cogentco 0.9128 0.8987
Geant2012 0.9000
Uninett2010 0.8998
rf1221 0.8588
rf1755 0.7609
rf6461 0.6982
rf1239 0.7680
END

echo
taken=$(seconds 5 'route-igp --quiet --restore links rf3257.tms 2>&1')
echo "Every link failure of rf3257: $taken s, $(route-igp --quiet --restore links rf3257.tms 2>/dev/null | result failure-congestion -)."
if [[ -f $REFERENCE/igp.py ]] && "$PYTHON" -c 'import scipy' 2>/dev/null; then
    PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$REFERENCE "$PYTHON" - "$DATA/repetita/rf3257" "$taken" <<'END'
import sys, time, numpy, igp
n, arcs, metric, capacity, matrix = igp.read_repetita(sys.argv[1])
start = time.perf_counter()
worst = max((igp.loads(n, arcs, numpy.where(numpy.arange(len(arcs)) == a, numpy.inf, metric), matrix)[0] / capacity).max()
            for a in range(len(arcs)))
taken = time.perf_counter() - start
print(f"igp.py: {taken:.1f} s, {worst}; {taken / float(sys.argv[2]):.0f} times as long.")
END
else
    echo 'igp.py or SciPy is missing, so the comparison with it is skipped' >&2
fi

echo
merged_trace >merged.tms
read -r taken memory < <(search merged.tms "$(full && echo 60 || echo 20)" nd-branchcut --routing igp)
echo "The merged trace on network-11, --routing igp: cost $(result cost plan.tms), bound $(result bound plan.tms)," \
    "shortest paths $(result shortest-path-cost plan.tms); $taken s, $memory MB."

#!/usr/bin/env bash
# nd-branchcut beside CBC and HiGHS, which get its --write-lp model and the same time limit.
# shellcheck source=tests/bench/common.bash
. "$(dirname "$0")/common.bash"

LIMIT=${BUSYHOUR_BENCH_LIMIT:-60}
HIGHS=${BUSYHOUR_HIGHS:-$(dirname "$(command -v nd-branchcut)")/../highs}

find_peers() {
    command -v cbc >/dev/null || echo "CBC is missing (Debian: coinor-cbc), so it is left out" >&2
    [[ -d $HIGHS/node_modules/highs ]] || npm install --silent --prefix "$HIGHS" highs@1 >&2 ||
        echo "HiGHS is missing (the npm package highs), so it is left out" >&2
}

# timed NAME COMMAND...: leaves the output in NAME.log and the seconds in NAME.time. Ends a peer that ignores its limit.
timed() {
    local name=$1 start=$EPOCHREALTIME
    shift
    timeout $((LIMIT + LIMIT / 2 + 5)) "$@" >"$name.log" 2>&1 || true
    awk -v start="$start" -v now="$EPOCHREALTIME" 'BEGIN { printf "%.2f\n", now - start }' >"$name.time"
}

# outcome NAME PROVEN COST BOUND: "SECONDS proven" or "SECONDS BOUND..COST", from the log lines that match.
outcome() {
    awk -v time="$(cat "$1.time")" -v proven="$2" -v cost="$3" -v bound="$4" '
        $0 ~ proven { done = 1 } $0 ~ cost { c = sprintf("%.8g", $NF) } $0 ~ bound { b = sprintf("%.0f", $NF) }
        END { print time, done ? "proven" : (b == "" ? "none" : b) ".." (c == "" || c == "inf" ? "none" : c) }' "$1.log"
}

# compare TITLE STREAM OPTION...: the two peers run side by side, a core each; nd-branchcut runs alone.
compare() {
    local title=$1 input=$2 own
    shift 2
    nd-branchcut --quiet "$@" --no-routes --time-limit 0.001 --write-lp model.lp "$input" >/dev/null 2>&1 || true
    own=$(seconds 1 "nd-branchcut --quiet $* --time-limit $LIMIT $input >plan.tms")
    timed cbc cbc model.lp timeMode elapsed sec "$LIMIT" ratio 1e-7 solve &
    timed highs node "$BENCH/highs.js" "$HIGHS/node_modules/highs" model.lp "$LIMIT"
    wait
    read -r cbc_time cbc_result < <(outcome cbc 'Result - Optimal' '^Objective value:' '^Lower bound:')
    read -r highs_time highs_result < <(outcome highs 'Status +Optimal' '^ +Primal bound' '^ +Dual bound')
    local best=$LIMIT sign='>'
    [[ $cbc_result != proven ]] || best=$cbc_time sign=
    [[ $highs_result != proven ]] || best=$(printf '%s\n' "$best" "$highs_time" | sort -g | head -n 1) sign=
    printf '%-26s %9s %-8s %6.2f  %6s %-20s %6s %-20s %s\n' "$title" "$(result cost plan.tms)" "$(result status plan.tms)" "$own" \
        "$cbc_time" "$cbc_result" "$highs_time" "$highs_result" "$sign$(ratio "$best" "$own")"
}

# alone TITLE STREAM OPTION...
alone() {
    local title=$1 input=$2 own
    shift 2
    own=$(seconds 1 "nd-branchcut --quiet $* $input >plan.tms")
    nd-check --quiet plan.tms >/dev/null
    printf '%-44s cost %-10.9g bound %-10.9g gap %5.2f%% %7.2f s\n' "$title" "$(result cost plan.tms)" "$(result bound plan.tms)" \
        "$(awk -v gap="$(result gap plan.tms)" 'BEGIN { print 100 * gap }')" "$own"
}

for load in 0.1 1 10; do
    tm-import --quiet --network "$DATA/abilene/network-11.txt" --links directed "$DATA/abilene/week-1h.csv" |
        tm-normalize --quiet --load $load --capacity 1000 >week-$load.tms
    tm-filter-dom --quiet --routing dynamic week-$load.tms >few-$load.tms
done
tm-import --quiet --network "$DATA/dfn/germany17-stm.txt" --links undirected "$DATA/dfn/germany17-daily.csv" >germany17.tms
tm-import --quiet --network "$DATA/dfn/germany50-stm.txt" --links undirected "$DATA/dfn/germany50-monthly.csv" >germany50.tms
for name in polska:bidirected france:bidirected pdh:undirected dfn-gwin:undirected; do
    tm-import --quiet --links "${name#*:}" "$DATA/sndlib/${name%:*}.txt" >"${name%:*}.tms"
done

find_peers
echo "Seconds to a proof, with a limit of $LIMIT. HiGHS is the WebAssembly build, which is slower than the native one."
printf '%-26s %9s %-8s %6s  %-27s %-27s %s\n' case cost status ours CBC HiGHS ratio
for load in 0.1 1 10; do
    compare "Abilene, load $load, filtered" few-$load.tms --routing dynamic
done
compare "Abilene, load 1, all 168" week-1.tms --routing dynamic
compare germany17-daily germany17.tms --routing dynamic --capacities explicit
compare polska polska.tms
compare france france.tms
compare pdh pdh.tms --capacities explicit
compare dfn-gwin dfn-gwin.tms

echo
for load in 0.1 1 10; do
    alone "Abilene, load $load, static" week-$load.tms
done
alone "germany17-daily, diversification 0.5" germany17.tms --routing dynamic --capacities explicit --diversification 0.5
[[ -n ${BUSYHOUR_BENCH_FULL:-} ]] || exit 0

merged_trace >trace.tms
tm-gen --quiet --nodes 16 --degree 3 --count 672 --step 15min >made-up.tms
printf '\n%-24s %10s %10s %10s\n' "seconds for 5 seeds" germany17 trace made-up
for strategy in recent "reset --order size" "reset --order random" "continue --order size" "continue --order random"; do
    printf '%-24s' "$strategy"
    for input in "germany17.tms --capacities explicit" trace.tms made-up.tms; do
        printf ' %10s' "$(seconds 1 "for seed in 1 2 3 4 5; do
            nd-branchcut --quiet --routing dynamic --no-routes --seed \$seed --separation $strategy $input; done")"
    done
    echo
done
echo
alone germany50-monthly germany50.tms --routing dynamic --capacities explicit --time-limit 300
alone "germany50-monthly, diversification 0.5" germany50.tms --routing dynamic --capacities explicit --diversification 0.5 --time-limit 300
for file in "$DATA"/sndlib/*.txt; do
    tm-import --quiet "$file" >network.tms
    alone "$(basename "$file" .txt)" network.tms --time-limit "$LIMIT"
done

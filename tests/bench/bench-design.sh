#!/usr/bin/env bash
# nd-branchcut alone, and beside whichever of HiGHS, SCIP and CBC are on PATH. The peers get its --write-lp model,
# the same time limit and the same number of threads, and each solver runs by itself.
#
#   BUSYHOUR_BENCH_CASES    the cases to run, from the list at the end
#   BUSYHOUR_BENCH_LIMIT    seconds for each solver in a comparison: 10, or 60 with BUSYHOUR_BENCH_FULL
#   BUSYHOUR_BENCH_THREADS  threads for each solver in a comparison: 1
#   BUSYHOUR_BENCH_PEERS    the peers to look for: highs scip cbc
#   BUSYHOUR_BENCH_OLD      the folder of another build's tools, for the case speed-up
# shellcheck source=tests/bench/common.bash
. "$(dirname "$0")/common.bash"

LIMIT=${BUSYHOUR_BENCH_LIMIT:-$(full && echo 60 || echo 10)}
THREADS=${BUSYHOUR_BENCH_THREADS:-1}
PEERS=()
for peer in ${BUSYHOUR_BENCH_PEERS-highs scip cbc}; do
    if command -v "$peer" >/dev/null; then PEERS+=("$peer"); else echo "$peer is not on PATH, so it is left out" >&2; fi
done

# peer NAME: solves model.lp, and prints "SECONDS s" for a proof or else "BOUND..COST". Ends one that ignores its limit.
peer() {
    local start=$EPOCHREALTIME command patterns optimize=optimize
    ((THREADS == 1)) || optimize=concurrentopt
    echo "mip_rel_gap = 1e-7" >highs.options
    case $1 in
    highs)
        command=(highs --options_file highs.options --threads "$THREADS" --time_limit "$LIMIT" model.lp)
        patterns=('Status +Optimal' '^ +Primal bound +' '^ +Dual bound +')
        ;;
    scip)
        command=(scip -c "set limits time $LIMIT set limits gap 1e-7 set parallel maxnthreads $THREADS read model.lp $optimize quit")
        patterns=('optimal solution found|gap limit reached' '^Primal Bound +: ' '^Dual Bound +: ')
        ;;
    cbc)
        command=(cbc model.lp timeMode elapsed sec "$LIMIT" ratio 1e-7 threads $((THREADS > 1 ? THREADS : 0)) solve)
        patterns=('Result - Optimal' '^Objective value: +' '^Lower bound: +')
        ;;
    esac
    timeout $((LIMIT + LIMIT / 2 + 5)) "${command[@]}" >peer.log 2>&1 || true
    awk -v start="$start" -v now="$EPOCHREALTIME" -v proven="${patterns[0]}" -v cost="${patterns[1]}" -v bound="${patterns[2]}" '
        function shown(value) { return value == "" || value ~ /inf/ || value * value >= 1e38 ? "none" : sprintf("%.8g", value) }
        $0 ~ proven { done = 1 } sub(cost, "") { c = $1 } sub(bound, "") { b = $1 }
        END { if (done) printf "%.2f s\n", now - start; else print shown(b) ".." shown(c) }' peer.log
}

heading() {
    printf 'Seconds to a proof, or bound..cost after %s s, on %s thread(s) each.\n%-28s %12s  %-22s' "$LIMIT" "$THREADS" case cost nd-branchcut
    for name in "${PEERS[@]}"; do printf ' %-22s' "$name"; done
    echo
}

# compare TITLE STREAM OPTION...
compare() {
    local title=$1 input=$2 own
    shift 2
    nd-branchcut --quiet "$@" --no-routes --time-limit 0.001 --write-lp model.lp "$input" >/dev/null 2>&1 || true
    own="$(seconds 1 "nd-branchcut --quiet $* --threads $THREADS --time-limit $LIMIT $input >plan.tms") s"
    [[ $(result status plan.tms) == optimal ]] || own=$(printf '%.8g..%.8g' "$(result bound plan.tms)" "$(result cost plan.tms)")
    printf '%-28s %12.10g  %-22s' "$title" "$(result cost plan.tms)" "$own"
    for name in "${PEERS[@]}"; do printf ' %-22s' "$(peer "$name")"; done
    echo
}

# alone TITLE STREAM OPTION...: on all cores, in at most 4 GB, and then through nd-check.
alone() {
    local title=$1 input=$2 verdict=checked elapsed kilobytes
    shift 2
    if ! (ulimit -v 4000000 && /usr/bin/time -f '%e %M' -o usage nd-branchcut --quiet "$@" "$input" >plan.tms); then
        printf '%-42s no plan\n' "$title"
        return
    fi
    nd-check --quiet --time-limit 600 plan.tms >/dev/null || verdict="NOT CHECKED (status $?)"
    read -r elapsed kilobytes <usage
    printf '%-42s cost %-12.10g bound %-12.10g gap %5.2f%% %7.2f s %5d MB  %s\n' "$title" "$(result cost plan.tms)" \
        "$(result bound plan.tms)" "$(ratio "$(result gap plan.tms)" 0.01)" "$elapsed" $((kilobytes / 1024)) "$verdict"
}

# Each of these writes a stream, and prints the file's name.
generated() {
    tm-gen --quiet --nodes "$1" --degree "$2" --count "$3" >"generated-$1.tms" && echo "generated-$1.tms"
}

sndlib() {
    tm-import --quiet --links "$2" "$DATA/sndlib/$1.txt" >"$1.tms" && echo "$1.tms"
}

dfn() {
    tm-import --quiet --network "$DATA/dfn/$1-stm.txt" --links undirected "$DATA/dfn/$1-$2.csv" >"$1.tms" && echo "$1.tms"
}

abilene_week() {
    tm-import --quiet --network "$DATA/abilene/network-11.txt" --links directed "$DATA/abilene/week-1h.csv" |
        tm-normalize --quiet --load "$1" --capacity 1000 >week.tms && echo week.tms
}

# ---- Cases on generated data ----

case_generated() {
    heading
    compare "10 nodes, 24 matrices" "$(generated 10 3 24)" --routing dynamic
    compare "12 nodes, 12, static" "$(generated 12 3 12)"
    compare "8 nodes, 6, any failure" "$(generated 8 3 6)" --routing dynamic --restore links,nodes
    compare "8 nodes, 40, coverage 0.9" "$(generated 8 3 40)" --routing dynamic --coverage 0.9
}

restored() {
    alone "$1 nodes, any link failure" "$(generated "$1" 4 12)" --routing dynamic --restore links --no-routes --time-limit 60
}

case_restore-100() { restored 100; }
case_restore-200() { restored 200; }

case_large() {
    for nodes in 100 200 300; do
        alone "$nodes nodes, dynamic, 10 s" "$(generated "$nodes" 4 12)" --routing dynamic --no-routes --time-limit 10
    done
}

# ---- Cases on the public data ----

case_abilene() {
    heading
    for load in 0.1 1 10; do
        tm-filter-dom --quiet --routing dynamic "$(abilene_week "$load")" >few.tms
        compare "Abilene, load $load, filtered" few.tms --routing dynamic
    done
    compare "Abilene, load 1, all 168" "$(abilene_week 1)" --routing dynamic
}

case_abilene-static() {
    for load in 0.1 1 10; do
        alone "Abilene, load $load, static" "$(abilene_week "$load")"
    done
}

case_small() {
    heading
    compare "polska, bidirected" "$(sndlib polska bidirected)"
    compare "france, bidirected" "$(sndlib france bidirected)"
    compare germany17-daily "$(dfn germany17 daily)" --routing dynamic --capacities explicit
}

case_medium() {
    heading
    compare "pdh, explicit" "$(sndlib pdh undirected)" --capacities explicit
    compare dfn-gwin "$(sndlib dfn-gwin undirected)"
    compare ta1 "$(sndlib ta1 undirected)"
    compare "ta2, explicit" "$(sndlib ta2 undirected)" --capacities explicit
    compare "zib54, explicit" "$(sndlib zib54 undirected)" --capacities explicit
}

case_hard() {
    heading
    compare "germany50, undirected" "$(sndlib germany50 undirected)"
    for name in germany50 cost266 giul39; do
        compare "$name, bidirected" "$(sndlib "$name" bidirected)"
    done
    compare germany50-monthly "$(dfn germany50 monthly)" --routing dynamic --capacities explicit
}

case_speed-up() {
    local input own old
    for input in "$(sndlib pdh undirected) --capacities explicit" "$(sndlib dfn-gwin undirected)"; do
        own=$(seconds 1 "nd-branchcut --quiet --time-limit 300 $input >plan.tms")
        printf '%-42s %s in %s s' "$input" "$(result status plan.tms)" "$own"
        if [[ -n ${BUSYHOUR_BENCH_OLD:-} ]]; then
            old=$(seconds 1 "$BUSYHOUR_BENCH_OLD/nd-branchcut --quiet --time-limit 300 $input")
            printf '; the other build takes %s s, %s times as long' "$old" "$(ratio "$old" "$own")"
        fi
        echo
    done
}

case_trace() {
    merged_trace >trace.tms
    alone "Abilene trace, dynamic" trace.tms --routing dynamic --no-routes
    echo "    shortest paths cost $(result shortest-path-cost plan.tms), and each pair's peak $(result peak-cost plan.tms)"
    for share in 0.999 0.99; do
        alone "Abilene trace, dynamic, coverage $share" trace.tms --routing dynamic --no-routes --coverage "$share"
    done
}

monthly() {
    alone "germany50-monthly, seed $1" "$(dfn germany50 monthly)" --routing dynamic --capacities explicit --time-limit 300 --seed "$1"
}

case_monthly-1() { monthly 1; }
case_monthly-2() { monthly 2; }
case_monthly-3() { monthly 3; }

case_germany50-undirected() {
    alone "germany50, undirected" "$(sndlib germany50 undirected)" --time-limit 300
}

case_germany50-bidirected() {
    alone "germany50, bidirected" "$(sndlib germany50 bidirected)" --time-limit 300
}

case_cost266() {
    alone "cost266, explicit, routing costs" "$(sndlib cost266 undirected)" --capacities explicit --routing-costs --time-limit 300
}

case_diversified() {
    local options=(--routing dynamic --capacities explicit --diversification 0.5)
    alone "germany17-daily, diversification 0.5" "$(dfn germany17 daily)" "${options[@]}"
    alone "germany50-monthly, diversification 0.5" "$(dfn germany50 monthly)" "${options[@]}" --time-limit 300
}

case_separation() {
    local inputs strategy input
    merged_trace >trace.tms
    tm-gen --quiet --nodes 16 --degree 3 --count 672 --step 15min >made-up.tms
    inputs=("$(dfn germany17 daily) --capacities explicit" trace.tms made-up.tms)
    printf '%-24s %10s %10s %10s\n' "seconds for 5 seeds" germany17 trace made-up
    for strategy in recent "reset --order size" "reset --order random" "continue --order size" "continue --order random"; do
        printf '%-24s' "$strategy"
        for input in "${inputs[@]}"; do
            printf ' %10s' "$(seconds 1 "for seed in 1 2 3 4 5; do
                nd-branchcut --quiet --routing dynamic --no-routes --seed \$seed --separation $strategy $input; done")"
        done
        echo
    done
}

case_sndlib() {
    for file in "$DATA"/sndlib/*.txt; do
        alone "$(basename "$file" .txt)" "$(sndlib "$(basename "$file" .txt)" bidirected)" --time-limit "$LIMIT"
    done
}

cases=generated
have_data && cases+=" small trace"
full && cases+=" large restore-100 restore-200"
full && have_data && cases+=" abilene abilene-static medium hard speed-up monthly-1 monthly-2 monthly-3
    germany50-undirected germany50-bidirected cost266 diversified separation sndlib"
for name in ${BUSYHOUR_BENCH_CASES:-$cases}; do
    if ! declare -F "case_$name" >/dev/null; then
        echo "no case '$name'; there are:$(compgen -A function case_ | sed 's/^case_/ /' | tr -d '\n')" >&2
        exit 2
    elif [[ " generated large restore-100 restore-200 " != *" $name "* ]] && ! have_data; then
        echo "the case $name needs BUSYHOUR_DATA" >&2
        exit 2
    fi
    printf '\n-- %s\n' "$name"
    "case_$name"
done

#!/usr/bin/env bats
# vtd-design and bh-lightpaths.
# shellcheck disable=SC2016 # some arguments hold text that must not be run
load helpers

VARIANTS=("static --unsplittable" static "dynamic --unsplittable" dynamic)

# day NODES LOAD [SEED]: synthetic traffic, for lightpaths of capacity 1.
day() {
    tm-gen --quiet --model daily --nodes "$1" --count 4 --noise 0.5 --seed "${3:-1}" |
        tm-normalize --quiet --load "$2" --capacity 1
}

# design FILE VARIANT [OPTION]...: writes `plan`, has it checked, and prints its cost.
design() {
    # shellcheck disable=SC2086 # a variant is several words
    vtd-design --quiet --capacity 1 --routing $2 "${@:3}" "$1" >plan &&
        nd-check --quiet plan >/dev/null && result cost plan
}

# A>C fits beside A>B and B>C, but only because it peaks while they do not.
triangle() {
    stream <<END
node A
node B
node C
pair A B
pair B C
pair A C${1:+ $1}
matrix day - 0.7 0.7 0.3
matrix night - 0.1 0.1 0.9
END
}

# compact FILE VARIANT: formulation (1) or (2) as an LP file, from the stream's text alone.
compact() {
    gzip -dcf "$1" | awk -F'\t' -v variant="$2" '
        $1 == "node" { node[$2] = ++n }
        $1 == "pair" { source[++pairs] = node[$2]; target[pairs] = node[$3] }
        $1 == "matrix" { count++; for (d = 1; d <= pairs; d++) volume[count, d] = $(d + 3) }
        function flow(t, d, i, j) { return "f" (variant ~ /dynamic/ ? t : 1) "_" d "_" i "_" j }
        END {
            print "Minimize"
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) if (i != j) print "+ 2 u" i "_" j
            print "Subject To"
            for (t = 1; t <= count; t++) for (i = 1; i <= n; i++) {
                for (j = 1; j <= n; j++) if (i != j) {
                    for (d = 1; d <= pairs; d++) print "+ " volume[t, d] " " flow(t, d, i, j)
                    print "- u" i "_" j " <= 0"
                }
                for (d = 1; d <= pairs && (t == 1 || variant ~ /dynamic/); d++) {
                    for (j = 1; j <= n; j++) if (i != j) print "+ " flow(t, d, i, j) " - " flow(t, d, j, i)
                    print "= " (i == source[d]) - (i == target[d])
                }
            }
            print "General"
            for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) if (i != j) {
                print "u" i "_" j
                for (t = 1; t <= count && variant ~ /unsplittable/; t++)
                    for (d = 1; d <= pairs; d++) print flow(t, d, i, j)
            }
            print "End"
        }'
}

@test "a hand-worked plan: lightpaths, transceivers, routes and bounds" {
    triangle "" >in
    same "$(design in "fixed --unsplittable")" 4
    same "$(records install plan)" $'A>B 1 1\nB>C 1 1'
    same "$(records transceivers plan)" $'A 1 0\nB 1 1\nC 0 1'
    records route plan | grep -qx '\* A C 1 A>B B>C'
    same "$(meta links plan)" directed
    same "$(result status plan) $(result lightpaths plan) $(result reconfigurable-bound plan)" "optimal 2 4"
    same "$(result peak-cost plan) $(result unsplittable plan) $(result kind plan)" "6 yes lightpaths"
    same "$(design in static --method three-step)" 6
    same "$(design in variable)" 4
    same "$(records route plan | cut -d' ' -f1 | xargs)" "* * *"
}

@test "a pair's hop limit holds in every method, and diversification is refused" {
    triangle hops=1 >in
    for method in best three-step exact; do
        for variant in static "dynamic --unsplittable"; do
            same "$(design in "$variant" --method "$method")" 6
        done
    done
    triangle diversification=0.5 >in
    ends 2 "pair A>C asks for diversification" vtd-design --capacity 1 in
}

@test "best and exact prove the optimum that glpsol finds" {
    need_command glpsol
    for seed in 1 2; do
        day 3 "$((seed % 2)).6" "$seed" >in
        for variant in "${VARIANTS[@]}"; do
            compact in "$variant" >model.lp
            glpsol --lp model.lp -o solution >/dev/null
            grep -q 'INTEGER OPTIMAL' solution
            optimum=$(awk '$1 == "Objective:" { print $4 }' solution)
            for method in best exact; do
                same "$(design in "$variant" --method "$method") $(result bound plan)" "$optimum $optimum"
            done
        done
    done
}

@test "a looser variant costs no more, and best no more than three-step" {
    for load in 0.3 1; do
        day 5 "$load" "${load#*.}" >in
        costs=()
        for variant in "${VARIANTS[@]}"; do
            published=$(design in "$variant" --method three-step)
            costs+=("$(design in "$variant" --effort 0.005)")
            holds "$(result reconfigurable-bound plan) <= $(result bound plan) && ${costs[-1]} <= $published"
        done
        holds "${costs[1]} <= ${costs[0]} && ${costs[2]} <= ${costs[0]}"
        holds "${costs[3]} <= ${costs[1]} && ${costs[3]} <= ${costs[2]}"
    done
}

@test "three-step removes the least loaded lightpath, and stops at the first that must stay" {
    # A>C could go by way of B, but only after D>A, which is lighter and has no other way.
    for light in 0.1 0.3; do
        stream >in <<END
node A
node B
node C
node D
pair A B
pair B C
pair A C
pair D A
matrix 1 - 0.5 0.5 0.2 $light
END
        for variant in static "static --unsplittable"; do
            design in "$variant" --method three-step
        done
    done >costs
    same "$(xargs <costs)" "8 8 6 6"
}

@test "three-step splits a lightpath's traffic over several detours only where it may" {
    stream >in <<END
node A
node B
node C
node D
pair A B
pair B D
pair A C
pair C D
pair A D
matrix 1 - 0.7 0.7 0.7 0.7 0.5
END
    same "$(design in "static --unsplittable" --method three-step)" 10
    same "$(design in static --method three-step)" 8
    same "$(records route plan | grep -c ' A D ')" 2
}

@test "the first two steps by hand give the cost of three-step" {
    day 5 1 >in
    for variant in "${VARIANTS[@]}"; do
        # shellcheck disable=SC2086 # a variant is several words
        tm-filter-dom --quiet --pairwise --routing $variant in |
            tm-ubtd --quiet -k 1 --hierarchical --routing $variant >one
        by_hand=$(design one "$variant" --method three-step)
        nd-check --quiet --traffic in plan >/dev/null
        same "$by_hand" "$(design in "$variant" --method three-step)"
    done
}

@test "a series reduced for another routing is refused, unless forced" {
    day 4 1 | tm-filter-dom --quiet --routing dynamic >in
    ends 2 "--routing static" vtd-design --capacity 1 in
    ends 2 "--unsplittable" vtd-design --capacity 1 --routing dynamic --unsplittable in
    vtd-design --capacity 1 --force --method three-step in >plan
    same "$(result build plan)" no
}

@test "the same bytes again with any threads, and the same design in any unit or node order" {
    day 5 1 >in
    design in dynamic --effort 0.01 --threads 1 >cost
    mv plan first
    design in dynamic --effort 0.01 --threads 2
    cmp first plan
    for scale in 1e-6 1e12; do
        tm-normalize --quiet --scale "$scale" in |
            vtd-design --quiet --capacity "$scale" --routing dynamic --effort 0.01 >plan
        same "$(records transceivers plan)" "$(records transceivers first)"
    done
    { echo $'tms\t1'; gzip -dc in | grep ^node | sort -r; gzip -dc in | grep -E '^(pair|matrix|end)'; } >reversed
    design reversed dynamic --effort 0.01
    same "$(records install plan)" "$(records install first)"
}

@test "no traffic, two nodes, idle nodes, and demands nine orders of magnitude apart" {
    printf '%s\n' "node A" "node B" "pair A B" "matrix 1 - 0" | stream >zero
    printf '%s\n' "node A" "node Idle" "node B" "pair A B" "pair B A" "matrix 1 - 3 0.5" | stream >two
    printf '%s\n' "node A" "node B" "node C" "pair A B" "pair B C" "pair A C" "pair C A" \
        "matrix 1 - 999.5 999.5 1e-6 1e-9" "matrix 2 - 0 0 0 0" | stream >wide
    for method in best three-step exact; do
        same "$(design zero dynamic --method "$method") $(result status plan)" "0 optimal"
        same "$(design two dynamic --method "$method") $(result status plan)" "8 optimal"
    done
    for variant in "${VARIANTS[@]}"; do
        same "$(design wide "$variant")" 4002
    done
}

@test "there is a verified plan however short the time, with or without routes" {
    day 12 1 >in
    for method in best three-step exact; do
        design in dynamic --method "$method" --time-limit 0.001
        design in "dynamic --unsplittable" --method "$method" --time-limit 0.05
    done
    design in dynamic --method three-step --no-routes
    same "$(records route plan)$(result routes plan)" no
}

@test "lightpaths replace the stream's links and plan, and odd names make distinct links" {
    printf '%s\n' "node a" "node b>c" "node a>b" "node c" "link old a c" "module old 10 1" "pair a b>c" \
        "pair a>b c" "matrix 1 - 1 1" | stream >in
    ends 0 "take the place of the stream's 1 link" vtd-design --plain --capacity 1 in
    same "$(design in static)" 4
    same "$(records link plan)" $'a>b>c a b>c\nL2 a>b c'
    mv plan again
    same "$(design again dynamic)" 4
}

@test "an outlier that sets the cost is pointed out" {
    { printf '%s\n' "node A" "node B" "pair A B" "matrix spike - 500"; printf 'matrix %s - 1\n' 1 2 3 4; } | stream >in
    ends 0 "an outlier sets the cost: matrix spike" vtd-design --plain --quiet --capacity 1 in
}

@test "bad usage and bad input" {
    triangle "" >in
    ends 2 "--capacity is missing" vtd-design in
    for capacity in 0 -1 nan ten; do
        ends 2 "--capacity" vtd-design --capacity "$capacity" in
    done
    ends 2 "is --capacity in the traffic's unit" vtd-design --capacity 1e-12 in
    tm-aggregate --quiet --undirected in >undirected
    ends 2 "a lightpath has a direction" vtd-design --capacity 1 undirected
    echo "node A" | stream >empty
    ends 2 "no matrices" vtd-design --capacity 1 empty
}

@test "the twelve small optima" {
    need_data
    need_plain_build
    while read -r name dynamic static unsplittable; do
        tm-import --quiet "$BUSYHOUR_DATA/vtd/$name.csv" >in
        for method in best exact; do
            same "$(design in dynamic --method "$method") $(result status plan)" "$dynamic optimal"
            same "$(design in static --method "$method") $(result status plan)" "$static optimal"
            same "$(design in "static --unsplittable" --method "$method") $(result status plan)" "$unsplittable optimal"
        done
    done <<END
nodes4-load1 30 34 38
nodes4-load10 272 300 308
nodes5-load0.1 12 12 12
nodes5-load1 52 56 68
END
}

@test "the Abilene week at load 1, with a little effort" {
    need_data
    need_plain_build
    tm-import --quiet "$BUSYHOUR_DATA/abilene/week-15min.csv" | tm-normalize --quiet --load 1 --capacity 1 >in
    holds "$(design in "static --unsplittable" --effort 0.03) <= 376"
    holds "$(design in static --effort 0.03) <= 350 && $(result bound plan) > 300"
    holds "$(design in dynamic --method three-step) <= 336"
    same "$(result reconfigurable-bound plan)" 277
}

@test "bh-lightpaths prints the four variants by load" {
    triangle "" >'$(touch run) x'
    bh-lightpaths --quiet --loads given,2 --capacity 1 '$(touch run) x' >table
    same "$(awk '$1 == "given" { $1 = $1; print }' table)" "given 4* 4* 4* 4* 4 4 0.0%"
    triangle "" | tm-normalize --quiet --load 2 --capacity 1 >in
    same "$(awk '$1 == 2 { print $3 + 0 }' table)" "$(design in static)"
    [[ ! -e run ]]
}

@test "bh-lightpaths fails with its stage, and prints no table" {
    triangle "" >in
    ends 0 "Example" bh-lightpaths --help
    ends 0 "bh-lightpaths" bh-lightpaths --version
    ends 2 "needs --capacity" bh-lightpaths --loads given in
    ends 2 "needs a value" bh-lightpaths in --seed
    ends 2 "unknown option" bh-lightpaths --fast in
    ends 2 "--load" bh-lightpaths --loads '1,$(touch run)' in
    ends 2 "--method" bh-lightpaths --method guess in
    [[ $output != *Transceivers* && ! -e run ]]
    head -n -1 in >short
    ends 2 "" bh-lightpaths short
}

@test "bh-lightpaths gives means over made-up days" {
    local seed sum=0
    for seed in 1 2; do
        tm-gen --quiet --model daily --nodes 3 --noise 0.5 --seed $seed | tm-normalize --quiet --load 3 --capacity 1 >in
        sum=$((sum + $(design in static)))
    done
    bh-lightpaths --nodes 3 --days 2 --noise 0.5 --loads 3 --threads 1 >table
    near "$(awk '$1 == 3 { print $3 + 0 }' table)" "$sum / 2"
    ends 2 "need --nodes" bh-lightpaths --days 2 in
}

@test "a hop limit refuses a dynamic reduction even where its pair has no traffic left" {
    tm-filter-dom --quiet --routing dynamic "$ROOT/tests/cases/solve/vtdhops.tms" >in
    ends 2 "give --force" vtd-design --capacity 10 --routing dynamic in
    same "$(hushed vtd-design --capacity 10 --routing dynamic --force in | result build)" no
}

@test "the first design has at most twice the lightpaths of the bound" {
    tm-gen --quiet --nodes 30 --count 3 | tm-normalize --quiet --load 0.02 --capacity 1 >in
    holds "$(design in static --time-limit 1e-9) <= 2 * $(result bound plan)"
}

@test "traffic without a direct lightpath counts twice in the bound" {
    # Each node sends 2, but 12 lightpaths carry only 12 x 0.4 directly, and 2 x 12 - 4.8 is more than 12.
    { printf 'node %s\n' A B C D E F; printf 'pair %s\n' {A..F}\ {A..F} | awk '$2 != $3'
        echo "matrix one - $(printf '0.4 %.0s' {1..29})0.4"; } | stream >in
    design in dynamic --method three-step
    same "$(result bound plan)" $((2 * 18))
}

@test "a static plan routes a pair without traffic where it can" {
    triangle "" | sed '/^matrix/s/[0-9.]*$/0/' >in
    design in static
    records route plan | grep -qx '\* A C 1 A>B B>C'
}

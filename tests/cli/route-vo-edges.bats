#!/usr/bin/env bats
# route-vo at the edges of its tolerances, the plans that it is given, tidy routes, and tm-gen-vo.
load helpers

CASES=$ROOT/tests/cases/solve

cost() {
    route-vo --quiet "$@" 2>/dev/null | result cost
}

# Two ways from A to B: direct at a price of 1, or by C at 2 in all. Each link has a capacity of 10.
two_ways() {
    printf '%s\n' "node A" "node B" "node C" "link AB A B capacity=10" "link AC A C capacity=10" \
        "link CB C B capacity=10" "pair A B" "matrix one - $1" "${@:2}" | stream
}

@test "a bound is not above a routing that fits within the tolerance" {
    nd-branchcut --quiet --capacities linear "$CASES/lin.tms" >lin.tms
    local file scheme polytope
    for file in lin.tms "$CASES/tight.tms"; do
        for polytope in hull general-hose; do
            for scheme in dynamic gvo vo; do
                near "$(route-vo --quiet --scheme $scheme --polytope $polytope "$file" | result bound)" \
                    "$(cost --polytope $polytope "$file")"
            done
        done
    done
}

@test "a polytope that leaves matrices out becomes the baseline, with a warning" {
    route-vo --quiet --polytope budget --budget 0.5 "$CASES/budget.tms" >plan.tms 2>said
    grep -q "warning: .*1 of 2 matrices lies outside it; the first is matrix 2 (busy)" said
    same "$(result baseline plan.tms)" "the budget polytope of the traffic as given"
    route-vo --quiet --polytope budget --budget 1 "$CASES/budget.tms" >plan.tms 2>said
    [[ ! -s said ]]
    same "$(result baseline plan.tms)" "the traffic as given"
}

@test "gvo holds where volumes and shares are many orders of magnitude apart" {
    near "$(cost --scheme gvo --polytope hose --objective congestion "$CASES/vo-gvo.tms")" 1.313793 1e-6
    route-vo --quiet --scheme gvo --overflow 1.5 "$CASES/vo-hull.tms" | nd-check --quiet
}

@test "a matrix that is outside the polytope by a hair is not held against the plan" {
    route-vo --quiet --polytope hose --constraints "$CASES/vo-robust.csv" "$CASES/vo-robust.tms" >plan.tms
    near "$(result cost plan.tms)" "251 * 1000000"
    nd-check --quiet plan.tms
}

@test "a polytope that is empty by a hair is refused" {
    ends 2 "the polytope is empty" route-vo --scheme gvo --polytope general-hose \
        --constraints "$CASES/vo-cuts.csv" "$CASES/vo-cuts.tms"
}

@test "capacities that were given as 0 are limits" {
    two_ways 15 | sed 's/\tcapacity=10//' >open.tms
    near "$(cost open.tms)" 15
    sed $'/^link/s/$/\tinstalled=none/' open.tms >none.tms
    ends 1 "no path on the links that have capacity" route-vo none.tms
    ends 1 "no path on the links that have capacity" route-vo --scheme dynamic none.tms
}

@test "the utilisation limit of the given plan is kept" {
    two_ways 9 | nd-branchcut --quiet --max-utilization 0.5 >design.tms
    local scheme
    for scheme in robust dynamic; do
        route-vo --quiet --scheme $scheme design.tms >plan.tms
        near "$(result cost plan.tms)" "5 + 2 * 4"
        near "$(result congestion plan.tms)" 0.5
        same "$(result max-utilization plan.tms)" 0.5
        nd-check --quiet plan.tms
    done
    near "$(cost --objective congestion plan.tms)" 0.45
    printf 'node,out,in\nA,12,0\nB,0,12\n' >hose.csv
    ends 1 "possible is 0.6, and the plan's limit is 0.5" route-vo --polytope hose --hose hose.csv design.tms
    route-vo --polytope hose --hose hose.csv --objective congestion design.tms >plan.tms 2>said
    grep -q "past the plan's utilisation limit" said
    same "$(result build plan.tms)" no
}

@test "the written model has the same optimum in any unit" {
    need_command glpsol
    tm-gen --quiet --nodes 6 --degree 3 | tm-gen-vo --quiet --capacity 1e11 --polytope general-hose >in.tms
    local options expected
    for options in "--scheme dynamic" "--scheme gvo --polytope general-hose"; do
        # shellcheck disable=SC2086 # several options
        expected=$(cost --overflow 20 $options --write-lp model.lp in.tms)
        glpsol --lp model.lp --noscale --nopresol -w solution >/dev/null
        near "$(awk '$1 == "s" { print $NF }' solution)" "$expected" 1e-6
        sed '1,/^Subject/d' model.lp | tr ' ' '\n' | awk '/^-?[0-9]/ && $1 * $1 > 1e8 { exit 1 }'
    done
}

@test "of equally cheap routings it writes the one with short and few paths" {
    printf '%s\n' "node A" "node B" "node C" "node D" "link AB A B metric=1" "link BD B D metric=1" \
        "link AC A C metric=5" "link CD C D metric=5" "pair A D" "matrix one - 1" "matrix two - 2" | stream >in.tms
    local swap
    for swap in '' 's/=1/=9/'; do
        sed "$swap" in.tms | route-vo --quiet --polytope hose >plan.tms
        same "$(records route plan.tms)" "* A D 1 $([[ $swap ]] && echo AC CD || echo AB BD)"
    done
}

@test "no share is tiny, and tidying keeps the optimum" {
    local seed
    for seed in 1 2 3; do
        tm-gen --quiet --nodes 9 --degree 3 --seed $seed |
            tm-gen-vo --quiet --active 6 --polytope general-hose --seed $seed |
            route-vo --quiet --scheme svo --polytope general-hose --overflow 20 >plan.tms
        same "$(result status plan.tms)" optimal
        records route plan.tms | awk '$4 < 1e-4 { print; exit 1 }'
    done
}

@test "a large hose starts from a tree, which costs no more than the way through the best hub" {
    # On a ring of 41 nodes with limits of 1, that way has 2 x (1 + ... + 20) hops, in each direction.
    awk 'BEGIN { n = 41
        for (v = 0; v < n; v++) print "node n" v
        for (v = 0; v < n; v++) print "link L" v, "n" v, "n" (v + 1) % n
        for (v = 0; v < n; v++) for (w = 0; w < n; w++) if (v != w) { print "pair n" v, "n" w; row = row " " 1 / (n - 1) }
        print "matrix one -" row }' | stream >in.tms
    near "$(cost --polytope hose --time-limit 1e-9 in.tms)" "2 * 2 * 210"
}

@test "it says how full the links would be under today's metrics" {
    two_ways 15 | sed $'/^link/s/$/\tmetric=1/' | route-vo --quiet >plan.tms 2>said
    near "$(result igp-congestion plan.tms)" 1.5
    grep -q warning said
}

@test "an option without effect is pointed out" {
    two_ways 1 >in.tms
    ends 0 "--seed has no effect" route-vo --quiet --plain --seed 2 in.tms
    ends 0 "--force has no effect" route-vo --quiet --plain --force in.tms
    ends 0 "--gap has no effect" route-vo --quiet --plain --scheme dynamic --polytope hose --gap 0.1 in.tms
    ends 0 "--effort has no effect" vtd-design --quiet --plain --capacity 1 --method three-step --effort 2 in.tms
    bh-schemes --quiet --seed 2 --threads 1 in.tms >table 2>said
    same "$(grep -c "no effect" said)" 0
}

@test "tm-gen-vo makes polytopes that hold their matrices, at the congestion asked for" {
    tm-gen --quiet --nodes 8 --degree 3 >net.tms
    local polytope
    for polytope in hull general-hose "budget --budget 2"; do
        # shellcheck disable=SC2086 # a polytope with its option
        set -- --quiet --polytope $polytope
        tm-gen-vo "$@" --active 5 --congestion 0.9 net.tms >in.tms
        same "$(records pair in.tms | wc -l)" 20
        route-vo "$@" --objective congestion in.tms >plan.tms 2>said
        [[ ! -s said ]]
        near "$(result cost plan.tms)" 0.9 1e-4
    done
    tm-gen-vo --quiet --polytope general-hose net.tms | route-vo --quiet --polytope general-hose --overflow 20 |
        records bounds | awk '($4 / $3 - 4)^2 > 1e-18 { exit 1 }'
    same "$(tm-gen-vo --quiet --points 3 net.tms | records matrix | wc -l)" 3
    ends 2 "more than the network's 8 nodes" tm-gen-vo --active 9 net.tms
    ends 2 "go together" tm-gen-vo --polytope budget net.tms
}

@test "the two pipelines stop without a temporary folder, and pass --threads on" {
    two_ways 1 >in.tms
    local pipeline
    for pipeline in bh-schemes bh-lightpaths; do
        TMPDIR=/nonexistent ends 2 "/nonexistent" $pipeline in.tms
        ends 2 "--threads" $pipeline --threads many in.tms
        [[ $output != *"unknown option"* ]]
    done
}

#!/usr/bin/env bats
# route-vo, nd-check on its plans, and bh-schemes.
load helpers

# Example 1 of Zotkiewicz and Ben-Ameur: seven one-way links of capacity 1.
example() {
    local link
    {
        echo "meta links directed"
        printf 'node %s\n' s a b t c d
        for link in sa ab bt sc cb ad dt; do
            echo "link $link ${link:0:1} ${link:1:1} capacity=1"
        done
        printf '%s\n' "pair s t" "pair s c" "pair d t" "matrix least - 1 0 0" "matrix most - 2 1 1"
    } | stream
}

# star MODEL [CAPACITY]: A, B and C around H. Only A sends, 1 to 3 to B and 2 to 6 to C, never 8 or more in all.
star() {
    {
        echo "meta links $1"
        printf 'node %s\n' A B C H
        printf "link %s H %s capacity=${2:-0}\n" HB B HC C
        echo "link AH A H capacity=${2:-0}"
        printf '%s\n' "pair A B" "pair A C" "matrix one - 3 2" "matrix two - 1 6"
    } | stream
}

# contested [SEED]: a small network that is too tight for its traffic without rented arcs.
contested() {
    tm-gen --quiet --model scenarios --nodes 5 --degree 3 --count 4 --seed "${1:-1}" --plain |
        awk -F'\t' -v OFS='\t' '$1 == "link" { $0 = $1 OFS $2 OFS $3 OFS $4 OFS "capacity=110" OFS "routing-cost=" 1 + NR % 4 } 1'
}

cost() {
    route-vo --quiet "$@" | result cost
}

@test "Example 1: only gvo fits, at a cost of 7" {
    example >in.tms
    ends 1 "least congestion possible is 1.333333; at fault: sc" route-vo --polytope budget --budget 1 in.tms
    ends 1 "at fault:" route-vo --polytope budget --budget 1 --scheme svo in.tms
    ends 1 "no thresholds that fit" route-vo --polytope budget --budget 0.9999 --scheme vo --time-limit 5 in.tms
    route-vo --quiet --polytope budget --budget 1 --scheme gvo in.tms >plan.tms
    near "$(result cost plan.tms)" 7
    same "$(records range plan.tms | head -1)" "s t 1 2"
    same "$(records route plan.tms | grep '^first s t')" "first s t 1 sa ab bt"
    same "$(records route plan.tms | grep -c '^second s t')" 2
    ends 0 "1 of 2 matrices lies outside the polytope" nd-check plan.tms
}

@test "each polytope has the worst matrix worked by hand" {
    star directed >in.tms
    near "$(cost in.tms)" "7 + 3 + 6"
    near "$(cost --polytope general-hose in.tms)" "7 + 3 + 6"
    near "$(cost --polytope budget --budget 1.5 in.tms)" "8 + 3 + 6"
    near "$(cost --polytope budget --budget 0.5 in.tms)" "5 + 2 + 4"
    near "$(cost --polytope budget --budget 0 in.tms)" "3 + 1 + 2"
    printf 'Node;Out;In\nA;4,5;0\nb;0;9\n' >hose.csv
    near "$(cost --polytope hose --hose hose.csv in.tms)" "4.5 + 4.5 + 4.5"
    near "$(cost --polytope general-hose --hose hose.csv in.tms)" "4.5 + 2.5 + 3.5"
    printf 'name,A>B,A>C,sense,limit\ntied,2,-1,=,0\n' >cuts.csv
    near "$(cost --polytope general-hose --constraints cuts.csv in.tms)" "7 + 7/3 + 14/3"
    printf 'A>*,limit\n1,4\n' >cuts.csv
    route-vo --quiet --scheme gvo --polytope budget --budget 2 --constraints cuts.csv in.tms >plan.tms
    same "$(records range plan.tms)" $'A B 1 2\nA C 2 3'
    same "$(records inequality plan.tms)" "line 2 4 A B 1 A C 1"
    same "$(records worst plan.tms | grep -c '^AH forward 4 ')" 1
    nd-check --quiet plan.tms
}

@test "an undirected link reserves for both directions together, a bidirected one for each" {
    local model expected
    for model in undirected:7 bidirected:9; do
        printf '%s\n' "meta links ${model%:*}" "node A" "node B" "link L A B" "pair A B" "pair B A" \
            "matrix one - 3 2" "matrix two - 1 6" | stream >in.tms
        expected=${model#*:}
        near "$(cost in.tms)" "$expected"
    done
}

@test "a hose of undirected demands limits each node's whole sum" {
    printf '%s\n' "meta demands undirected" "meta links undirected" "node A" "node B" "node C" "link AB A B" \
        "link BC B C" "pair A B" "pair B C" "pair A C" "matrix one - 1 1 1" | stream >in.tms
    route-vo --quiet --polytope hose in.tms >plan.tms
    same "$(records reserve plan.tms)" $'AB 2\nBC 2'
    nd-check --quiet plan.tms
}

@test "overflow arcs take what the links cannot, and routes name them" {
    star bidirected 5 >in.tms
    ends 1 "least congestion possible is 1.4; at fault: AH (A>H)" route-vo in.tms
    route-vo --quiet --scheme svo --overflow 10 in.tms >plan.tms
    near "$(result cost plan.tms)" "5 + 3 + 4 + 2 * 20"
    same "$(records overflow plan.tms | cut -d' ' -f1-4)" "overflow-2 A C 20"
    records route plan.tms | grep -q ' A C [0-9.]* overflow-2$'
    nd-check --quiet plan.tms
    tm-export --quiet --table routes plan.tms | grep -q overflow-2
}

@test "the congestion objective says how full the fullest link must be" {
    star directed 10 | route-vo --quiet --objective congestion >plan.tms
    near "$(result cost plan.tms)" 0.7
    near "$(result reservation-cost plan.tms)" 16
    nd-check --quiet plan.tms
    star directed 5 | route-vo --objective congestion >plan.tms 2>said
    grep -q "not a plan to build" said
    ends 1 "AH (A>H) is overloaded" nd-check plan.tms
}

@test "svo can take its thresholds from the non-dominated matrices" {
    star directed >in.tms
    route-vo --quiet --scheme svo --polytope hose --non-dominated in.tms >plan.tms
    same "$(records threshold plan.tms)" $'A B 1\nA C 4'
    nd-check --quiet plan.tms
    { sed '$d' in.tms; printf 'matrix\tlow\t-\t0\t0\nend\n'; } | route-vo --quiet --scheme svo --non-dominated >plan.tms
    same "$(records threshold plan.tms)" $'A B 1\nA C 2'
    nd-check --quiet plan.tms
}

@test "the schemes keep their order, and glpsol agrees with each on the written model" {
    need_command glpsol
    contested >in.tms
    local polytope scheme before now
    for polytope in hull hose general-hose "budget --budget 2.5"; do
        before=1e99
        for scheme in robust svo gvo dynamic; do
            # shellcheck disable=SC2086 # a polytope with its option
            now=$(cost --overflow 8 --scheme "$scheme" --polytope $polytope --write-lp model.lp in.tms)
            holds "$now <= $before * (1 + 1e-6)"
            before=$now
            [[ $scheme == dynamic && $polytope != hull ]] && continue
            glpsol --lp model.lp -w solution >/dev/null
            near "$now" "$(awk '$1 == "s" { print $NF }' solution)" 1e-6
        done
    done
}

@test "outside a hull, dynamic is labelled a lower bound" {
    contested | route-vo --quiet --overflow 8 --scheme dynamic --polytope hose >plan.tms
    same "$(result status plan.tms) $(result build plan.tms)" "lower-bound no"
    ends 1 "only a lower bound" nd-check plan.tms
}

@test "vo is never worse than svo, and takes the user's thresholds" {
    contested 2 >in.tms
    route-vo --quiet --overflow 8 --scheme vo --time-limit 1 in.tms >plan.tms
    holds "$(result cost plan.tms) <= $(cost --overflow 8 --scheme svo in.tms) * (1 + 1e-7)"
    nd-check --quiet plan.tms
    printf 'source,target,threshold\nA,C,4\n' >thresholds.csv
    star directed 5 | route-vo --quiet --scheme vo --thresholds thresholds.csv --overflow 10 >plan.tms
    same "$(records threshold plan.tms)" $'A B 1\nA C 4'
    nd-check --quiet plan.tms
}

@test "a pair's own hop limit and diversification apply" {
    printf '%s\n' "node A" "node B" "node C" "link AB A B routing-cost=9" "link AC A C routing-cost=1" \
        "link CB C B routing-cost=1" "pair A B RULE" "matrix one - 1" "matrix two - 2" | stream >in.tms
    local scheme
    for scheme in robust gvo dynamic; do
        near "$(sed 's/RULE/hops=1/' in.tms | cost --scheme "$scheme")" 18
        near "$(sed 's/RULE/diversification=0.5/' in.tms | cost --scheme "$scheme")" 11
    done
    sed 's/RULE/hops=1/' in.tms >limited.tms
    ends 2 "no compact model for the hop limit" route-vo --write-lp model.lp limited.tms
}

@test "it routes on what a design has bought, and keeps the purchases" {
    tm-gen --quiet --nodes 5 --degree 3 --count 6 | nd-branchcut --quiet --capacities linear >design.tms
    route-vo --quiet --scheme svo design.tms >plan.tms
    same "$(records install plan.tms)" "$(records install design.tms)"
    same "$(result design-cost plan.tms)" "$(result cost design.tms)"
    near "$(result congestion plan.tms)" 1
    nd-check --quiet plan.tms
    ends 1 "least congestion" route-vo --polytope hose plan.tms
}

@test "a reduction carries over only where the least values do not matter" {
    tm-gen --quiet --nodes 4 --degree 3 --count 24 >in.tms
    tm-filter-dom --quiet in.tms >static.tms
    near "$(cost static.tms)" "$(cost in.tms)"
    near "$(cost --polytope hose static.tms)" "$(cost --polytope hose in.tms)"
    ends 2 "reduced by 'tm-filter-dom" route-vo --scheme svo static.tms
    ends 2 "give --force" route-vo --polytope general-hose static.tms
    same "$(route-vo --scheme svo --force static.tms 2>/dev/null | result build)" no
    tm-filter-dom --quiet --routing dynamic in.tms >dynamic.tms
    ends 2 "does not hold for static routing" route-vo dynamic.tms
}

@test "bad polytopes and options are refused with their cause" {
    star directed >in.tms
    ends 2 "--budget" route-vo --polytope budget --budget -1 in.tms
    ends 2 "go together" route-vo --polytope budget in.tms
    ends 2 "needs capacities" route-vo --objective congestion in.tms
    printf 'node,out,in\nA,9,9\nZ,1,1\n' >hose.csv
    ends 2 "hose.csv:3:" route-vo --polytope hose --hose hose.csv in.tms
    ends 2 "--hose needs" route-vo --hose hose.csv in.tms
    printf 'node,out,in\nA,2,0\n' >hose.csv
    ends 2 "empty: the pairs' least values exceed the limit out of A by 1" \
        route-vo --polytope general-hose --hose hose.csv in.tms
    printf 'A>B,sense,limit\n1,>=,4\n' >cuts.csv
    ends 2 "the polytope is empty" route-vo --polytope general-hose --constraints cuts.csv in.tms
    printf 'A>Z,limit\n1,4\n' >cuts.csv
    ends 2 "cuts.csv:1:" route-vo --polytope hose --constraints cuts.csv in.tms
    grep -v '^link.HC' in.tms >cut.tms
    ends 1 "pair A>C has traffic in the polytope, but no path" route-vo cut.tms
    ends 1 "pair A>C" route-vo --scheme dynamic cut.tms
}

@test "all-zero traffic costs nothing under every scheme" {
    star bidirected 5 | sed '/^matrix/s/[1-9]/0/g' >in.tms
    local scheme
    for scheme in robust svo gvo vo dynamic; do
        same "$(cost --scheme "$scheme" --objective congestion in.tms)" 0
        same "$(cost --scheme "$scheme" --polytope hose --overflow 2 in.tms)" 0
    done
}

@test "the answer does not depend on the unit, the vector path or the run" {
    contested >in.tms
    set -- --quiet --overflow 8 --scheme gvo --polytope general-hose
    route-vo "$@" in.tms >plan.tms
    BUSYHOUR_SCALAR=1 route-vo "$@" in.tms | cmp - plan.tms
    local factor
    for factor in 1e-6 1e12; do
        near "$(sed "s/capacity=110/capacity=110${factor#1}/" in.tms | tm-normalize --quiet --scale "$factor" | cost "$@")" \
            "$(result cost plan.tms) * $factor"
    done
}

@test "a routing cut short is safe, and its bound is true" {
    contested >in.tms
    set -- --quiet --overflow 8 --polytope hose
    route-vo "$@" --time-limit 1e-9 in.tms >plan.tms
    nd-check --quiet plan.tms
    local best
    best=$(cost "$@" in.tms)
    holds "$(result bound plan.tms) <= $best && $best < $(result cost plan.tms)"
}

# edited SED: plan.tms after that edit.
edited() {
    sed "$1" plan.tms >edited.tms
}

@test "nd-check proves the reservations for the whole polytope, not just the stream's matrices" {
    star directed | route-vo --quiet --plain --scheme svo --polytope budget --budget 1.5 >plan.tms
    ends 0 "No matrix of the whole" nd-check plan.tms
    edited '/^result.budget/s/1.5/2/'
    ends 1 "a matrix of the polytope puts 9 on AH (A>H), which reserves 8" nd-check edited.tms
    edited '/^reserve.HB/s/3$/4/'
    ends 1 "says that it costs 17" nd-check edited.tms
    edited '/^threshold.A.B/d'
    ends 1 "no threshold record" nd-check edited.tms
    edited '/^route.*HC$/d'
    ends 1 "but no route" nd-check edited.tms
    edited '/^route.second.A.B/s/HB$/HC/'
    ends 1 "a path ends at node C" nd-check edited.tms
    edited '/^worst.AH/s/6$/5/'
    ends 1 "the worst matrix of link AH" nd-check edited.tms
}

@test "nd-check applies the scheme to other traffic, and says what lies outside" {
    local scheme
    for scheme in gvo dynamic; do
        star directed | route-vo --quiet --scheme "$scheme" >plan.tms
        star directed | sed 's/3\t2$/2\t4/' >mix.tms
        ends 0 "Every matrix lies in the polytope" nd-check --traffic mix.tms plan.tms
        star directed | sed 's/3\t2$/2\t3/' >lighter.tms
        ends 0 "no mix" nd-check --traffic lighter.tms plan.tms
        star directed | sed 's/3\t2$/3\t6/' >heavier.tms
        ends 1 "AH (A>H) carries 9 in matrix 1 (one), which lies outside the polytope" \
            nd-check --traffic heavier.tms plan.tms
    done
}

@test "bh-schemes prints each scheme's cost and gain" {
    example >in.tms
    bh-schemes --quiet --polytopes budget:1 in.tms >table
    same "$(sed -n 2p table | tr -s ' ')" "budget:1 infeasible >=6 infeasible - 7 -"
    star bidirected 5 | bh-schemes --quiet --overflow 10 --polytopes hull,budget:50% --schemes svo >table
    same "$(sed -n 3p table | cut -d' ' -f1)" budget:1
    same "$(sed -n 2p table | tr -s ' ')" "hull 52 52 52 -"
    local robust dynamic gvo gain
    read -r _ robust dynamic gvo gain < <(bh-schemes --quiet --overflow 10 --polytopes budget:1 --schemes gvo in.tms | sed -n 2p)
    gain=${gain#>=}
    near "${gain%\%}" "100 * ($robust - $gvo) / ($robust - ${dynamic#>=})" 1e-3
    ends 2 "is not hull" bh-schemes --polytopes 'hull,budget:1;id' in.tms
    ends 2 "missing.csv" bh-schemes --polytopes hose --hose missing.csv in.tms
}

@test "the known costs on atlanta" {
    need_data
    local data=$BUSYHOUR_DATA/robust
    tm-import --quiet --network "$data/atlanta.txt" "$data/atlanta-points.csv" >points.tms
    tm-import --quiet --network "$data/atlanta.txt" "$data/atlanta-range.csv" >range.tms
    near "$(cost --overflow 20 --scheme gvo points.tms)" 8274.166 1e-6
    near "$(cost --overflow 20 --polytope hose --hose "$data/atlanta-hose.csv" range.tms)" 22615.336 1e-6
    near "$(cost --overflow 20 --scheme svo --polytope general-hose --hose "$data/atlanta-hose.csv" range.tms)" 13331.157 1e-6
    near "$(cost --overflow 20 --polytope budget --budget 6 range.tms)" 50923.694 1e-6
}

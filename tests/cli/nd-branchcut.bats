#!/usr/bin/env bats
# nd-branchcut: hand-worked cases, what it refuses and why, and how it stops.
load helpers

# A triangle of 10-unit modules. A>B and A>C peak in turn.
triangle() {
    stream <<END
meta links ${1:-undirected}
node A
node B
node C
link ab A B setup-cost=5
link bc B C
link ac A C
module ab 10 3
module bc 10 1
module ac 10 3
pair A B
pair A C
matrix day - ${2:-20 0}
matrix night - ${3:-0 20}
END
}

cost() {
    nd-branchcut --quiet "$@" >plan.tms
    same "$(result status plan.tms)" optimal
    nd-check --quiet plan.tms >/dev/null
    result cost plan.tms
}

week() {
    tm-import --quiet --network "$SAMPLES/backbone.txt" "$SAMPLES/week.csv"
}

@test "peaks that do not coincide share capacity" {
    # A module on each side serves either pair, half of it by the detour.
    same "$(triangle | cost --routing dynamic)" 7
    same "$(result peak-cost plan.tms)" 12
    same "$(records install plan.tms | xargs)" "ab 10 1 bc 10 1 ac 10 1"
    same "$(triangle | cost --hops 1)" 12
}

@test "set-up costs, utilisation and single paths each change the optimum" {
    same "$(triangle | cost --setup-costs)" 8
    same "$(triangle | cost --unsplittable)" 8
    same "$(triangle | cost --max-utilization 0.5)" 14
    near "$(triangle undirected '5 0' '0 5' | cost --capacities linear)" 1.75
}

@test "diversification and restoration need the whole triangle" {
    same "$(triangle undirected '4 0' '0 0' | cost)" 3
    same "$(triangle undirected '4 0' '0 0' | cost --diversification 0.5)" 7
    same "$(triangle | cost --routing dynamic --restore links)" 14
    [[ $(records reroute plan.tms) == *"link:ab A B 1 ac bc"* ]]
}

@test "a pair's own limits apply, and the stricter rule wins" {
    same "$(triangle | sed 's/^pair\tA\tB/&\thops=1/' | cost --hops 2)" 8
    same "$(triangle undirected '4 0' '0 0' | sed 's/^pair\tA\tB/&\tdiversification=0.5/' | cost --diversification 0.9)" 7
}

@test "installed capacity is used, and its cost counted" {
    same "$(triangle | sed 's/^link\tab.*/&\tcapacity=20\tcapacity-cost=0.5/' | cost)" 2.5
}

@test "no traffic, one matrix and two nodes work" {
    same "$(triangle undirected '0 0' '0 0' | cost)" 0
    for routing in static dynamic; do
        same "$(printf 'node A\nnode B\nlink l A B\nmodule l 4 3\npair B A\nmatrix t - 8\n' | stream | cost --routing $routing)" 6
    done
}

@test "a demand nine orders of magnitude below the rest still gets its link" {
    for routing in static dynamic; do
        same "$(triangle undirected '10 0.000000002' '0 0' | cost --routing $routing --hops 1)" 6
        same "$(triangle undirected '9 0.000000002' '1 0' | cost --routing $routing)" 4
    done
}

@test "the cost does not depend on the unit" {
    week >week.tms
    expected=$(cost --routing dynamic --no-routes week.tms)
    for unit in bit/s Pbit/s; do
        same "$(tm-normalize --quiet --unit $unit week.tms | cost --routing dynamic --no-routes)" "$expected"
    done
}

@test "every separation strategy, and leaving out any family, proves the same optimum" {
    week | tm-average --quiet --period day --slot 4h >day.tms
    expected=$(cost --routing dynamic day.tms)
    for options in "--separation reset --cuts 2" "--separation continue --order random" "--without metric" \
        "--without cut-set --without partition" "--without mir --without strengthened --without gomory"; do
        # shellcheck disable=SC2086 # several words
        same "$(cost --routing dynamic $options day.tms)" "$expected"
    done
    ends 2 "no family" nd-branchcut --without luck day.tms
}

@test "a run gives the same bytes again, on one thread or two" {
    week >week.tms
    nd-branchcut --quiet --threads 1 week.tms >one.tms
    nd-branchcut --quiet --threads 2 week.tms | cmp - one.tms
}

@test "an impossible design names the pair, or the cut and its shortfall" {
    triangle >plain.tms
    triangle directed | sed 's/^pair\tA\tB/pair\tB\tA/' >one-way.tms
    grep -v 'bc\|ac' plain.tms >stub.tms
    ends 1 "matrix 1 (day), pair B>A is disconnected; a shortfall of 20" nd-branchcut one-way.tms
    ends 1 "matrix 2 (night), pair A>C is disconnected: node C has no links" nd-branchcut stub.tms
    ends 1 "no two disjoint paths within the hop limit of 1" nd-branchcut --hops 1 --diversification 0.5 plain.tms
    ends 1 "no 3 disjoint paths" nd-branchcut --diversification 0.4 plain.tms
    printf 'group,link\nduct,ab\nduct,bc\n' >groups.csv
    ends 1 "shared-risk groups" nd-branchcut --diversification 0.5 --failures groups.csv plain.tms
    ends 1 "after the failure of group duct, pair A>B is disconnected" \
        nd-branchcut --routing dynamic --restore links --failures groups.csv plain.tms
    ends 1 "matrix 1 (day), pair A>B has 20, and no single path can carry more than 10; a shortfall of 10" \
        nd-branchcut --unsplittable --capacities explicit plain.tms
    triangle undirected '20 0' '0 1' | sed '/^module\t.c/s/10/30/' >detour.tms
    same "$(cost --unsplittable --capacities explicit detour.tms)" 4
    triangle undirected '1 1' '3 22' >much.tms
    for routing in static dynamic; do
        ends 1 "matrix 2 (night), the cut around {A} is too small: 25 must cross it, and its links ab, ac can carry at most 20; a shortfall of 5" \
            nd-branchcut --routing $routing --capacities explicit much.tms
    done
    ends 1 "single path" nd-branchcut --capacities explicit --unsplittable plain.tms
}

@test "rules that contradict each other are refused" {
    triangle >plain.tms
    ends 2 "cannot keep to --unsplittable" nd-branchcut --routing igp --unsplittable plain.tms
    ends 2 "cannot keep to hop limits" nd-branchcut --routing igp --hops 2 plain.tms
    ends 2 "cannot express --routing igp" nd-branchcut --routing igp --write-lp model.lp plain.tms
    ends 2 "both diversified and unsplittable" nd-branchcut --unsplittable --diversification 0.5 plain.tms
    ends 2 "has no links" nd-branchcut <(grep -v '^link\|^module' plain.tms)
    ends 2 "need undirected links" nd-branchcut <(triangle bidirected | sed 's/^meta.*/&\nmeta\tdemands\tundirected/')
    printf 'group,link\nduct,ab\nduct,bx\n' >groups.csv
    ends 2 "groups.csv:3:" nd-branchcut --failures groups.csv plain.tms
    sed -i s/bx/bc/ groups.csv
    ends 2 "no compact form" nd-branchcut --diversification 0.5 --failures groups.csv --write-lp model.lp plain.tms
    [[ ! -e model.lp ]]
}

@test "a plan says what shortest paths would cost, and how full they would leave it" {
    # By hop count each pair takes its own link, which then needs two modules.
    same "$(triangle | cost)" 7
    same "$(result shortest-path-cost plan.tms) $(result igp-congestion plan.tms)" "12 "
    triangle | sed 's/^link.*/&\tmetric=1/' >metrics.tms
    ends 0 "200%" nd-branchcut --quiet --plain metrics.tms
    same "$(cost metrics.tms 2>/dev/null) $(result igp-congestion plan.tms)" "7 2"
    # Any metrics leave one pair on a single path, so the best is to share two modules on one link.
    nd-branchcut --quiet --routing igp metrics.tms >plan.tms
    same "$(result cost plan.tms) $(result routing plan.tms) $(records route plan.tms)" "8 igp "
    nd-check --quiet plan.tms
}

@test "an unlimited module is bought whole, and has no linear price" {
    printf 'node A\nnode B\nlink L A B\nmodule L unlimited 3\npair A B\nmatrix t - 15\n' | stream >unlimited.tms
    same "$(cost unlimited.tms)" 3
    ends 2 "link L offers an unlimited module" nd-branchcut --capacities linear unlimited.tms
}

@test "routing costs are paid on each link's greatest load" {
    # Either pair's 20 units split evenly, so ab and ac each pay for 10. A charge on bc makes the detour too dear.
    same "$(triangle | sed 's/^link\ta[bc].*/&\trouting-cost=1/' | cost --routing-costs)" 27
    same "$(result routing-costs plan.tms)" yes
    same "$(triangle | sed 's/^link\tbc.*/&\trouting-cost=1/' | cost --routing-costs)" 12
    # 4 units one way and 6 back: the fuller direction, or both.
    for case in bidirected:15 undirected:23; do
        same "$(printf '%s\n' "meta links ${case%:*}" "node "{A,B} "link l A B routing-cost=2" "module l 10 3" "pair "{"A B","B A"} \
            "matrix t - 4 6" | stream | cost --routing-costs)" "${case#*:}"
    done
}

@test "a link that keeps its installed capacity pays no set-up cost, and a note says so" {
    triangle undirected '5 0' '0 0' | sed 's/^link\tab.*/&\tcapacity=20/' >built.tms
    ends 0 "SNDlib's model always charges it" nd-branchcut --plain --setup-costs built.tms
    same "$(cost --setup-costs built.tms)" 0
}

@test "an option without effect draws a warning" {
    triangle | sed 's/\tsetup-cost=5//' >plain.tms
    printf 'group,link\nduct,ab\n' >groups.csv
    for option in "--order random" "--separation reset" --allow-cut-off "--failure-utilization 0.5" "--metrics hops" \
        "--failures groups.csv" --force --setup-costs --routing-costs "--coverage 0.9" "--diversification 1"; do
        # shellcheck disable=SC2086 # several words
        ends 0 "${option% *} has no effect" nd-branchcut --quiet --plain $option plain.tms
    done
    same "$(nd-branchcut --quiet --routing dynamic --separation reset --order random --restore links --allow-cut-off \
        --failures groups.csv --coverage 0.5 plain.tms 2>&1 >/dev/null)" ""
}

@test "--stats prints the search's statistics, and leaves the plan as it is" {
    triangle | nd-branchcut --quiet --stats 2>statistics >with.tms
    triangle | nd-branchcut --quiet | cmp - with.tms
    grep -qi 'root' statistics
    grep -q 'cut-set' statistics
}

@test "a series filtered for dynamic routing is refused by a static design" {
    triangle | tm-filter-dom --quiet --routing dynamic >few.tms
    ends 2 "run that step with --routing static" nd-branchcut few.tms
    ends 2 "hop limits or diversification" nd-branchcut --routing dynamic --hops 2 few.tms
    same "$(nd-branchcut --force few.tms 2>/dev/null | result build)" no
}

catalogue() {
    cat <<END
kind,name,cost,capacity,slots,cards,ports,at
node,small,10,20,1,,,
node,large,30,${1:-100},4,duo:3,,
card,duo,2,,1,,X:2,
link,wave,,10,,,X,
END
}

@test "hardware: each node gets the cheapest design and cards for its links" {
    catalogue >hardware.csv
    # Links 7, three small nodes, and one card of two ports each.
    same "$(triangle | cost --hardware hardware.csv)" 43
    same "$(records equipment plan.tms | grep ^A | xargs)" "A node small 1 A card duo 1"
    # 30 units out of A or into B need three ports: two large nodes with two cards each, and 3 modules.
    same "$(triangle undirected '30 0' '0 0' | cost --hardware hardware.csv)" 77
    catalogue 25 >hardware.csv
    ends 1 "no node design can serve node A" nd-branchcut --hardware hardware.csv <(triangle undirected '30 0' '0 0')
}

@test "hardware: nd-check finds each broken constraint" {
    catalogue >hardware.csv
    triangle | nd-branchcut --quiet --plain --hardware hardware.csv >plan.tms
    broken() { ends 1 "$1" nd-check <(sed "$2" plan.tms); }
    broken "lacks 2 of the X ports" '/^equipment\tA\tcard/d'
    broken "no node design" '/^equipment\tA\tnode/d'
    broken "more than one node design" '/^equipment\tA\tnode/p'
    broken "take 2 slots" '/^equipment\tA\tcard/s/1$/2/'
    broken "takes at most 0" '/^fits\tsmall/d'
    broken "can switch 15" '/^catalogue\tnode\tsmall/s/=20/=15/'
    broken "not allowed at node A" 's/^end/site\tsmall\tB\n&/'
    broken "does not offer" '/^equipment\tA\tcard/s/duo/trio/'
    broken "add up to 46" '/^catalogue\tcard/s/cost=2/cost=3/'
}

@test "hardware: a bad catalogue is refused with its line" {
    triangle >plain.tms
    bad() { catalogue | sed "$2" >hardware.csv; ends 2 "$1" nd-branchcut --hardware hardware.csv plain.tms; }
    bad "hardware.csv:3: " 's/duo:3/trio:3/'
    bad "hardware.csv:4: the kind 'cart'" 's/^card/cart/'
    bad "hardware.csv:4: in 'X:two'" 's/X:2/X:two/'
    bad "hardware.csv:3: the name 'small' is used twice" 's/large/small/'
    bad "hardware.csv:5: a link row needs its 'capacity'" 's/,,10,/,,,/'
    bad "no row of kind node" '/^node/d'
}

@test "hardware: a price by distance needs geographic coordinates" {
    printf 'kind,name,cost,cost-per-km,capacity\nnode,router,0,,\nlink,wave,0,1,100\n' >hardware.csv
    printf 'node A x=0 y=0\nnode B x=1 y=0\nlink L A B\npair A B\nmatrix t - 5\n' >records
    same "$(stream <records | cost --hardware hardware.csv)" 111
    ends 2 "coordinates are pixels" nd-branchcut --hardware hardware.csv <(echo meta coordinates pixel | cat - records | stream)
}

hard_case() {
    tm-gen --quiet --model gravity --nodes 30 --count 4 --seed 3 | tm-normalize --quiet --load 0.05 --capacity 100 >traffic.tms
    { records node traffic.tms | awk '{ print "node", $1; name[NR] = $1 } END {
          for (v = 1; v <= NR; v++) for (d = 1; d <= 9; d += 4) print "link", v "-" d, name[v], name[(v + d - 1) % NR + 1]
          for (v = 1; v <= NR; v++) for (d = 1; d <= 9; d += 4) print "module", v "-" d, 100, 50 + v * d % 17 "\nmodule", v "-" d, 400, 140 + v * d % 23 }'
    } | stream | cat - traffic.tms >hard.tms
}

@test "at the time limit it writes its best plan and a bound" {
    need_plain_build
    hard_case
    nd-branchcut --quiet --time-limit 1 hard.tms >plan.tms
    same "$(result status plan.tms)" feasible
    holds "$(result bound plan.tms) > 0 && $(result bound plan.tms) < $(result cost plan.tms)"
    nd-check --quiet plan.tms
}

@test "SIGINT to a whole pipe still gives a checked plan" {
    need_plain_build
    hard_case
    timeout -s INT 1.5 bash -c 'nd-branchcut --quiet --time-limit 600 hard.tms | nd-check --quiet >report; echo $? >status' || true
    for _ in {1..100}; do [[ -s status ]] || sleep 0.1; done
    same "$(cat status)" 0
}

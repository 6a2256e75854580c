#!/usr/bin/env bats
load helpers

# A square A-B-C-D with an empty diagonal. Each side offers 10 for 1, and 40 for 3.
square() {
    printf '%s\n' 'meta links bidirected' 'node A' 'node B' 'node C' 'node D' \
        'link ab A B setup-cost=5' 'link bc B C' 'link cd C D' 'link da D A' 'link ac A C setup-cost=7'
    printf 'module %s 10 1\n' ab bc cd da ac
    printf 'module %s 40 3\n' ab bc cd da ac
    printf '%s\n' 'pair A C' 'pair B A' 'matrix day - 16 3' 'matrix night - 4 9'
}

bought() {
    printf '%s\n' 'result status feasible' 'result cost 4' 'result bound 3' 'result gap 0.25'
    printf 'install %s 10 1\n' ab bc cd da
}

static_plan() {
    square
    bought
    printf '%s\n' 'route * A C 0.5 ab bc' 'route * A C 0.5 da cd' 'route * B A 1 ab'
}

# edited SCRIPT [RECORD]...: checks the static plan after sed has changed it, with more records at its end.
edited() {
    { static_plan | sed "$1"; shift; printf '%s\n' "$@"; } | sed '/^$/d' | stream >plan.tms
    nd-check plan.tms
}

# traffic RECORD...: other traffic, whose nodes come in another order.
traffic() {
    printf '%s\n' 'node D' 'node C' 'node B' 'node A' 'node X' "$@" | stream >other.tms
}

# A triangle that carries 8 from A to B after any one link fails.
restored_plan() {
    printf '%s\n' 'node A' 'node B' 'node C' 'link ab A B capacity=8' 'link ac A C capacity=10' \
        'link cb C B capacity=10' 'pair A B' 'matrix day - 8' 'result routing dynamic' 'result restore links' \
        'route 1 A B 1 ab' 'reroute 1 link:ab A B 1 ac cb'
}

lightpath_plan() {
    printf '%s\n' 'meta links directed' 'node A' 'node B' 'node C' 'link ab A B' 'link bc B C' \
        'module ab 10 2' 'module bc 10 2' 'pair A B' 'pair A C' 'matrix day - 6 6' 'result kind lightpaths' \
        'result cost 6' 'result lightpaths 3' 'result unsplittable yes' 'transceivers A 2 0' \
        'transceivers B 1 2' 'transceivers C 0 1' 'install ab 10 2' 'install bc 10 1' 'route * A B 1 ab' \
        'route * A C 1 ab bc'
}

# variant PLAN SCRIPT
variant() {
    "$1" | sed "$2" | stream | nd-check
}

@test "a plan that holds gets its worst loads and a verdict" {
    edited '' | tr -s ' ' >out
    grep -Fx 'ab B>A 10 9 90.0% 2 (night)' out
    grep -Fx 'cd D>C 10 8 80.0% 1 (day)' out
    grep -Fx '1 more link has no capacity and no load.' out
    same "$(tail -n 1 out)" 'OK: carries 2 of 2 matrices; cost 4; baseline: the traffic as given; a plan to build'
}

@test "no plan, no matrices and senseless results are bad input" {
    ends 2 'holds no plan' edited '/^result\|^install\|^route/d'
    ends 2 'no matrices' edited '/^matrix/d'
    ends 2 "routing cannot be 'magic'" edited '' 'result routing magic'
    ends 2 'not a positive whole number' edited '' 'result hops 0'
    ends 2 'at most 1' edited '' 'result max-utilization 80'
    ends 2 'undirected demands need undirected links' edited '1a meta demands undirected'
}

@test "the cost is recomputed, and the bound, gap and status must agree with it" {
    ends 1 'costs 3.9, but its records add up to 4' edited 's/cost 4/cost 3.9/'
    ends 1 'add up to 5' edited 's/install ab 10 1/install ab 10 2/'
    ends 1 'bound 5 is above the cost 4' edited 's/bound 3/bound 5/'
    ends 1 'gap is 0.1' edited 's/gap 0.25/gap 0.1/'
    ends 1 'calls itself optimal' edited 's/feasible/optimal/'
    ends 1 'neither optimal nor feasible' edited 's/feasible/fine/'
    ends 1 'not a number' edited 's/cost 4/cost nan/'
}

@test "set-up costs count where something is bought, and installed capacity always" {
    ends 0 'Cost:     9 = 4 for modules + 5 for set-up' edited '/^result/d' 'result setup-costs yes' 'install ac 10 0'
    ends 0 'cost 6.5' edited '/^result/d; s/link ac A C/& capacity=1 capacity-cost=2.5/'
}

@test "an install must be on offer, and obey the capacity model" {
    ends 1 'link ab offers no module of capacity 11' edited 's/install ab 10/install ab 11/'
    ends 1 'of capacity 10 named gold' edited 's/install ab 10 1/& name=gold/'
    ends 0 'cost 5' edited '/^result/d; s/install ab 10 1/& name=gold/; s/module ab 40 3/module ab 10 2 name=gold/'
    ends 0 OK edited '' 'result capacities explicit'
    ends 1 'link ab gets 2 modules' edited '/^result/d' 'result capacities explicit' 'install ab 40 1'
    ends 0 'cost 2.925' edited '/^result/d; s/install ab 10/install ab 9/' 'result capacities linear'
    ends 1 'link ab offers no module' edited '/^module ab/d' 'result capacities linear'
}

@test "routes must be connected simple paths, in allowed directions, that sum to 1" {
    ends 1 'link cd, which does not lead out of node B' edited 's/0.5 ab bc/0.5 ab cd/'
    ends 1 'ends at node B' edited 's/0.5 ab bc/0.5 ab/'
    ends 1 'visits node A twice' edited 's/0.5 ab bc/0.5 ab ab ab bc/'
    ends 1 'sum to 0.9,' edited 's/0.5 ab bc/0.4 ab bc/'
    ends 1 'sum to 1.1,' edited 's/0.5 ab bc/0.6 ab bc/'
    ends 1 'link da, which does not lead out of node A' edited 's/bidirected/directed/'
    ends 1 'pair B>A has traffic of 3 in matrix 1 (day), but no route' edited '/^route . B/d'
    ends 1 'one routing for every matrix' edited 's/route . B/route 1 B/'
    ends 1 'only a volume plan' edited 's/route . B/route first B/'
}

@test "single paths and hop limits hold, and the stricter limit wins" {
    ends 1 'split over 2 paths' edited '' 'result unsplittable yes'
    ends 0 OK edited '' 'result hops 2'
    ends 1 '2 hops, and the limit is 1' edited 's/pair A C/& hops=3/' 'result hops 1'
    ends 1 '2 hops, and the limit is 1' edited 's/pair A C/& hops=1/' 'result hops 3'
}

@test "diversification holds over links, nodes and groups" {
    local half='s/pair A C/& diversification=0.5/'
    ends 0 OK edited "$half" 'group north ab bc'
    ends 1 'pair B>A: a share of 1 crosses link ab' edited '' 'result diversification 0.5'
    ends 1 'a share of 1 crosses group duct' edited "$half" 'group duct ab cd'
    ends 1 'a share of 1 crosses node B' edited "$half; s/da cd/ab2 bc2/
        /^link ac/a link ab2 A B capacity=9\nlink bc2 B C capacity=9"
}

@test "loads follow the link model and the greatest utilisation" {
    ends 1 'link ab (A-B) is overloaded by 1: it carries 11 in matrix 1 (day), and may carry 10' \
        edited 's/bidirected/undirected/'
    [[ $output == *'FAILED: does not carry 2 of 2 matrices'*'not a plan to build'* ]]
    ends 0 OK edited '' 'result max-utilization 0.9'
    ends 1 'in matrix 2 (night), and may carry 8.9' edited '' 'result max-utilization 0.89'
}

@test "the tolerance is relative to each lane, and no capacity carries nothing" {
    ends 0 OK edited 's/night - 4 9/night - 4 10.0000001/'
    ends 1 '100.1%' edited 's/night - 4 9/night - 4 10.00001/'
    ends 1 'link ac (A>C) is overloaded by 1.6e-29' edited '' 'route * A C 1e-30 ac'
    ends 1 'link ac (A>C) is overloaded' edited 's/link ac A C/& capacity=1e-12/' 'route * A C 1e-12 ac'
}

@test "a dynamic plan's own routes come before those for every matrix" {
    ends 0 OK edited '' 'result routing dynamic' 'route 2 B A 0.5 bc cd da' 'route 2 B A 0.5 ab'
    ends 1 'it carries 11 in matrix 1 (day)' edited '' 'result routing dynamic' 'route 1 B A 1 bc cd da'
    ends 1 'in matrix 2 (night), but no route' edited 's/route . B/route 1 B/' 'result routing dynamic'
}

@test "restoration holds after each link and each group" {
    variant restored_plan '' | tr -s ' ' | grep -Fx 'cb C>B 10 8 80.0% 1 (day) link ab'
    ends 1 'with link ab down, but is not rerouted' variant restored_plan '/^reroute/d'
    ends 1 'uses the failed link ab' variant restored_plan 's/1 ac cb/1 ab/'
    ends 1 'with link ab down, and may carry 7' variant restored_plan 's/C B capacity=10/C B capacity=7/'
    ends 1 'with group duct down, but is not' variant restored_plan '/restore/a group duct ab'
    ends 1 'the limit is 1' variant restored_plan '/restore/a result hops 1'
    ends 1 "lacks the result 'restore links'" variant restored_plan '/restore/d'
}

@test "without routes, restoration is searched for, and diversification holds only before a failure" {
    ends 0 'below 100.0%' variant restored_plan '/route /d; /restore/a result diversification 0.5'
    ends 1 'with link ab down: some link is overloaded, at 114.3% or more; the bottleneck is cb (C>B)' \
        variant restored_plan '/route /d; s/C B capacity=10/C B capacity=7/'
    ends 1 'with group duct down, but the links with capacity give it no path' \
        variant restored_plan '/route /d; /restore/a group duct ab ac'
}

@test "a lightpath plan needs its transceivers, counts and equal lightpaths" {
    ends 0 'cost 6' variant lightpath_plan ''
    ends 1 'node B lists 1 transmitters and 1 receivers' variant lightpath_plan 's/B 1 2/B 1 1/'
    ends 1 'node C lists 0' variant lightpath_plan '/^transceivers C/d'
    ends 1 'has 4 lightpaths' variant lightpath_plan 's/lightpaths 3/lightpaths 4/'
    ends 1 'differ in capacity' variant lightpath_plan 's/bc 10/bc 20/'
    ends 1 'link bc is no lightpath' variant lightpath_plan 's/link bc B C/& capacity=5/'
    ends 1 'lightpaths are directed' variant lightpath_plan 's/directed/bidirected/'
    ends 1 'reconfigurable' variant lightpath_plan '/result cost/a result reconfigurable-bound 8'
}

@test "a plan to build needs a guarantee that covers it" {
    ends 0 'not a plan to build' edited '1a meta relation lower' 'result build no'
    ends 1 'calls itself a plan to build' edited '1a meta relation lower' 'result build yes'
    ends 1 'calls itself a plan to build' edited '1a meta relation upper\nmeta domination dynamic' 'result build yes'
    ends 0 'baseline: mean-week; a plan to build' \
        edited '1a meta relation upper\nmeta domination static\nmeta baseline mean-week' 'result build yes'
}

@test "other traffic is matched by node name, and meets a static plan's own routes" {
    edited '' >/dev/null
    traffic 'pair B A' 'pair X A' 'pair A C' 'matrix june - 1 0 20'
    ends 0 '100.0%' nd-check --traffic other.tms plan.tms
    traffic 'pair B A' 'matrix june - 12'
    ends 1 'it carries 12 in matrix 1 (june)' nd-check --traffic other.tms plan.tms
    traffic 'pair D B' 'matrix june - 1'
    ends 1 'pair D>B has traffic of 1' nd-check --traffic other.tms plan.tms
    traffic 'pair A X' 'matrix june - 1'
    ends 2 'other.tms: the node X has traffic' nd-check --traffic other.tms plan.tms
    edited '1a meta unit Gbit/s' >/dev/null
    traffic 'meta unit Mbit/s' 'pair A C' 'matrix june - 1'
    ends 2 'the traffic is in Mbit/s and the plan in Gbit/s' nd-check --traffic other.tms plan.tms
}

@test "a dynamic plan finds routings for other traffic, or proves that there is none" {
    edited '' 'result routing dynamic' >/dev/null
    traffic 'pair B A' 'pair D B' 'matrix june - 20 0' 'matrix july - 0 15'
    ends 0 'carries 2 of 2' nd-check --traffic other.tms plan.tms
    traffic 'pair B A' 'matrix june - 21' 'matrix july - 20' 'matrix august - 30'
    ends 1 'in matrix 3 (august): some link is overloaded, at 150.0% or more' nd-check --traffic other.tms plan.tms
    [[ $output == *'does not carry 2 of 3'* ]]
}

# By day A to C needs both its paths, and by night it must keep off bc.
clashing() {
    printf '%s\n' 'meta links directed' 'node A' 'node B' 'node C' 'link ab A B capacity=10' \
        'link bc B C capacity=10' 'link ac A C capacity=10' 'pair A C' 'pair B C' 'matrix day - 20 0' \
        'matrix night - 10 10' 'result routing static'
}

@test "a static plan without routes needs one routing for all matrices" {
    ends 0 OK variant clashing 's/static/dynamic/'
    ends 1 'no static routing carries the traffic: some link is overloaded, at 133.3% or more' variant clashing ''
    ends 0 'fullest link is at 100.0%' variant clashing 's/night - 10 10/night - 10 5/'
    ends 1 'pair B>C has traffic in matrix 2 (night), but' variant clashing 's/B C capacity=10/B C/'
}

@test "a search that is cut short is undecided, never a pass" {
    clashing | sed 's/static/dynamic/' | stream >plan.tms
    ends 3 UNDECIDED nd-check --time-limit 1e-9 plan.tms
    clashing | stream >plan.tms
    ends 3 UNDECIDED nd-check --time-limit 1e-9 plan.tms
}

@test "all-zero traffic needs no routes and no capacity" {
    ends 0 'carries 2 of 2 matrices; cost 0' edited '/^install\|^route\|^result/d; s/- [0-9]* [0-9]*/- 0 0/' 'result cost 0'
}

@test "without routes, single paths are searched for" {
    local single='s/routing static/&\nresult unsplittable yes/'
    ends 1 'no static routing on single paths carries' variant clashing "$single; s/day - 20/day - 11/; /night/d"
    ends 1 'on single paths carries the traffic in matrix 1 (day)' \
        variant clashing "$single; s/day - 20/day - 11/; s/static/dynamic/"
    ends 0 OK variant clashing "$single; s/day - 20/day - 10/"
}

# The cheapest network for the sample's first hours, as text.
optimal_plan() {
    tm-import --quiet --unit Mbit/s --network "$SAMPLES/backbone.txt" "$SAMPLES/week.csv" |
        tm-select --quiet --from 2024-01-01T10:00 --to 2024-01-01T12:00 | nd-branchcut --quiet --plain "$@"
}

@test "an optimal plan fails with a module fewer, with its routes or without" {
    need_plain_build
    local routing line
    for routing in static dynamic; do
        optimal_plan --routing "$routing" >plan.tms
        same "$(result status plan.tms)" optimal
        sed -E '/^result.(cost|bound|gap|status)/d' plan.tms >routes.tms
        sed '/^route/d' routes.tms >bare.tms
        ends 0 OK nd-check bare.tms
        while read -r line; do
            ends 1 overloaded nd-check <(awk -F'\t' -v OFS='\t' "NR == $line { \$4-- } 1" routes.tms)
            ends 1 'does not carry' nd-check <(awk -F'\t' -v OFS='\t' "NR == $line { \$4-- } 1" bare.tms)
        done < <(sed -n '/^install/=' bare.tms | sed -n '1~3p')
    done
}

@test "a search over many batches gives the same bytes with any threads" {
    optimal_plan --routing dynamic >plan.tms
    tm-import --quiet "$SAMPLES/backbone.txt" |
        tm-gen --quiet --model gravity --count 3000 --demand 8000 --noise 0.3 >long.tms
    ends 1 'of 3000 matrices' nd-check --threads 1 --traffic long.tms plan.tms
    ends 1 "$output" nd-check --threads 3 --traffic long.tms plan.tms
}

# json KEY: that value of the JSON on standard input.
json() {
    sed -n "s/^\"$1\": \(.*\),\$/\1/p"
}

# cell FILE ROW COLUMN: of a CSV file, in the first row that starts with ROW.
cell() {
    awk -F, -v row="$2" -v name="$3" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i }
        NR > 1 && index($0, row) == 1 { print $at; exit }' "$1"
}

# A diamond from A to D with two parallel links on one side, and a stub S. A splits over three links.
igp_plan() {
    printf '%s\n' 'node A' 'node B' 'node C' 'node D' 'node S' 'link ab A B capacity=10 metric=1' \
        'link ab2 A B capacity=10 metric=1' 'link bd B D capacity=12 metric=1' 'link ac A C capacity=12 metric=1' \
        'link cd C D capacity=12 metric=1' 'link ds D S capacity=10 metric=1' 'pair A D' 'pair B S' \
        'matrix 2026-01-01T00:00 - 12 0' 'matrix 2026-01-01T01:00 - 3 1' 'result routing igp'
    printf 'metric %s 1\n' ab ab2 bd ac cd ds
}

@test "metrics split each router's traffic equally, and parallel links count one each" {
    igp_plan | stream | nd-check --format csv >links
    same "$(cell links ab,A worst) $(cell links bd,B worst) $(cell links cd,C worst) $(cell links cd,D worst)" '4 8 4 0'
    igp_plan | sed 's/^metric ab 1/metric ab 0.1/; s/^metric bd 1/metric bd 0.2/; s/^metric \(ac\|cd\) 1/metric \1 0.15/' |
        stream | nd-check --format csv >links
    same "$(cell links ab,A worst) $(cell links ab2,A worst) $(cell links cd,C worst)" '6 0 6'
    ends 1 'link ds (D>S) is overloaded' variant igp_plan 's/D S capacity=10/D S/'
    ends 1 'pair B>S has traffic of 1 in matrix 2 (2026-01-01T01:00), but no path' variant igp_plan '/^metric ds/d'
}

@test "a plan that routes by metrics is not free to route" {
    ends 1 'link bd (B>D) is overloaded by 1' variant igp_plan 's/B D capacity=12/B D capacity=7/'
    ends 0 OK variant igp_plan 's/B D capacity=12/B D capacity=7/; s/routing igp/routing static/'
    [[ $output == *"under today's metrics, the fullest link would be at 114.3% (B>D); 1 of 2"* ]]
    ends 1 'has route records too' variant igp_plan '/routing igp/a route * A D 1 ac cd'
    ends 2 'metric must be positive' variant igp_plan 's/^metric ab 1/metric ab 0/'
}

@test "the congestions that a plan states are verified" {
    ends 0 OK variant igp_plan '/routing igp/a result congestion 0.66666667'
    ends 1 'its congestion is 0.6, but' variant igp_plan '/routing igp/a result congestion 0.6'
    ends 1 'flow-bound 0.7 is above' variant igp_plan '/routing igp/a result flow-bound 0.7'
    ends 1 'its igp-congestion is 0.5, but' variant igp_plan 's/routing igp/igp-congestion 0.5/'
}

@test "hop limits and diversification hold under metrics too" {
    ends 1 'pair A>D has more hops than its limit' variant igp_plan 's/pair A D/& hops=1/'
    ends 1 'than its diversification allows' variant igp_plan 's/pair A D/& diversification=0.6/'
    ends 0 OK variant igp_plan 's/pair A D/& hops=2 diversification=0.7/'
}

@test "segments steer a pair over waypoints, and skip one that has failed" {
    local steer='s/routing igp/routing sr\nsegments A D 0.75 C\nsegments A D 0.25/'
    igp_plan | sed "$steer" | stream | nd-check --format csv >links
    same "$(cell links ac,A worst) $(cell links bd,B worst)" '10 2'
    igp_plan | sed "$steer; s/- 3 1/- 3 0/; /^metric ab /i result restore nodes" | stream |
        nd-check --format csv --table failures >table
    same "$(cell table node:C link) $(cell table node:C utilization) $(cell table node:A lost)" 'bd 1 12'
    ends 1 'its segments sum to 0.75' variant igp_plan 's/routing igp/routing sr\nsegments A D 0.75 C/'
    ends 1 "lacks the result 'routing sr'" variant igp_plan '/routing igp/a segments A D 1 C'
    ends 2 "'X'" variant igp_plan 's/routing igp/routing sr\nsegments A D 1 X/'
}

@test "only traffic that a failure cuts off is excused, and the plan must list it" {
    local links='/routing igp/a result restore links' allow='\nresult allow-cut-off yes' listed='\nexcused link:ds B S'
    ends 1 'with link ds down, but no path' variant igp_plan "$links"
    ends 0 '1 failure cuts traffic off' variant igp_plan "$links$allow$listed"
    ends 1 'no excused record says so' variant igp_plan "$links$allow"
    ends 1 "lacks the result 'allow-cut-off yes'" variant igp_plan "$links$listed"
    ends 1 'pair A>D is excused with link bd down, but that does not cut it off' \
        variant igp_plan "$links$allow$listed\nexcused link:bd A D"
}

@test "traffic that a purchase could reach is not cut off" {
    local excused='/^reroute/d; s/A C capacity=10/A C/; /restore/a result allow-cut-off yes\nexcused link:ab A B'
    ends 0 OK variant restored_plan "$excused"
    ends 1 'does not cut it off' variant restored_plan "/^pair/i module ac 10 1
        $excused"
}

@test "a node's failure excuses its own traffic only, with routes or without" {
    local nodes='s/restore links/restore nodes/; /^reroute/d' transit='s/route 1 A B 1 ab/route 1 A B 1 ac cb/'
    ends 0 OK variant restored_plan "$nodes"
    ends 1 'with node C down, but is not rerouted' variant restored_plan "$nodes; $transit"
    ends 0 OK variant restored_plan "$nodes; $transit; /restore/a reroute 1 node:C A B 1 ab"
    ends 1 "lacks the result 'restore nodes'" variant restored_plan '/restore/a reroute 1 node:C A B 1 ab'
    ends 1 'with node C down: some link is overloaded, at 114.3%' \
        variant restored_plan "$nodes; /^route/d; s/A B capacity=8/A B capacity=7/"
    ends 1 'with group site down, but is not' variant restored_plan '/restore/a group site ab\ngroup-nodes site C'
    ends 0 OK variant restored_plan '/restore/a group site ab\ngroup-nodes site B'
    ends 1 'calls itself a plan to build' \
        variant restored_plan "$nodes; 1i meta relation upper\nmeta domination dynamic
            /restore/a result build yes"
}

@test "a failure has a utilisation limit of its own, and static reroutes serve every matrix" {
    local static='s/dynamic/static/; s/route 1/route */; /^matrix/a matrix night - 4'
    local script
    for script in "$static" "/route /d; $static" '/route /d'; do
        ends 0 OK variant restored_plan "s/capacity=8/capacity=16/; /restore/a result max-utilization 0.5\nresult failure-utilization 0.8
            $script"
        ends 1 'with link ab down' variant restored_plan "s/capacity=8/capacity=16/; /restore/a result failure-utilization 0.79
            $script"
    done
}

@test "routing costs are paid on each link's greatest load without a failure" {
    local priced='s/link ab A B/& routing-cost=2/; s/link cd C D/& routing-cost=0.5/; /^result/d'
    ends 0 '26 = 4 for modules + 22 for routing' edited "$priced" 'result routing-costs yes'
    ends 1 'add up to 26' edited "$priced" 'result routing-costs yes' 'result cost 4'
    traffic 'pair B A' 'matrix june - 1'
    ends 1 'add up to 26' nd-check --traffic other.tms plan.tms
    ends 0 'taken as stated' edited "$priced; /^route/d" 'result routing-costs yes' 'result cost 26'
    ends 0 'cost 8' variant restored_plan 's/^link .*/& routing-cost=1/; /restore/a result routing-costs yes'
}

@test "coverage lets a plan leave out the matrices that it lists, and no more" {
    local spike='/^matrix night/a matrix spike - 50 0\nmatrix calm - 1 1' script
    for script in '' '/^route/d' '/^route/d; s/result status feasible/result routing dynamic/'; do
        script="$script
            $spike"
        ends 0 'OK: carries 3 of 4' edited "$script" 'result coverage 0.75' 'uncovered 3'
        ends 1 'FAILED: does not carry' edited "$script" 'result coverage 0.75' 'uncovered 4'
    done
    ends 1 'leaves out 1 of 4 matrices, but a coverage of 0.76 allows 0' edited "$spike" 'result coverage 0.76' 'uncovered 3'
    ends 1 'a coverage of 1 allows 0' edited "$spike" 'uncovered 3'
    ends 1 'matrix 3 twice' edited "$spike" 'result coverage 0.5' 'uncovered 3' 'uncovered 3'
    ends 1 'has no such matrix' edited "$spike" 'result coverage 0.5' 'uncovered 3' 'uncovered 5'
    ends 1 'of a reduced series' edited '1a meta relation upper\nmeta domination static' 'result coverage 0.5' 'uncovered 1'
    ends 2 'at most 1' edited '' 'result coverage 1.5'
}

@test "under other traffic, coverage is a share of that traffic" {
    edited '' 'result coverage 0.5' 'uncovered 1' >/dev/null
    traffic 'pair B A' 'matrix june - 1' 'matrix july - 11'
    same "$(nd-check --format json --traffic other.tms plan.tms | json overloaded-matrices)" 1
    traffic 'pair B A' 'matrix june - 11' 'matrix july - 11' 'matrix august - 1'
    ends 1 '2 of 3 matrices are not carried, but a coverage of 0.5 allows 1' nd-check --traffic other.tms plan.tms
}

# One link of 95 under 1, 2, ... 100, five minutes apart.
ramp() {
    printf '%s\n' 'node A' 'node B' 'link =ab A B capacity=95' 'pair A B'
    awk 'BEGIN { for (i = 0; i < 100; i++) printf "matrix 2026-01-01T%02d:%02d - %d\n", i / 12, i % 12 * 5, i * 37 % 100 + 1 }'
    echo 'route * A B 1 =ab'
}

@test "the tables give each link's mean, percentile and time above the limit, and the matrices that fail" {
    ramp | stream >plan.tms
    run hushed nd-check --format csv plan.tms
    same "$status" 1
    echo "$output" >links
    same "$(for name in mean p95 worst above-limit share-above-limit seconds-above-limit matrix; do
        cell links "'=ab,A" "$name"; done | paste -sd' ')" '50.5 95 100 5 0.05 1500 28'
    run hushed nd-check --format csv --table matrices plan.tms
    same "${#lines[@]} ${lines[1]%%,1.*}" "6 9,2026-01-01T00:40,overloaded,'=ab,A,B"
    ends 1 'p95' nd-check --table links plan.tms
    ends 2 'magic' nd-check --table magic plan.tms
}

@test "JSON gives the verdict and the figures, whether or not the plan holds" {
    igp_plan | sed '/routing igp/a result restore links' | stream >plan.tms
    hushed nd-check --format json plan.tms >out || same $? 1
    same "$(for key in holds matrices overloaded-matrices failure-congestion; do json $key <out; done | paste -sd' ')" 'false 2 1 1'
    near "$(json congestion <out)" 2/3
    grep -F '{"failure": "link:ds", ' out | grep -F '"overloaded-matrices": 1, "lost": 1, "mean-lost": 0.5}'
    grep -F '"status": "unrouted"' out
    need_command python3
    python3 -m json.tool out >/dev/null
    igp_plan | sed 's/A C capacity=12/A C/' | stream >plan.tms
    { hushed nd-check --format json --table links plan.tms || same $? 1; } | python3 -m json.tool | grep -F '"congestion": 1e+308'
}

@test "the findings under failures are the same bytes with any threads" {
    tm-gen --quiet --nodes 12 --degree 3 --count 300 | nd-branchcut --quiet --capacities linear --gap 1 --no-routes |
        gzip -dc | awk -F'\t' -v OFS='\t' '$1 == "result" { next } $1 == "link" { metrics = metrics "metric\t" $2 "\t1\n" }
            $1 == "end" { print metrics "result\tcapacities\tlinear\nresult\trouting\tigp\nresult\trestore\tlinks,nodes" } 1' >plan.tms
    ends 1 '"failure": "node:' nd-check --format json --threads 1 plan.tms
    ends 1 "$output" nd-check --format json --threads 3 plan.tms
}

# Two pairs share a link and a hose of 10 into C, so the link needs 10 though each pair alone may send 8.
hose_plan() {
    printf '%s\n' 'meta links directed' 'node A' 'node B' 'node C' 'link ab A B' 'link bc B C' 'module ab 10 1' \
        'module bc 10 1' 'pair A C' 'pair B C' 'matrix m - 2 2' 'result kind volume' 'result polytope hose' \
        'result design-cost 2' 'hose A 8 0' 'hose B 8 0' 'hose C 0 10' 'install ab 10 1' 'install bc 10 1' 'reserve ab 8' \
        'reserve bc 10' 'route * A C 1 ab bc' 'route * B C 1 bc'
}

@test "reservations are proven for the whole polytope, whatever the plan's own matrices" {
    ends 0 'No matrix of the whole polytope' variant hose_plan ''
    ends 1 'a matrix of the polytope puts 10 on bc (B>C), which reserves 9.9999' variant hose_plan 's/reserve bc 10/reserve bc 9.9999/'
    ends 0 OK variant hose_plan 's/reserve ab 8/reserve ab 5/; /^hose C/a inequality even 0 A C 1 B C -1'
    ends 1 'puts 5 on ab' variant hose_plan 's/reserve ab 8/reserve ab 4.9/; /^hose C/a inequality even 0 A C 1 B C -1'
    ends 2 'polytope is empty' variant hose_plan '/^hose C/a inequality much -11 A C -1 B C -1'
    ends 1 'its utilisation limit allows 9' variant hose_plan '/design-cost/a result max-utilization 0.9'
}

@test "a volume plan's purchases are checked too" {
    ends 1 'link ab offers no module of capacity 999' variant hose_plan 's/install ab 10/install ab 999/'
    ends 1 'its design-cost is 1, but its records give 2' variant hose_plan 's/design-cost 2/design-cost 1/'
}

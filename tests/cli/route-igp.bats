#!/usr/bin/env bats
# route-igp, and nd-branchcut --routing igp. Seeded cases against brute force are in tests/unit/test_igp.c.
load helpers
load igp
load design

route() {
    route-igp --quiet --threads 1 "$@" 2>/dev/null
}

@test "traffic splits equally over next links, and parallel links count one each" {
    diamond | route >plan.tms
    same "$(result routing plan.tms) $(result build plan.tms)" "igp yes"
    near "$(result congestion plan.tms)" 0.8
    near "$(result flow-bound plan.tms)" 0.4
    same "$(records metric plan.tms | sed -n '3p;5p')" $'AC 0.5\nCD 1.5 7'
    same "$(records route plan.tms)" ""
    nd-check --quiet plan.tms >/dev/null
}

@test "hops and inverse capacities need no given metrics" {
    diamond | edit 's/ metric.*//' >bare.tms
    near "$(route --metrics hops bare.tms | result congestion)" 0.8
    route --metrics inverse-capacity bare.tms >plan.tms
    same "$(records metric plan.tms | awk '{ printf "%s", $2 }')" 111211
    near "$(result congestion plan.tms)" 0.6
}

@test "a failure's overload is written and marked, and what it cuts off is listed" {
    diamond >in.tms
    route-igp --restore links in.tms >plan.tms 2>err
    near "$(result failure-congestion plan.tms)" 1.2
    near "$(result failure-flow-bound plan.tms)" 1.2
    same "$(result build plan.tms) $(records excused plan.tms)" "no link:DE D E"
    grep -q 'not a plan to build: .* 1 of 2 matrices' err
    grep -q '120.00% on B>D when link AC fails' err
    ends 1 FAILED nd-check plan.tms
}

@test "nodes and groups fail, and each state has its limit" {
    diamond | edit 's/ 60 5/ 45 5/' >in.tms
    same "$(route --restore nodes in.tms | result build)" yes
    same "$(route --restore nodes --failure-utilization 0.85 in.tms | result build)" no
    same "$(route --restore nodes --max-utilization 0.5 --failure-utilization 1 in.tms | result build)" no
    printf 'group,link,node\nsite,BD,\nsite,,C\n' >groups.csv
    route --restore links --failures groups.csv in.tms >plan.tms
    same "$(records excused plan.tms | tail -n 1)" "group:site A D"
    nd-check --quiet plan.tms >/dev/null
    same "$(route plan.tms | records excused)" "$(records excused plan.tms)"
}

@test "optimize changes no more links than allowed, and only those that help" {
    triangle >in.tms
    route --metrics optimize --changes 2 --symmetric in.tms >plan.tms
    near "$(result congestion plan.tms)" 0.5
    same "$(result changes plan.tms) $(records metric plan.tms | awk 'NF > 2' | wc -l)" "1 0"
    near "$(route --metrics optimize --changes 0 in.tms | result congestion)" 1.2
    near "$(route plan.tms | result congestion)" 0.5
    same "$(route --metrics optimize --changes 2 --symmetric in.tms | records metric)" "$(records metric plan.tms)"
}

@test "chosen metrics are whole, and symmetric on opposite one-way links too" {
    triangle | edit 's/^tms 1/&\nmeta links directed/; s/^link \(..\) \(.\) \(.\)\(.*\)/&.5\nlink \1r \3 \2\4/' >in.tms
    route --metrics optimize --symmetric in.tms >plan.tms
    near "$(result congestion plan.tms)" 0.5
    records metric plan.tms | awk '$2 != int($2) || $2 < 1 || (NR % 2 == 0 && $2 != last) { exit 1 } { last = $2 }'
}

@test "it routes on what a plan has bought, and a link without capacity is left out" {
    triangle | edit 's/ capacity=[0-9]*//; s/^link AB.*/&\nmodule AB 20 9/; s/^link \(.C\|C.\).*/&\nmodule \1 20 1/' >in.tms
    nd-branchcut --quiet in.tms | route >plan.tms
    same "$(records metric plan.tms | cut -c1-2 | xargs) $(result cost plan.tms)" "AC CB 2"
    near "$(result congestion plan.tms)" 0.75
    nd-check --quiet plan.tms >/dev/null
    ends 2 'no link has capacity' route-igp in.tms
}

@test "an unusable metric is refused with its cause, and only where metrics are needed" {
    for fault in 'missing:' 'zero: metric=0' 'negative: metric=-3' 'not a number: metric=low'; do
        triangle | edit "/^link AC/s/ metric=10/${fault#*:}/; s/^link AB.*/&\nmodule AB 20 9/" >in.tms
        for command in route-igp route-sr 'route-igp --metrics optimize --changes 1' 'tm-export --table loads' \
            'nd-branchcut --routing igp --metrics given'; do
            # shellcheck disable=SC2086 # several words
            ends 2 "${fault%:*}" $command in.tms
        done
        route --metrics hops in.tms >/dev/null
        nd-branchcut --quiet in.tms >/dev/null
    done
    triangle | edit '/^link AC/s/metric=10/metric=1e15/' >wide.tms
    ends 2 'differ too widely' route-igp wide.tms
}

@test "a dynamic reduction, a hop limit and traffic without a path are refused" {
    diamond | tm-filter-dom --quiet --routing dynamic >dynamic.tms
    for command in route-igp route-sr; do
        ends 2 'dynamic domination does not hold' $command dynamic.tms
    done
    same "$(route --force dynamic.tms | result build)" no
    near "$(diamond | tm-filter-dom --quiet | route | result congestion)" 0.8
    diamond | edit 's/^pair A D/& hops=2/' >hops.tms
    ends 2 'hop limit' route-igp hops.tms
    diamond | edit '/^link DE/s/ capacity=100//' >apart.tms
    ends 1 'pair D>E has traffic, and no path' route-igp apart.tms
}

@test "an option without effect is named" {
    diamond >in.tms
    route-igp --quiet --changes 1 --symmetric --failure-utilization 0.5 in.tms >/dev/null 2>err
    same "$(grep -c 'has no effect' err)" 3
}

@test "a plan with its own routes says how full shortest paths would be" {
    triangle | nd-branchcut --quiet >plan.tms 2>err
    near "$(result igp-congestion plan.tms)" 1.2
    grep -q 'needs its own routes.*120%' err
}

@test "under given metrics a link that would draw the traffic is not bought" {
    triangle | edit 's/ capacity=[0-9]*//; s/^link AB.*/&\nmodule AB 20 9/; s/^link \(.C\|C.\).*/&\nmodule \1 20 1/' >in.tms
    nd-branchcut --quiet --routing igp --metrics given in.tms >plan.tms
    same "$(result cost plan.tms) $(result status plan.tms) $(result shortest-path-cost plan.tms)" "2 optimal 10"
    same "$(records metric plan.tms)" $'AC 10\nCB 10'
}

@test "an installed link that cannot grow defeats the given metrics, and chosen ones avoid it" {
    triangle >in.tms
    ends 1 'no design exists under these metrics' nd-branchcut --routing igp --metrics given in.tms
    same "$(nd-branchcut --quiet --routing igp in.tms | result status)" optimal
}

@test "seeded designs pass the check, and cost no less than free routing and no more than fixed metrics" {
    local solved=0 options free hops chosen
    for seed in 4 5 7 8 12 13 15 16 21 29; do
        read -ra options <<<"$(random_design $seed | sed 's/--routing [a-z]*//; s/--hops [0-9]//')"
        hops=$(nd-branchcut --quiet --threads 1 --routing igp --metrics hops "${options[@]}" case.tms | tee hops.tms |
            result cost) || continue
        free=$(nd-branchcut --quiet --threads 1 "${options[@]}" case.tms | result cost)
        chosen=$(nd-branchcut --quiet --threads 1 --routing igp "${options[@]}" case.tms | tee chosen.tms | result cost)
        holds "$free <= $chosen + 1e-6 && $chosen <= $hops + 1e-6 && $(result bound chosen.tms) <= $chosen"
        same "$(result status hops.tms)" optimal
        nd-check --quiet hops.tms >/dev/null
        nd-check --quiet chosen.tms >/dev/null
        solved=$((solved + 1))
    done
    holds "$solved >= 6"
}

@test "on a tree there is one routing, so hardware, routing costs and coverage cost what they do under free routing" {
    local options rule
    for seed in 5 13 21 29 37 45; do
        read -ra options <<<"$(random_design $seed | sed 's/--routing [a-z]*//; s/--hops [0-9]//')"
        awk -F'\t' '$1 == "meta" { sub(/\tdirected/, "\tbidirected") } $1 == "module" && !($2 in kept) { next }
            $1 == "link" { if ($4 != "n" (links + 1)) next; links++; kept[$2]; $0 = $0 "\trouting-cost=0.1" } 1' case.tms >tree.tms
        for rule in --routing-costs '--coverage 0.5'; do
            # shellcheck disable=SC2086 # two words
            same "$(nd-branchcut --quiet --routing igp --metrics hops $rule "${options[@]}" tree.tms | result cost | xargs printf %.6f)" \
                "$(nd-branchcut --quiet $rule "${options[@]}" tree.tms | result cost | xargs printf %.6f)"
        done
        nd-branchcut --quiet --routing igp "${options[@]}" tree.tms >plan.tms && cp plan.tms solved.tms
    done
    holds "$(records equipment solved.tms | wc -l) > 0"
}

@test "Abilene's worst link cut, and the one metric that mends it" {
    need_data
    need_plain_build
    tm-import --quiet --unit Mbit/s --network "$BUSYHOUR_DATA"/abilene/{links-2003.csv,trace-5min.csv.gz} >in.tms 2>/dev/null
    route --restore links,nodes in.tms >plan.tms
    near "$(result congestion plan.tms)" 0.753550 1e-6
    near "$(result failure-congestion plan.tms)" 2.973448 1e-6
    holds "$(route --metrics optimize --changes 1 --symmetric --restore links in.tms | result failure-congestion) <= 0.783"
}

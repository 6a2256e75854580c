#!/usr/bin/env bats
# nd-branchcut with failures of links, nodes and groups: hand-worked cases, and seeded ones against glpsol.
load helpers
load design

# A ring of 10-unit modules that cost 1 each, and whatever further records are on standard input.
ring() {
    { printf 'meta links undirected\n'; printf 'node %s\n' A B C D E
      printf 'link %s\n' "ab A B" "bc B C" "cd C D" "da D A"; printf 'module %s 10 1\n' ab bc cd da; cat; } | stream
}

@test "a failed node takes its own traffic with it" {
    printf 'pair A C\npair A B\nmatrix t - 5 25\n' | ring >ring.tms
    for routing in static dynamic; do
        # Without B only A-C is left, which needs one module on da and cd. Without D all 30 cross ab.
        same "$(optimum --routing $routing --restore nodes ring.tms)" 6
        same "$(result restore plan.tms)" nodes
        same "$(records excused plan.tms)" ""
        # A cut of ab sends 30 over da and cd, and 25 on over bc.
        same "$(optimum --routing $routing --restore links,nodes ring.tms)" 12
    done
}

@test "a group of a router's links cuts it off, and a group that holds the router excuses it" {
    printf 'pair A C\npair A B\nmatrix t - 5 5\n' | ring >ring.tms
    printf 'group,link\nrouterB,ab\nrouterB,bc\n' >links.csv
    printf 'group,node\nrouterB,B\n' >node.csv
    ends 1 "after the failure of group routerB, pair A>B is disconnected" \
        nd-branchcut --routing dynamic --restore links --failures links.csv ring.tms
    same "$(optimum --routing dynamic --restore links --failures node.csv ring.tms)" 4
}

@test "traffic behind a bridge is excused only on request, and listed" {
    printf 'link de D E\nmodule de 10 1\npair A C\npair A E\nmatrix t - 5 10\n' | ring >stub.tms
    ends 1 "after the failure of link de, pair A>E is disconnected; a shortfall of 10 (--allow-cut-off" \
        nd-branchcut --restore links stub.tms
    for routing in static dynamic; do
        # A cut of da sends 15 over ab and bc, and a cut of ab sends 15 over da.
        same "$(optimum --routing $routing --restore links --allow-cut-off stub.tms 2>warnings)" 8
        same "$(records excused plan.tms)" "link:de A E"
        grep -q "pair A>E when link de fails" warnings
    done
    # Without B, 15 cross da; without D, 5 cross ab and bc.
    same "$(optimum --restore nodes --allow-cut-off stub.tms 2>/dev/null)" 6
    same "$(records excused plan.tms)" "node:D A E"
}

@test "the limit after a failure is its own" {
    printf 'pair A B\nmatrix t - 10\n' | ring >ring.tms
    same "$(optimum --restore links --max-utilization 0.5 ring.tms)" 8
    same "$(optimum --restore links --max-utilization 0.5 --failure-utilization 1 ring.tms)" 4
    same "$(result failure-utilization plan.tms)" 1
    same "$(optimum --restore links --failure-utilization 0.4 ring.tms)" 12
    ends 1 "after the failure of link" nd-branchcut --restore links --failure-utilization 0.9 --capacities explicit ring.tms
}

@test "under static routing a failure has one set of routes for all matrices" {
    printf 'pair A B\npair C D\nmatrix day - 10 0\nmatrix night - 0 10\n' | ring >ring.tms
    same "$(optimum --restore links ring.tms)" 4
    same "$(records reroute plan.tms | cut -d' ' -f1 | sort -u)" '*'
}

@test "a series reduced for dynamic routing is refused where a failure excuses traffic" {
    # The first matrix dominates the second, but when C fails only the second is left.
    printf 'link ac A C\nmodule ac 10 1\npair A C\npair C B\npair A B\nmatrix 1 - 10 10 0\nmatrix 2 - 0 0 10\n' | ring >both.tms
    tm-filter-dom --quiet --routing dynamic both.tms >one.tms
    same "$(records matrix one.tms)" "1 - 10 10 0"
    ends 2 "where a failure excuses traffic" nd-branchcut --routing dynamic --restore nodes one.tms
    nd-branchcut --quiet --routing dynamic --restore links one.tms >/dev/null
    tm-filter-dom --quiet --routing static both.tms >two.tms
    same "$(optimum --routing dynamic --restore nodes two.tms)" "$(optimum --routing dynamic --restore nodes both.tms)"
    same "$(nd-branchcut --routing dynamic --restore nodes --force one.tms 2>/dev/null | result build)" no
}

@test "seeded networks of seven nodes survive any link or node at glpsol's optimum" {
    for seed in 1 2; do
        tm-gen --quiet --nodes 7 --degree 2.6 --count 2 --seed $seed --plain |
            awk '$1 != "module" || $3 == 1000' >case.tms # with one size of module glpsol is quick
        agrees_with_glpsol --restore links,nodes --routing "$( ((seed % 2)) && echo static || echo dynamic)"
    done
}

@test "seeded cases with groups, cut-off traffic and limits after a failure" {
    for seed in {1..12}; do
        # shellcheck disable=SC2046 # several words
        agrees_with_glpsol $(random_failures "$seed")
    done
}

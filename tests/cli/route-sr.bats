#!/usr/bin/env bats
# Seeded cases against brute force and the whole LP are in tests/unit/test_igp.c.
load helpers
load igp

steer() {
    route-sr --quiet --threads 1 "$@" 2>/dev/null
}

@test "one waypoint takes a pair off the full link, and a second pair makes room for it" {
    same "$(triangle | steer | records segments)" $'A B 1 C\nC B 1 A'
    triangle | steer --changes 1 >plan.tms
    same "$(result routing plan.tms) $(result steered plan.tms) $(records segments plan.tms)" "sr 1 A B 1 C"
    near "$(result congestion plan.tms)" 0.5
    near "$(result flow-bound plan.tms)" 0.375
    nd-check --quiet plan.tms >/dev/null
}

@test "split traffic meets the flow bound" {
    triangle | steer --split >plan.tms
    near "$(result congestion plan.tms)" 0.375
    same "$(result status plan.tms) $(result steered plan.tms)" "optimal 1"
    near "$(records segments plan.tms | awk '$4 == "C" { print $3 }')" 0.6875 1e-6
    nd-check --quiet plan.tms >/dev/null
}

@test "without waypoints or changes it is the IGP's routing, and not a plan to build" {
    for option in --waypoints --changes; do
        triangle | steer $option 0 >plan.tms
        same "$(result steered plan.tms) $(result congestion plan.tms) $(result build plan.tms)" "0 1.2 no"
    done
}

@test "a waypoint that has failed is skipped" {
    triangle | edit 's/^link AB A B capacity=10/link AB A B capacity=14/' |
        steer --changes 1 --restore nodes --max-utilization 0.5 --failure-utilization 1 >plan.tms
    same "$(records segments plan.tms)" "A B 1 C"
    near "$(result failure-congestion plan.tms)" 12/14
    nd-check --quiet plan.tms >/dev/null
}

@test "it steers on the metrics of a plan before it" {
    triangle | route-igp --quiet --metrics optimize --changes 1 >metrics.tms
    steer --gap 0.3 metrics.tms >plan.tms
    same "$(records metric plan.tms) $(result steered plan.tms)" "$(records metric metrics.tms) 0"
}

# meshed SEED: eight nodes and a day of traffic, with the same capacity on every link, which is 90% full at worst.
meshed() {
    tm-gen --quiet --nodes 8 --degree 3 --seed "$1" | edit '/^module/d; s/^link .*/& capacity=1 metric=1/' >unit.tms
    route-igp --quiet unit.tms 2>/dev/null | result congestion | awk '{ print $1 / 0.9 }' >capacity
    edit "s/ capacity=1 / capacity=$(cat capacity) /" <unit.tms
}

@test "a failure that nothing mends does not excuse an overload without one" {
    near "$(triangle | steer --restore nodes --changes 1 | result congestion)" 0.5
    for seed in 1 2; do
        meshed $seed | steer --restore links >plan.tms
        holds "$(result congestion plan.tms) <= 1 + 1e-7 && $(result failure-congestion plan.tms) > 1"
    done
}

@test "limits hold on a series, with two threads" {
    meshed 2 >in.tms
    for split in --plain --split; do
        route-sr --quiet --threads 2 --waypoints 1 --changes 3 $split in.tms >plan.tms
        holds "$(result congestion plan.tms) < 0.89"
        holds "$(records segments plan.tms | cut -d' ' -f1,2 | sort -u | wc -l) <= 3"
        same "$(records segments plan.tms | awk 'NF > 4')" ""
        nd-check --quiet plan.tms >/dev/null
    done
}

@test "an unknown waypoint and fractions that do not sum to 1 are refused" {
    triangle | steer >plan.tms
    gzip -dc plan.tms | sed '/^segments/s/C$/Z/' >unknown.tms
    gzip -dc plan.tms | sed '/^segments/s/1/0.5/' >half.tms
    for command in route-sr route-igp 'tm-export --table loads'; do
        # shellcheck disable=SC2086 # several words
        ends 2 "'Z'" $command unknown.tms
        # shellcheck disable=SC2086
        ends 2 'sum to 0.5' $command half.tms
    done
}

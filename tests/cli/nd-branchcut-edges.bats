#!/usr/bin/env bats
# nd-branchcut on small inputs that are hard on a search: single paths, wild prices and tiny amounts.
load helpers

# proves COST FILE OPTION...: with dynamic routing, in few search nodes, and with a plan that holds.
proves() {
    local cost=$1 file=$ROOT/tests/cases/solve/$2
    shift 2
    nd-branchcut --stats --routing dynamic --time-limit 600 "$@" "$file" >plan.tms 2>stats.txt
    same "$(result status plan.tms)" optimal
    awk -v cost="$cost" -v found="$(result cost plan.tms)" 'BEGIN { exit (cost - found)^2 > (1e-5 * cost)^2 }'
    awk '$1 == "nodes" { few = $2 < 2000 } END { exit !few }' stats.txt
    nd-check --quiet plan.tms >/dev/null
}

@test "single paths on linear capacities are proven, also after failures" {
    proves 130.078 poor.tms --capacities linear --unsplittable --setup-costs --restore links --hops 3
    proves 173.71 quit1.tms --capacities linear --unsplittable --restore links
}

@test "single paths that need thousands of modules more than split ones are proven" {
    proves 17778422909087 stall.tms --unsplittable --restore links --max-utilization 0.8 \
        --failures "$ROOT/tests/cases/solve/stall-groups.csv"
}

@test "hardware that suits split paths alone is found infeasible" {
    ends 1 infeasible nd-branchcut --routing dynamic --unsplittable --restore links --max-utilization 0.7 --hops 3 \
        --time-limit 600 --hardware "$ROOT/tests/cases/solve/slow-no-hardware.csv" "$ROOT/tests/cases/solve/slow-no.tms"
}

@test "a design that costs a millionth of the typical price is proven" {
    proves 0.001233316 dear.tms --capacities linear --setup-costs --max-utilization 0.95 --hops 2
}

@test "where free capacity suffices, nothing is bought for rounding" {
    proves 0 free.tms --capacities linear --restore links --failures "$ROOT/tests/cases/solve/free-groups.csv"
}

@test "a thousand module sizes on each link give a plan and a bound in little memory" {
    need_plain_build
    tm-gen --quiet --plain --nodes 15 --degree 3 --count 2 | awk 'BEGIN { FS = OFS = "\t" }
        $1 == "module" && $3 == 1000 { for (i = 1; i <= 1000; i++) print $1, $2, 100 + 12 * i, int($4 * (0.1 + 0.012 * i)^0.7) }
        $1 != "module"' >many.tms
    (ulimit -v 2000000 && nd-branchcut --quiet --threads 1 --gap 0.9 many.tms >plan.tms)
    awk -v bound="$(result bound plan.tms)" 'BEGIN { exit bound <= 0 }'
    nd-check --quiet plan.tms >/dev/null
}

@test "the statistics name the root's bound and what each separator and heuristic did" {
    tm-gen --quiet --nodes 8 --degree 3 --count 3 | nd-branchcut --quiet --stats --routing dynamic >plan.tms 2>stats.txt
    awk -v cost="$(result cost plan.tms)" '/^root bound/ { root = $3 } /^incumbent/ { best = $2 }
        $1 == "cut-set" { cuts = $NF } $1 == "slope" { calls = $5 }
        END { exit !(root > 0 && root <= cost && (best - cost)^2 < (1e-6 * cost)^2 && cuts > 0 && calls > 0) }' stats.txt
}

#!/usr/bin/env bats
# nd-branchcut's optima against glpsol on the compact model, and against the known answers for real data.
load helpers
load design

seeds_agree() {
    for seed in "$@"; do
        # shellcheck disable=SC2046 # the options are several words
        agrees_with_glpsol $(random_design "$seed")
    done
}

@test "seeded cases with hop limits, diversification and set-up costs" {
    seeds_agree {8,16,24,32,40} {1,9,17,25} {2,10,18,26} {3,11,19,27} {7,15,23,31}
}

@test "seeded cases with restoration, hardware and single paths" {
    seeds_agree {4,12,20,28,36,44} {5,13,21,29,37,45} {6,14,22,30,38,46}
}

@test "seeded cases with routing costs" {
    for seed in {1..8}; do
        options=$(random_design "$seed")
        awk -v OFS='\t' '$1 == "link" { $0 = $0 OFS "routing-cost=" NR % 4 / 2 } 1' case.tms >priced.tms
        mv priced.tms case.tms
        # shellcheck disable=SC2086 # several words
        agrees_with_glpsol $options --routing-costs
    done
}

@test "the LP file has the same optimum in any unit, for every solver at hand" {
    need_command glpsol
    cp "$ROOT/tests/cases/solve/bits.tms" case.tms
    for factor in 1 1e-19; do
        awk -F'\t' -v OFS='\t' -v factor=$factor '
            $1 == "module" { $3 = sprintf("%.12g", $3 * factor) }
            $1 == "matrix" { for (i = 4; i <= NF; i++) $i = sprintf("%.12g", $i * factor) } 1' case.tms >scaled.tms
        same "$(optimum --routing dynamic --write-lp model.lp scaled.tms)" 26
        same "$(glpsol_optimum model.lp)" 26
        ! command -v cbc >/dev/null || near "$(cbc model.lp solve | awk '/^Objective value/ { print $3 }')" 26
    done
}

@test "the LP file gives even a tiny demand its link" {
    printf '%s\n' "node "{A,B,C} "link ab A B" "link ac A C" "module "{ab,ac}" 10 3" "pair A "{B,C} "matrix t - 10 2e-9" | stream >case.tms
    agrees_with_glpsol --routing dynamic
    same "$(result cost plan.tms)" 6
}

@test "Abilene: the mean week at three loads, and with linear capacities" {
    need_data
    tm-import --quiet --network "$BUSYHOUR_DATA/abilene/network-11.txt" --links directed "$BUSYHOUR_DATA/abilene/week-1h.csv" >week.tms
    for case in 0.1:38 1:317 10:3130; do
        tm-normalize --quiet --load "${case%:*}" --capacity 1000 week.tms | tm-filter-dom --quiet --routing dynamic >few.tms
        same "$(optimum --routing dynamic few.tms)" "${case#*:}"
    done
    near "$(optimum --capacities linear week.tms)" 11.411022
    near "$(optimum --capacities linear --routing dynamic week.tms)" 11.274263
}

@test "Abilene: 71 modules carry the whole trace, where the peaks take 138" {
    need_data
    need_plain_build
    tm-import --quiet "$BUSYHOUR_DATA/abilene/trace-5min.csv.gz" | tm-aggregate --quiet --merge ATLAM5=ATLAng |
        tm-import --quiet --network "$BUSYHOUR_DATA/abilene/network-11.txt" --links directed >trace.tms
    same "$(optimum --routing dynamic --no-routes trace.tms)" 71
    same "$(result peak-cost plan.tms)" 138
}

@test "SNDlib: polska and france" {
    need_data
    same "$(tm-import --quiet "$BUSYHOUR_DATA/sndlib/polska.txt" | optimum)" 15717
    same "$(tm-import --quiet "$BUSYHOUR_DATA/sndlib/france.txt" | optimum)" 12400
}

@test "germany17: the ten linear cases with hop limits and diversification" {
    need_data
    head -n 5 "$BUSYHOUR_DATA/dfn/germany17-daily.csv" |
        tm-import --quiet --network "$BUSYHOUR_DATA/dfn/germany17-stm.txt" --links undirected --demands undirected >four.tms
    while read -r routing plain hops spread both; do
        set -- --capacities linear --routing "$routing" four.tms
        near "$(optimum "$@")" "$plain" 2e-7
        near "$(optimum "$@" --hops 6)" "$hops" 2e-7
        near "$(optimum "$@" --diversification 0.5)" "$spread" 2e-7
        near "$(optimum "$@" --diversification 0.5 --hops 8)" "$both" 2e-7
        ends 1 "no two disjoint paths within the hop limit of 6" nd-branchcut "$@" --diversification 0.5 --hops 6
    done <<END
dynamic 8227.9411 8227.9412 11409.3163 11409.3163
static 8335.0354 8337.6642 11763.7644 11764.0242
END
}

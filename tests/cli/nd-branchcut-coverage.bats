#!/usr/bin/env bats
# nd-branchcut --coverage: hand-worked cases, and seeded ones against brute force and glpsol.
load helpers
load design

# Two links of 10-unit modules. The second matrix is the largest, but the third is the dearest.
spikes() {
    printf '%s\n' "node "{A,B,C} "link ab A B" "link ac A C" "module ab 10 1" "module ac 10 5" "pair A "{B,C} \
        "matrix "{"1 - 10 10","2 - 50 10","3 - 10 20","4 - 5 5"} | stream
}

# more_matrices SEED COUNT: gives case.tms that many matrices, a few of them with spikes.
more_matrices() {
    awk -v OFS='\t' -v state=$(($1 * 7919 + 5)) -v count="$2" '
        function draw(n) { state = state * 16807 % 2147483647; return int(state / 7) % n }
        $1 == "pair" { pairs++ }
        $1 == "end" { for (t = 1; t <= count; t++) {
            line = "matrix" OFS "t" t OFS "-"
            for (k = 0; k < pairs; k++) line = line OFS (draw(4) ? draw(draw(6) ? 25 : 90) / 10 : 0)
            print line } }
        $1 != "matrix"' case.tms >more.tms
    mv more.tms case.tms
}

@test "the matrices that save most are left out, and listed" {
    spikes >spikes.tms
    for routing in static dynamic "igp --metrics hops"; do
        # shellcheck disable=SC2206 # several words
        options=(--routing $routing spikes.tms)
        same "$(optimum "${options[@]}" --coverage 1)" 15
        same "$(optimum "${options[@]}" --coverage 0.75)" 10
        same "$(records uncovered plan.tms) $(result coverage plan.tms)" "3 0.75"
        same "$(optimum "${options[@]}" --coverage 0.51)" 10
        same "$(optimum "${options[@]}" --coverage 0.5)" 6
        # A third matrix could go, but the same modules carry it.
        same "$(optimum "${options[@]}" --coverage 0.25)" 6
        same "$(records uncovered plan.tms | xargs)" "2 3"
    done
}

@test "a matrix that nothing can carry may be left out" {
    spikes >spikes.tms
    same "$(optimum --capacities explicit --coverage 0.5 spikes.tms)" 6
    ends 1 "no design carries even 3 of the 4 matrices" nd-branchcut --capacities explicit --coverage 0.75 spikes.tms
    printf '%s\n' "node "{A,B,C} "link ab A B" "module ab 10 1" "pair A "{B,C} "matrix "{"1 - 30 0","2 - 1 1","3 - 10 0"} | stream >island.tms
    for routing in static dynamic; do
        same "$(optimum --routing $routing --coverage 0.6 island.tms)" 3
        same "$(records uncovered plan.tms)" 2
    done
}

@test "plans with metrics, failures and coverage pass the check" {
    tm-gen --quiet --plain --nodes 6 --degree 3 --count 8 |
        awk -v OFS='\t' '$1 == "link" { $0 = $0 OFS "metric=1" } $1 == "matrix" && ++t == 3 { $4 = 9000 } 1' >case.tms
    for routing in "igp --metrics given" dynamic; do
        # shellcheck disable=SC2086 # several words
        nd-branchcut --quiet --routing $routing --coverage 0.75 --restore links --gap 0.2 case.tms >plan.tms
        nd-check --quiet plan.tms
        same "$(records uncovered plan.tms)" 3
    done
}

@test "a share outside (0, 1] and a reduced series are refused" {
    spikes >spikes.tms
    ends 2 "--coverage" nd-branchcut --coverage 0 spikes.tms
    ends 2 "--coverage" nd-branchcut --coverage 1.5 spikes.tms
    tm-filter-dom --quiet spikes.tms >few.tms
    ends 2 "its counts are lost" nd-branchcut --coverage 0.5 few.tms
    ends 2 "its counts are lost" nd-branchcut --coverage 0.5 --force few.tms
}

@test "seeded cases cost what the best choice of matrices does, under every rule" {
    for seed in {1..8}; do
        read -ra options < <(random_design "$seed")
        more_matrices "$seed" 5
        best=none
        for left_out in 1{2,3,4,5} 2{3,4,5} 3{4,5} 45; do
            cost=$(grep -v "^matrix.t[$left_out]" case.tms | nd-branchcut --quiet "${options[@]}" --no-routes 2>/dev/null | result cost) || continue
            best=$(awk -v a="$best" -v b="$cost" 'BEGIN { print a == "none" || b < a ? b : a }')
        done
        echo "seed $seed: ${options[*]}: $best"
        if [[ $best == none ]]; then
            ends 1 infeasible nd-branchcut "${options[@]}" --coverage 0.6 case.tms
        else
            near "$(optimum "${options[@]}" --coverage 0.6 case.tms)" "$best" 1e-6
        fi
    done
}

@test "seeded cases with ten matrices agree with glpsol" {
    for seed in 9 15 24 32; do
        read -ra options < <(random_design "$seed")
        more_matrices "$seed" 10
        agrees_with_glpsol "${options[@]}" --coverage 0.7
    done
}

@test "a long series on a triangle costs what trying every design finds" {
    for seed in 1 2 3; do
        printf '%s\n' "meta links undirected" "node "{A,B,C} "link "{"ab A B","bc B C","ac A C"} \
            "module "{"ab 2 3","bc 2 4","ac 2 5"} "pair "{"A B","B C","A C"} | stream >case.tms
        more_matrices $seed 300
        # On a triangle the traffic fits wherever each node's own links can take that node's.
        best=$(records matrix case.tms | awk '{ a[NR] = $3 + $5; b[NR] = $3 + $4; c[NR] = $4 + $5 } END {
            for (ab = 0; ab <= 6; ab++) for (bc = 0; bc <= 6; bc++) for (ac = 0; ac <= 6; ac++) {
                for (carried = t = 0; t++ < NR;)
                    carried += a[t] < 2.0001 * (ab + ac) + 1e-9 && b[t] < 2.0001 * (ab + bc) + 1e-9 && c[t] < 2.0001 * (bc + ac) + 1e-9
                if (carried >= 255 && (!best || 3 * ab + 4 * bc + 5 * ac < best)) best = 3 * ab + 4 * bc + 5 * ac
            }
            print best }')
        same "$(optimum --routing dynamic --coverage 0.85 case.tms)" "$best"
    done
}

@test "Abilene: all but one matrix in a thousand" {
    need_data
    need_plain_build
    tm-import --quiet "$BUSYHOUR_DATA/abilene/trace-5min.csv.gz" | tm-aggregate --quiet --merge ATLAM5=ATLAng |
        tm-import --quiet --network "$BUSYHOUR_DATA/abilene/network-11.txt" --links directed >trace.tms
    cost=$(optimum --routing dynamic --no-routes --coverage 0.999 --time-limit 600 trace.tms)
    holds "65 <= $cost && $cost <= 67"
}

#!/usr/bin/env bats
load helpers

# says TEXT...: each is in the file `info`, in which runs of spaces are one.
says() {
    for text in "$@"; do
        tr -s ' ' <info | grep -qF -- "$text" || { echo "no '$text' in:"; cat info; return 1; }
    done
}

@test "span, gaps, repeats, outliers and the busiest hour, whatever the order" {
    stream <<'END' | tm-info >info
node A
node B
pair A B
matrix 2024-01-01T05:00 - 30
matrix 2024-01-01T00:00 - 10
matrix 2024-01-01T00:00 - 0
matrix 2024-01-01T00:30 - 12
matrix 2024-01-01T01:00 - 20
matrix 2024-01-01T01:30 - 5000
matrix 2024-01-01T02:00 - 8
matrix 2024-01-01T03:00 - 9
END
    says "matrices 8" "span 2024-01-01T00:00 to 2024-01-01T05:00 (5h), most often 30min apart" "repeats 1 " \
        "gaps 2, with 4 intervals missing" "3 missing between 2024-01-01T03:00 and 2024-01-01T05:00" \
        "2024-01-01T01:30: 5000, 417 times the median" "empty 1 " "busiest hour from 2024-01-01T00:30: 16 on average" \
        "guarantee none" "plan none"
}

@test "months of different lengths are no gaps" {
    { printf '%s\n' "node A" "node B" "pair A B"; seq -f 'matrix 2023-%02g - 1' 12 | grep -v 2023-09; } | stream |
        tm-info >info
    says "gaps 1, with 1 interval missing"
}

@test "steps, guarantee, clusters and plan" {
    stream <<'END' | tm-info >info
meta relation lower
meta domination dynamic
meta baseline mine
step by-hand
node A
node B
link L A B
pair A B
matrix a 2 1
matrix b 7 1
matrix c 2 1
result status feasible
result cost 80
result bound 60
result peak-cost 100
result hops 4
equipment A card line-card 3
install L 10 2
install L 40 1 name=big
route * A B 1 L
END
    says "steps by-hand" "baseline mine" "guarantee lower:" "domination dynamic:" "clusters 2, with sizes 2 1" \
        "bound 60, a gap of 25.00%" "saving 20.0%" "hops 4" "L (A - B): 2 x 10 + 1 x 40 (big)" \
        "equipment A: 3 x line-card" "2 install, 1 route, 1 equipment"
}

@test "a network alone, and a stream with nothing in it" {
    tm-import "$SAMPLES/backbone.txt" | tm-info >info
    says "nodes 9" "links 14 bidirected" "matrices 0"
    stream </dev/null | tm-info >info
    says "nodes 0"
}

@test "a design warns of an outlier that sets its cost, even once the filter has dropped the rest" {
    tm-gen --nodes 4 --degree 2 --count 24 --plain |
        awk -F'\t' -v OFS='\t' '/^matrix.*T05/ { for (i = 4; i <= NF; i++) $i *= 500 } 1' >spike.tms
    tm-filter-dom spike.tms | tm-normalize --scale 2 >kept.tms
    same "$(records matrix kept.tms | wc -l)" 1
    for file in spike.tms kept.tms; do
        ends 0 "the cost: matrix 2024-01-01T05:00" nd-branchcut --plain --capacities linear "$file"
    done
    tm-select --drop-outliers 10 spike.tms | nd-branchcut --capacities linear >plan.tms 2>notes
    ends 1 "" grep warning notes
}

@test "the GEANT month: its gaps and the spike of 24 January are shown, and tm-select removes the spike" {
    need_data
    need_plain_build
    tm-import "$BUSYHOUR_DATA/geant/january-15min.csv.gz" >geant.tms
    tm-info geant.tms >info
    says "gaps 4, with 33 intervals missing" "outliers 1 above" " 2005-01-24T02:45: "
    tm-select --drop-outliers 10 geant.tms | tm-info >info
    says "matrices 2940" "outliers none"
}

@test "metrics, waypoints, failures and coverage are put into words" {
    stream <<'END' | tm-info >info
node A
node B
node C
link L A B capacity=10 metric=1
link M B C capacity=10 metric=1
pair A C
matrix noon - 5
matrix night - 50
result routing sr
result cost 6
result shortest-path-cost 8
result congestion 0.5
result failure-congestion 1.25
result restore links,nodes
result coverage 0.5
metric L 1
metric M 4 2
segments A C 1 B
uncovered 2
excused link:L A C
END
    says "for segment routing" "25.0% over sizing each link for its peak on shortest paths" "fullest link is at 50%" \
        "after a failure, at 125%" "failures of any one link or node" "cut off 1 pair when link L fails" \
        "coverage at least 50% of the matrices: 1 of 2 is left out" " night" \
        "new metrics M (B - C): 4 (back 2), in place of 1" "waypoints A>C: over B"
}

#!/usr/bin/env bats
load helpers

line() {
    printf '%s\n' 'meta unit Mbit/s' 'node A' 'node B' 'node C' 'link AB A B metric=1' 'link BC B C metric=1' "$@" | stream
}

# value PAIR [FILE]: its traffic in each matrix.
value() {
    tm-export --quiet --format long "${2:--}" | awk -F, -v pair="$1" '$2 ">" $3 == pair { print $4 }'
}

# distance TRUTH ESTIMATE: the summed absolute difference of two tables' last columns, over the first one's sum.
distance() {
    awk -F, 'FNR > 1 { key = $1 FS $2 FS $3; gap[key] += NR == FNR ? $NF : -$NF; if (NR == FNR) sum += $NF }
        END { for (key in gap) off += gap[key] < 0 ? -gap[key] : gap[key]; printf "%.9f", off / sum }' "$1" "$2"
}

error_of() {
    distance <(tm-export --quiet --format long truth.tms) <(tm-export --quiet --format long "$1")
}

misfit_of() {
    distance loads.csv <(tm-export --quiet --table loads "$1")
}

# Traffic that is far from the gravity model: each pair has a size of its own.
make_truth() {
    tm-gen --quiet --nodes 7 --degree 3 --metrics --count "$1" --noise 0.4 --seed "$2" --plain |
        awk -F'\t' -v OFS='\t' '$1 == "matrix" { for (i = 4; i <= NF; i++) $i *= 2 ^ (i * i % 11 / 2.5) } 1' >truth.tms
    grep -v '^matrix\|^pair' truth.tms >network.tms
    tm-export --quiet --table loads truth.tms >loads.csv
}

@test "counters that determine the matrix give it" {
    printf 'source,target,value (Gbit/s)\nA,B,0.03\nB,C,0.05\nA,*,0.03\n*,B,0.01\n*,C,0.05\nB,A,0\nC,B,0\n' >loads.csv
    line | tm-estimate --loads loads.csv >estimate.tms
    near "$(value 'A>B' estimate.tms)" 10 1e-4
    near "$(value 'A>C' estimate.tms)" 20 1e-4
    near "$(value 'B>C' estimate.tms)" 30 1e-4
    same "$(value 'C>A' estimate.tms | grep -c '[1-9]')" 0
}

@test "where they do not, the entropy is greatest" {
    # Three pairs of 1.5 fit, and are as even as can be.
    printf 'source,target,value\nA,B,3\nB,C,3\n' >loads.csv
    line | awk 'NR == 2 { print "meta\tlinks\tdirected" } 1' | tm-estimate --loads loads.csv >even.tms
    near "$(value 'A>C' even.tms)" 1.5 1e-4
    # Totals alone give the gravity model: here A>B / A>C = D>B / D>C.
    printf 'source,target,value\nA,*,10\nD,*,30\nB,*,0\nC,*,0\n*,A,0\n*,D,0\n*,B,8\n*,C,32\n' >loads.csv
    line 'node D' 'link CD C D metric=1' | tm-estimate --loads loads.csv >gravity.tms
    near "$(value 'A>B' gravity.tms)" 2 1e-4
    near "$(value 'D>C' gravity.tms)" 24 1e-4
}

@test "the estimate fits the counters, beats maximum entropy, and gains from a prior" {
    for seed in 1 2 3; do
        make_truth 120 "$seed"
        tm-estimate --loads loads.csv network.tms >best.tms
        tm-estimate --loads loads.csv --method entropy network.tms >entropy.tms
        holds "$(misfit_of best.tms) < 1e-5 && $(misfit_of entropy.tms) < 1e-5"
        holds "$(error_of best.tms) < $(error_of entropy.tms)"
    done
    tm-average --period day --slot 1d truth.tms >mean.tms
    tm-estimate --loads loads.csv --prior mean.tms network.tms >prior.tms
    holds "$(error_of prior.tms) < 0.7 * $(error_of best.tms)"
    tm-estimate --loads loads.csv --prior truth.tms network.tms >exact.tms
    holds "$(error_of exact.tms) < 1e-4"
}

@test "neither the threads nor the input's own traffic change the estimate" {
    make_truth 30 1
    cmp <(tm-estimate --loads loads.csv --threads 1 network.tms | records matrix) \
        <(tm-estimate --loads loads.csv --threads 3 truth.tms | records matrix)
}

@test "missing readings and rows out of order do little harm" {
    make_truth 48 1
    tm-estimate --loads loads.csv network.tms >whole.tms
    { head -n 1 loads.csv; awk -F, -v OFS=, 'NR > 1 && NR % 23 { if (NR % 17 == 0) $4 = "NA"; print }' loads.csv | sort -r; } >holes.csv
    tm-estimate --loads holes.csv network.tms >holes.tms 2>said
    grep -q 'readings are missing' said
    same "$(records matrix holes.tms | cut -d' ' -f1)" "$(records matrix truth.tms | cut -d' ' -f1)"
    holds "$(error_of holes.tms) < 1.1 * $(error_of whole.tms) && $(misfit_of holes.tms) < 0.01"
}

@test "a dead counter is named and overruled, and noise is shared out" {
    make_truth 24 1
    dead=$(sed 1d loads.csv | grep -v '\*' | sort -t, -k4 -n | tail -n 1 | cut -d, -f2,3)
    sed "s/,$dead,.*/,$dead,0/" loads.csv >dead.csv
    tm-estimate --quiet --loads dead.csv --misfit misfit.csv network.tms >dead.tms 2>said
    grep -q "warning: the counter ${dead/,/>} disagrees" said
    same "$(sort -t, -k6 -n misfit.csv | tail -n 1 | cut -d, -f1-5)" "$dead,,24,0"
    holds "$(misfit_of dead.tms) < 0.01"
    awk -F, -v OFS=, 'NR > 1 { $4 *= 1 + (NR * NR % 13 - 6) / 300 } 1' loads.csv >noisy.csv
    tm-estimate --loads noisy.csv network.tms >noisy.tms
    holds "$(misfit_of noisy.tms) < $(distance loads.csv noisy.csv)"
    [[ $(meta estimated noisy.tms) == "from link counters, with a misfit of 0."[1-9]* ]]
}

@test "parallel links are counted apart or together" {
    line 'link AB2 A B metric=1' 'pair A C' 'matrix x - 8' >parallel.tms
    tm-export --table loads parallel.tms >loads.csv
    near "$(tm-estimate --loads loads.csv parallel.tms | value 'A>C')" 8 1e-4
    printf 'link,direction,value\nAB2,forward,4\nBC,forward,0\n' >one.csv
    near "$(tm-estimate --loads one.csv parallel.tms | value 'A>B')" 8 1e-4
    printf 'source,target,value\nA,B,8\nB,C,0\n' >both.csv
    near "$(tm-estimate --loads both.csv parallel.tms | value 'A>B')" 8 1e-4
}

@test "--interval puts polls of different moments together" {
    printf 'time,source,target,value\n2024-01-01 09:00:07,A,B,4\n2024-01-01 09:03:00,A,B,6\n2024-01-01 09:00:09,B,C,0\n' >loads.csv
    line | tm-estimate --loads loads.csv --interval 5min >estimate.tms
    same "$(records matrix estimate.tms | cut -d' ' -f1)" 2024-01-01T09:00
    near "$(value 'A>B' estimate.tms)" 5 1e-4
}

@test "every plan says that its traffic is estimated" {
    make_truth 2 1
    tm-estimate --loads loads.csv network.tms | tm-grow --years 1 --rate 0.1 | nd-branchcut --capacities linear >plan.tms
    [[ $(result estimated plan.tms) == "from link counters"* ]]
    tm-info plan.tms | grep -q 'made for estimated traffic'
    same "$(tm-gen plan.tms | meta estimated)" ""
}

@test "bad counters are refused with the line and the cause" {
    line >network.tms
    refuses() { printf '%b' "$2" >c.csv && ends 2 "$1" tm-estimate --loads c.csv network.tms; }
    refuses "c.csv:2: the counter A>C is for a link that the network does not have" 'source,target,value\nA,C,1\n'
    refuses "c.csv:2: " 'source,target,value\nA,Z,1\n'
    refuses "c.csv:2: " 'link,direction,value\nXY,forward,1\n'
    refuses "does not have" 'source,target,link,value\nA,B,BC,1\n'
    refuses "does not agree" 'source,target,link,direction,value\nA,B,AB,backward,1\n'
    refuses "needs a direction" 'link,value\nAB,1\n'
    refuses "negative" 'source,target,value\nA,B,-1\n'
    refuses "two readings" 'source,target,value\nA,B,1\nA,B,2\n'
    refuses "no reading" 'source,target,value\nA,B,\n'
    refuses "more than one date" 'time,source,target,value\n03/04/2024,A,B,1\n'
    printf 'source,target,value\nA,B,1\n' >c.csv
    sed 's/\tmetric=1//' network.tms >bare.tms
    ends 2 "metric is missing" tm-estimate --loads c.csv bare.tms
    ends 0 "no counter sees" tm-estimate --plain --metrics hops --loads c.csv bare.tms
}

@test "a day of Abilene: the error is below that of maximum entropy" {
    need_data
    need_plain_build
    gzip -dc "$BUSYHOUR_DATA/abilene/trace-5min.csv.gz" | sed -n 1,289p |
        tm-import --unit Mbit/s --network "$BUSYHOUR_DATA/abilene/links-2003.csv" >truth.tms
    tm-export --table loads truth.tms >loads.csv
    tm-estimate --loads loads.csv truth.tms >best.tms
    tm-estimate --loads loads.csv --method entropy truth.tms >entropy.tms
    holds "$(misfit_of best.tms) < 0.001 && $(error_of best.tms) < $(error_of entropy.tms) && $(error_of entropy.tms) < 0.27"
}

#!/usr/bin/env bats
# tm-cluster, tm-ubtd, tm-lbtd, tm-etd, bh-plan and bh-study.
load helpers

# triangle LABEL,AB,BC,AC...: undirected traffic on a triangle with unit prices.
triangle() {
    {
        printf 'meta %s undirected\n' demands links
        printf 'node %s\n' A B C
        printf 'link %s\n' 'ab A B' 'bc B C' 'ac A C'
        printf 'module %s 1 1\n' ab bc ac
        printf 'pair %s\n' 'A B' 'B C' 'A C'
        printf 'matrix %s\n' "$@" | sed 's/,/ - /; s/,/ /g'
    } | stream
}

linear_cost() {
    nd-branchcut --quiet --capacities linear --no-routes "$@" 2>/dev/null | result cost
}

values() {
    records matrix | cut -d' ' -f3- | paste -sd,
}

total() {
    records matrix | awk '{ for (i = NF; i > 2; i--) sum += $i } END { printf "%.6f\n", sum }'
}

@test "clusters give membership, sizes, heads and centroids" {
    triangle a,10,1,0 b,0,1,9 c,8,2,0 d,1,1,11 e,9,0,0 >in
    for method in critac kmeans; do
        tm-cluster -k 2 --method $method in >out 2>err
        same "$(records matrix out | cut -d' ' -f2 | paste -sd' ')" "1 2 1 2 1"
        grep -q "2 clusters of 3 2" err
    done
    same "$(tm-cluster --heads out | values)" "10 2 0,1 1 11"
    same "$(tm-cluster --centroids out | values)" "9 1 0,0.5 1 10"
    same "$(tm-cluster --heads out | meta relation)" upper
    same "$(tm-cluster --centroids out | meta relation)" lower
    same "$(tm-ubtd out | values)" "10 2 0,1 1 11"
    same "$(tm-lbtd out | values)" "10 1 0,1 1 11"
}

@test "a K that cannot be gets a clear error" {
    triangle a,1,2,3 b,3,2,1 >in
    for tool in tm-cluster tm-ubtd tm-lbtd bh-study; do ends 2 "-k" $tool -k 0 in; done
    ends 2 "cannot make 3 clusters of 2" tm-cluster -k 3 in
    ends 2 "give -k" tm-cluster in
    ends 2 "is in no cluster" tm-ubtd in
    ends 2 "no form for single paths" tm-lbtd -k 1 --routing dynamic --unsplittable --method published in
}

@test "sets that disagree get a clear error" {
    triangle a,1,2,3 b,3,2,1 >two
    triangle a,1,2,3 >one
    ends 2 "disagree in size" tm-etd --lower one two
    tm-import --quiet --unit Gbit/s one >giga
    tm-import --quiet --unit Mbit/s one >mega
    ends 2 unit tm-etd --lower giga mega
    ends 2 unit tm-covers --by giga mega
    sed 's/C/Z/g' one >other
    ends 2 "node Z" tm-etd --lower other one
    tm-ubtd -k 1 two >upper
    ends 2 "is an upper set" tm-etd --lower upper one
}

@test "with K at the size of the dominant set nothing is lost" {
    triangle x,4,0,0 mean,2,2,0 y,0,4,0 >in
    for tool in tm-ubtd tm-lbtd; do
        same "$($tool -k 2 in | values)" "4 0 0,0 4 0"
        same "$($tool -k 9 --method published in | values)" "4 0 0,0 4 0"
    done
}

@test "one matrix: the envelope, or less where traffic can take detours" {
    triangle x,2,0,0 y,0,2,0 z,0,0,2 >in
    same "$(tm-ubtd -k 1 in | values)" "2 2 2"
    near "$(tm-ubtd -k 1 --routing dynamic in | total)" 3
    near "$(tm-ubtd -k 1 --routing dynamic --unsplittable in | total)" 4
    tm-ubtd -k 1 --routing dynamic --hierarchical in >one
    tm-covers --by one --routing dynamic in
}

@test "the least-sum matrix may use pairs that the series lacks" {
    { printf 'node %s\n' A B C D; printf 'pair %s\n' 'A C' 'A D' 'B C' 'B D'
      printf 'matrix %s\n' '1 - 1 0 0 0' '2 - 0 1 0 0' '3 - 0 0 1 0' '4 - 0 0 0 1'; } | stream >in
    tm-ubtd -k 1 --routing dynamic in >one
    holds "$(total <one) <= 3.000001"
    tm-covers --by one --routing dynamic in
}

@test "under static routing the excess can cost less than the gap" {
    triangle u,1,3,2 v,3,0,0 >upper
    triangle u,1,0,0 v,1,0,0 >lower
    tm-etd --lower lower upper >excess 2>err
    grep -q "only estimates" err
    same "$(values <excess)" "0 3 2,2 0 0"
    same "$(meta relation excess)" excess
    near "$(linear_cost upper)" 7
    near "$(linear_cost lower)" 1
    near "$(linear_cost excess)" 5
}

@test "lower cost <= true cost <= upper cost" {
    for seed in 1 2; do
        tm-gen --quiet --model scenarios --nodes 5 --degree 3 --count 12 --seed $seed | tm-aggregate --quiet --cutoff 30 >half
        tm-select --quiet --to 2 half | tm-normalize --quiet --scale $seed | tm-export --quiet | tm-import --quiet half - >in
        for routing in --routing={static,dynamic}; do
            true=$(linear_cost "$routing" in)
            for method in --method={best,published}; do
                holds "$(tm-lbtd -k 2 "$routing" "$method" in | linear_cost "$routing") <= $true * 1.000001"
                holds "$(tm-ubtd -k 2 "$routing" "$method" in | linear_cost "$routing") >= $true * 0.999999"
            done
        done
    done
}

@test "the same bytes with any number of threads" {
    tm-gen --quiet --nodes 5 --degree 3 --count 30 --noise 0.4 >in
    for routing in static dynamic; do
        cmp <(tm-ubtd -k 3 --routing $routing --threads 1 in) <(tm-ubtd -k 3 --routing $routing --threads 2 in)
    done
}

@test "the real week: the least sum, and the gaps" {
    need_data
    need_plain_build
    tm-import --quiet "$BUSYHOUR_DATA/abilene/week-1h.csv" >bare
    near "$(tm-ubtd -k 1 --routing dynamic bare | total)" 4720.921 2e-7
    tm-import --quiet --network "$BUSYHOUR_DATA/abilene/network-11.txt" --links directed bare >week
    holds "$(tm-lbtd -k 5 week | linear_cost) >= 0.93 * $(tm-ubtd -k 5 week | linear_cost)"
}

@test "bh-study prints the same table with parallel and without, and plots it" {
    triangle x,2,0,0 y,0,2,0 z,0,0,2 >in
    bh-study -k 3,1 --capacities linear --report study.html in >table
    grep -q '<svg' study.html
    grep -q '^# under static routing excess-gap is an estimate' table
    same "$(sed -n '/^k/p' table | tr '\t' ' ')" "k upper lower gap excess-gap rerouting-saving routing"
    same "$(awk '$1 == 1 { printf "%.2f %.2f %.2f %s\n", $2, $3, $4, $7 }' table | paste -sd,)" \
        "6.00 2.00 0.67 static,3.00 2.00 0.33 dynamic"
    same "$(awk '$1 == 3 { print $4 + 0, $5 + 0 }' table | paste -sd,)" "0 0,0 0"
    mkdir fake
    printf '#!/bin/sh\nexit 1\n' >fake/parallel
    chmod +x fake/parallel
    PATH=$PWD/fake:$PATH bh-study -k 1,3 --capacities linear <in | cmp - table
}

@test "a failing stage fails the pipeline" {
    tm-gen --quiet --nodes 4 --count 6 >bare
    run hushed bh-study -k 1,2 --report study.html bare
    [[ $status != 0 && -z $output && -z $(find . -name 'study.html*') ]]
    run hushed bh-plan --report plan.html bare
    [[ $status != 0 && -z $output && -z $(find . -name 'plan.html*') ]]
    # shellcheck disable=SC2016 # it must stay text
    ends 2 "is not" bh-study -k '$(touch x)' bare
    [[ ! -e x ]]
}

@test "bh-plan goes from a trace to a checked plan" {
    # shellcheck disable=SC2016 # it must stay text
    trace='my $(touch x) trace.csv'
    tm-gen --quiet --nodes 4 --degree 3 --count 48 >week
    tm-export --quiet week >"$trace"
    bh-plan --network week --period day --slot 6h --routing dynamic --report plan.html "$trace" >plan
    [[ ! -e x && -s plan.html ]]
    same "$(result build plan)" yes
    tm-average --period day --slot 6h week >mean
    near "$(result cost plan)" "$(nd-branchcut --routing dynamic mean | result cost)"
    same "$(bh-plan --routing dynamic --hops 2 -k 2 mean | meta domination)" static
}

@test "tm-ubtd puts no rounding errors on pairs, for which a design would buy a module" {
    tm-ubtd -k 1 --routing dynamic "$ROOT/tests/cases/solve/speck2.tms" >upper.tms
    records matrix upper.tms | awk '{ for (i = 3; i <= NF; i++) if ($i > 0 && $i < 1e-9) exit 1 }'
    [ "$(nd-branchcut --routing dynamic upper.tms | records result | grep '^cost ')" = "cost 13" ]
}

@test "the reducing tools warn of options that have no effect" {
    tm-gen --nodes 4 --count 6 >in.tms
    for command in 'tm-filter-dom --gap 0.1' 'tm-filter-dom --seed 2' 'tm-filter-dom --unsplittable' \
        'tm-ubtd -k 2 --hierarchical' 'tm-lbtd -k 2 --seed 2' 'tm-cluster -k 2 --seed 2' \
        'tm-covers --by in.tms --gap 0.1'; do
        $command --quiet in.tms 2>messages >/dev/null
        grep -q 'has no effect' messages
    done
    tm-filter-dom --quiet --order random --seed 2 in.tms 2>messages >/dev/null
    tm-ubtd --quiet -k 2 --seed 2 in.tms 2>>messages >/dev/null
    [ ! -s messages ]
}

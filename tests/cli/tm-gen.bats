#!/usr/bin/env bats
load helpers

@test "daily: a fifth of the pairs are doubled, and all follow the published activity" {
    tm-gen --model daily --nodes 5 --noise 0 | records matrix >rows
    awk '{ t = 2 * NR; activity = t <= 6 ? 0.1 : 1 - 0.9 * cos((t - 6) / 18 * atan2(0, -1))^10; sum = 0
           for (i = 3; i <= NF; i++) { base = int($i / activity + 0.5); sum += base
                                       wrong += base > 2 || ($i / activity / base - 1)^2 > 1e-10 }
           wrong += NF != 22 || sum != 24 || $1 != sprintf("2024-01-01T%02d:00", t - 2) }
         END { exit wrong || NR != 12 }' rows
    tm-gen --model daily --nodes 30 --noise 0.5 | records matrix | sed -n 1p | tr ' ' '\n' | tail -n +3 |
        LC_ALL=C sort -g >night
    holds "$(head -n 1 night) >= 0.05 && $(head -n 1 night) < 0.052"
    holds "$(tail -n 1 night) <= 0.3 && $(tail -n 1 night) > 0.29"
}

@test "scenarios: the input's peaks, times U(0.5, 1.5) a scenario and U(0.2, 1.2) a demand" {
    printf '%s\n' "node A" "node B" "node C" "pair A B" "pair B A" "matrix 1 - 10 1" "matrix 2 - 1 10" | stream |
        tm-gen --model scenarios --count 20000 | records matrix >rows
    read -r mean product others wrong < <(awk '{ a += $3; ab += $3 * $4; others += $5 + $6 + $7 + $8
        wrong += $3 < 1 || $3 > 18 || $3 > 6.001 * $4 } END { print a / NR, ab / NR, others, wrong }' rows)
    near "$mean" 7 0.01
    near "$product" "49 * 13 / 12" 0.02
    same "$others $wrong" "0 0"
}

# busiest COLUMN: the hour at which that column of the stream peaks.
busiest() {
    records matrix | awk -v i="$1" '$(i + 2) > most { most = $(i + 2); hour = NR - 1 } END { print hour }'
}

@test "gravity: traffic follows the weights, and each node's own time" {
    city() {
        printf '%s\n' "node A x=$1 y=0 weight=1" "node B x=$(($1 + 1)) y=0 weight=2" "node C x=$1 y=9 weight=0" |
            stream | tm-gen --count 24 --noise 0 --start 2024-01-03
    }
    holds "($(city -90 | busiest 1) - $(city 0 | busiest 1) + 24) % 24 == 6"
    same "$(city 0 | records matrix | cut -d ' ' -f 4,6- | sort -u)" "0 0 0 0"
}

@test "gravity: the pairs do not peak together, even without coordinates" {
    seq -f 'node %g' 8 | stream | tm-gen --noise 0 | tm-info >info
    holds "$(sed -n 's/.* in sum, \(.*\) times.*/\1/p' info) > 1.2"
}

@test "gravity keeps the network, needs no coordinates, and spares nodes without links" {
    printf '%s\n' "meta unit Gbit/s" "meta relation lower" "node A" "node B" "node C" "link L A B" "pair B A hops=2" \
        "matrix t - 0" | stream | tm-gen --count 1 >out.tms
    same "$(records link out.tms) $(meta unit out.tms)$(meta relation out.tms)" "L A B Gbit/s"
    same "$(records pair out.tms | head -n 2 | xargs)" "B A hops=2 A B"
    [[ $(records matrix out.tms) == "2024-01-01T00:00 - "[1-9]*" "[1-9]*" 0 0 0 0" ]]
}

@test "the seed decides the traffic" {
    for model in daily scenarios gravity; do
        tm-gen --model "$model" --nodes 4 --seed 7 | records matrix >first
        tm-gen --model "$model" --nodes 4 --seed 7 | records matrix | cmp - first
        ends 1 "" cmp first <(tm-gen --model "$model" --nodes 4 --seed 8 | records matrix)
    done
}

@test "--degree makes a network in which every pair has two disjoint paths" {
    same "$(tm-gen --nodes 10 --degree 3 --count 1 | records link | wc -l)" 15
    same "$(tm-gen --nodes 2 --degree 9 --count 1 | records link | wc -l)" 1
    tm-gen --nodes 7 --degree 2 --count 1 | nd-branchcut --capacities linear --diversification 0.5 | nd-check
}

@test "the sample week is what its README says" {
    tm-import "$SAMPLES/backbone.txt" | tm-gen --model gravity --count 168 --demand 8000 --noise 0.3 --seed 1 |
        tm-export --format wide | cmp - "$SAMPLES/week.csv"
}

@test "tm-gen refuses what it cannot do" {
    ends 2 "at least 2" tm-gen --nodes 1
    ends 2 "at least 1" tm-gen --nodes 3 --count 0
    ends 2 "not both" tm-gen --nodes 3 some.tms
    ends 2 "needs two nodes" tm-gen <(echo "node A" | stream)
    ends 2 "more pairs than the limit" tm-gen <(seq -f 'node %g' 1001 | stream)
    ends 2 "not a length of time" tm-gen --nodes 3 --step 15
    ends 2 "year 9999" tm-gen --nodes 3 --step 52w --count 9000
}

@test "no traffic between components, against one-way links, or at a junction" {
    busy() { tm-gen --count 1 | tm-export --format long | awk -F, 'NR > 1 && $4 > 0 { print $2 $3 }' | xargs; }
    nodes=('node A' 'node B' 'node C')
    same "$(printf '%s\n' "${nodes[@]}" 'node D' 'link 1 A B' 'link 2 C D' | stream | busy)" "AB BA CD DC"
    same "$(printf '%s\n' 'meta links directed' "${nodes[@]}" 'link 1 A B' 'link 2 B C' | stream | busy)" "AB AC BC"
    same "$(printf '%s\n' 'node A' 'node B' 'node J junction=yes' 'link 1 A J' 'link 2 J B' | stream | busy)" "AB BA"
}

@test "a network with metrics and installed capacity" {
    tm-gen --nodes 5 --degree 3 --metrics --capacity 2000 --count 1 >made.tms
    same "$(records link made.tms | grep -c ' capacity=2000 metric=[1-9]')" 8
    ends 2 "needs --nodes and --degree" tm-gen --nodes 5 --metrics
}

@test "--least-factor narrows the draws of a scenario's demands" {
    spread() { tm-gen --nodes 2 --model scenarios "$@" | records matrix | awk '{ print $3 / $4 }' | sort -n | sed -n '1p;$p' | xargs; }
    read -r least most < <(spread --least-factor 1)
    holds "$most / $least > 1.1 && $most / $least <= 1.44"
    read -r least most < <(spread)
    holds "$most / $least > 4"
}

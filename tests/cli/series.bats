#!/usr/bin/env bats
# tm-normalize, tm-aggregate, tm-select and tm-average, and what each does to a guarantee.
load helpers

# triangle [RELATION DOMINATION]: two clustered matrices on three nodes, with a network and a plan.
triangle() {
    stream <<END
meta unit Mbit/s
${1:+meta relation $1
meta domination $2}
meta links undirected
node A x=1 y=2
node B x=3 y=4
node C
node spare
link AB A B capacity=155.52 routing-cost=2
link AC A C
link BC B C
module AC 2500 7
pair A B${1:+ peak=8}
pair A C hops=3
pair B C hops=2 diversification=0.5
pair C A${1:+ peak=6}
matrix 2024-01-01T00:00 1 1 2 3 4
matrix 2024-01-01T01:00 2 8 0 7 5
result cost 7
END
}

# after RELATION DOMINATION COMMAND...: the claim that the command leaves.
after() {
    triangle "$1" "$2" | "${@:3}" --plain |
        awk '{ print >"after.tms" } $2 == "relation" { printf "%s ", $3 } $2 == "domination" { print $3 }'
}

# one LABEL=VALUE...: a series of one pair. An underscore stands for a space.
one() {
    { printf '%s\n' "node A" "node B" "pair A B"; printf 'matrix %s\n' "${@/=/ - }"; } | stream | tr _ ' '
}

matrices() {
    gzip -dcf "$@" | awk '$1 == "matrix" { $1 = ""; sub(/ - /, "="); all = all $0 } END { print substr(all, 2) }'
}

@test "--load makes the largest total n (n - 1) x load x capacity, for the nodes of the traffic" {
    triangle | tm-normalize --load 0.5 --capacity 20 >out.tms
    same "$(matrices out.tms)" "2024-01-01T00:00 1 3 6 9 12 2024-01-01T01:00 2 24 0 21 15"
    same "$(records module out.tms)$(records result out.tms)" "AC 2500 7"
    same "$(meta baseline out.tms)" "scaled to load 0.5 at capacity 20"
    same "$(one t=0 | tm-normalize --load 1 --capacity 1 | matrices)" "t=0"
}

@test "--unit converts traffic, peaks, capacities and routing costs, and back again" {
    triangle upper static >in.tms
    tm-normalize --unit Gbps in.tms >out.tms
    same "$(meta unit out.tms) $(meta relation out.tms)$(meta baseline out.tms)" "Gbit/s upper"
    same "$(records link out.tms | head -n 1) $(records module out.tms)" \
        "AB A B capacity=0.15552 routing-cost=2000 AC 2.5 7"
    same "$(records pair out.tms | head -n 1)" "A B peak=0.008"
    same "$(tm-normalize --unit Mbit/s out.tms | matrices)" "$(matrices in.tms)"
    same "$(tm-normalize --unit MB/s in.tms | records module)" "AC 312.5 7"
    same "$(tm-normalize --unit Mbps in.tms | result cost)" 7
}

@test "tm-normalize refuses what it cannot do" {
    triangle >in.tms
    ends 2 "nothing to do" tm-normalize in.tms
    ends 2 "go together" tm-normalize --load 1 in.tms
    ends 2 "not both" tm-normalize --load 1 --capacity 1 --scale 2 in.tms
    ends 2 "above 0" tm-normalize --scale 0 in.tms
    ends 2 "'Erlang' is not a rate" tm-normalize --unit Erlang in.tms
    ends 2 "names no unit" tm-normalize --unit Gbit/s <(one t=1)
    ends 2 "outside the limits" tm-normalize --scale 1e100 in.tms
}

@test "--merge adds traffic, moves links and keeps the stricter limits" {
    triangle upper static | tm-aggregate --merge A=B >out.tms
    same "$(records node out.tms | xargs)" "B x=3 y=4 C spare"
    same "$(records link out.tms | xargs) $(records module out.tms)" "AC B C BC B C AC 2500 7"
    same "$(records pair out.tms | xargs)" "B C hops=2 diversification=0.5 C B peak=6"
    same "$(matrices out.tms)$(records result out.tms)" "2024-01-01T00:00 1 5 4 2024-01-01T01:00 2 7 5"
}

@test "merges chain in any order, may give a new name, and may leave no pair" {
    same "$(triangle | tm-aggregate --merge B=x=y --merge A=B | tm-aggregate --merge x=y=z | records node | xargs)" \
        "z x=1 y=2 C spare"
    triangle | tm-aggregate --merge A=C --merge B=C | tm-normalize --scale 2 | tm-average | tm-info | grep "pairs  *0"
}

@test "--undirected adds both directions, and the cutoff comes after" {
    triangle | tm-aggregate --undirected --cutoff 5 >out.tms
    same "$(meta demands out.tms) $(records pair out.tms | cut -c 1-3 | xargs)" "undirected A B A C B C"
    same "$(matrices out.tms)" "2024-01-01T00:00 1 0 6 0 2024-01-01T01:00 2 8 5 7"
    same "$(meta baseline out.tms)" "demands below 5 cut off"
}

@test "tm-aggregate refuses what it cannot do" {
    triangle >in.tms
    ends 2 "no node 'D'" tm-aggregate --merge D=A in.tms
    ends 2 "OLD=NEW" tm-aggregate --merge A in.tms
    ends 2 "is empty" tm-aggregate --merge A= in.tms
    ends 2 "circle" tm-aggregate --merge A=B --merge B=A in.tms
    ends 2 "both B and C" tm-aggregate --merge A=B --merge A=C in.tms
    ends 2 "need undirected links" tm-aggregate --undirected <(grep -v undirected in.tms)
}

@test "a range is inclusive, by time, label or position" {
    one 2024-01-02T23:59=1 2024-01-01T12:00=2 2024-01-03T00:30+01:00=3 2024-01-03=4 >in.tms
    same "$(tm-select --from 2024-01-02 --to 2024-01-02 in.tms | matrices)" "2024-01-02T23:59=1 2024-01-03T00:30+01:00=3"
    same "$(tm-select --to 2024-01-01T12:00 in.tms | matrices)" "2024-01-01T12:00=2"
    same "$(tm-select --from 4 in.tms | meta baseline)" "the matrices from 4"
    same "$(one a=1 b=2 c=3 d=4 | tm-select --from b --to 3 | matrices)" "b=2 c=3"
    same "$(one Mon_08:00=1 Fri_23:00=2 Sat_00:00=3 | tm-select --from Tue --to Fri | matrices)" "Fri 23:00=2"
    same "$(one 01:00=1 12:00=2 23:00=3 | tm-select --from 22:00 --to 06:00 | matrices)" "01:00=1 23:00=3"
    same "$(triangle | tm-select --from 2 | matrices)" "2024-01-01T01:00 1 8 0 7 5"
    ends 2 "runs from 2024-01-01T12:00 to 2024-01-03" tm-select --from 2025-01 in.tms
    ends 2 "'2/1/2024' is not a time" tm-select --from 2/1/2024 in.tms
}

@test "an outlier is above the factor times the median of the range, empty matrices aside" {
    one a=0 b=0 c=0 d=0 e=10 f=12 g=36 h=37 i=9 >in.tms
    same "$(tm-select --drop-outliers 3 in.tms | matrices)" "a=0 b=0 c=0 d=0 e=10 f=12 g=36 i=9"
    same "$(tm-select --drop-outliers 3 --from f --to h in.tms | matrices)" "f=12 g=36 h=37"
    same "$(one a=1 b=1000 | tm-select --drop-outliers 10 | matrices)" "a=1"
    same "$(one a=0 | tm-select --drop-outliers 10 | matrices)" "a=0"
}

@test "the typical week starts on Monday, and a missing interval is not a zero" {
    one 2024-01-07T23:59=1 2024-01-01T00:00=2 2024-01-08T00:30=4 2024-01-15T00:59=9 1969-12-31T05:00=7 >in.tms
    same "$(tm-average in.tms | matrices)" "Mon 00:00=5 Wed 05:00=7 Sun 23:00=1"
    same "$(tm-average --stat max --period day --slot 12h in.tms | matrices)" "00:00=9 12:00=1"
    same "$(tm-average --utc-offset -1 --slot 1d in.tms | matrices)" "Wed 00:00=7 Sun 00:00=4"
    same "$(tm-average in.tms | tm-average --period day --slot 6h | matrices)" "00:00=6 18:00=1"
    same "$(tm-average in.tms | meta baseline)" "mean week in slots of 1h"
    ends 0 "165 of the 168 slots have no matrix" tm-average --plain in.tms
    ends 2 "does not divide a day" tm-average --period day --slot 7h in.tms
    ends 2 "matrix 1: the label 'a' is not a time" tm-average <(one a=1)
    ends 2 "has no day" tm-average <(one 10:00=1)
}

@test "the 95th percentile is the value of nearest rank" {
    for count in 1 19 20 300; do
        tm-gen --nodes 2 --count "$count" >in.tms
        same "$(tm-average --period day --slot 1d --stat p95 in.tms | records matrix | cut -d ' ' -f 4)" \
            "$(records matrix in.tms | cut -d ' ' -f 4 | LC_ALL=C sort -g | sed -n "$(((95 * count + 99) / 100))p")"
    done
}

@test "a claim survives a step only where it provably does" {
    same "$(after lower dynamic tm-normalize --scale 2)" "lower dynamic"
    same "$(records pair after.tms | head -n 1)" "A B peak=16"
    same "$(after equivalent dynamic tm-normalize --load 1 --capacity 1)" "equivalent dynamic"
    same "$(after upper static tm-normalize --load 1 --capacity 1)" "approximate static"
    same "$(records pair after.tms | head -n 1)" "A B"
    same "$(after upper dynamic tm-aggregate --merge A=B)" "upper dynamic"
    same "$(after upper dynamic-unsplittable tm-aggregate --undirected)" "upper dynamic"
    same "$(after upper dynamic-unsplittable tm-aggregate --merge A=D)" "upper dynamic-unsplittable"
    same "$(after equivalent entrywise tm-aggregate --cutoff 7)" "equivalent entrywise"
    same "$(records pair after.tms | tail -n 1)" "C A peak=0"
    same "$(after equivalent static tm-aggregate --cutoff 7)" "approximate static"
    same "$(after excess entrywise tm-aggregate --cutoff 7)" "approximate entrywise"
    same "$(after equivalent entrywise tm-select --to 1)" "approximate entrywise"
    same "$(after equivalent static tm-select --to 2) $(result cost after.tms)" "equivalent static 7"
    same "$(after equivalent entrywise tm-average --stat max)" "approximate entrywise"
}

@test "where a claim survives, the step on the reduced series covers the step on the whole" {
    need_plain_build
    for model in scenarios gravity; do
        tm-gen --model "$model" --nodes 5 --count 40 >all.tms
        for routing in static dynamic; do
            tm-filter-dom --routing "$routing" all.tms >kept.tms
            for step in "tm-aggregate --merge n1=n2" "tm-aggregate --undirected" "tm-normalize --load 1 --capacity 7"; do
                $step kept.tms >stepped.tms
                same "$(meta relation stepped.tms)" equivalent
                $step all.tms | tm-covers --routing "$routing" --by stepped.tms
            done
        done
    done
}

@test "the mean week of the Abilene trace is the published one, to ten digits" {
    need_data
    need_plain_build
    tm-import "$BUSYHOUR_DATA/abilene/trace-5min.csv.gz" | tm-aggregate --merge ATLAM5=ATLAng >trace.tms
    for slot in 1h 15min; do
        tm-average --slot "$slot" trace.tms | tm-export --format wide >mean.csv
        awk -F, 'FNR == 1 { for (i = 2; i <= NF; i++) pair[i] = $i; next }
                 NR == FNR { for (i = 2; i <= NF; i++) { value[$1, pair[i]] = $i; left++ } next }
                 { for (i = 2; i <= NF; i++) left -= (value[$1, pair[i]] - $i)^2 <= (6e-10 * $i)^2; seen = 1 }
                 END { exit left || !seen }' "$BUSYHOUR_DATA/abilene/week-$slot.csv" mean.csv
    done
}

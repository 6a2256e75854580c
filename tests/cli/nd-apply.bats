#!/usr/bin/env bats
# nd-apply and nd-stage.
load helpers

# one_link TRAFFIC [KEY...]
one_link() {
    printf '%s\n' 'node A' 'node B' "link L A B${2:+ ${*:2}}" 'module L 10 3' 'module L 40 8' 'module L 100 15' 'pair A B' \
        "matrix now - $1" | stream
}

@test "purchases become installed capacity, and the next design pays only for more" {
    one_link 50 capacity=5 capacity-cost=2 setup-cost=7 | nd-branchcut --setup-costs >plan.tms
    same "$(result cost plan.tms)" 20
    nd-apply plan.tms >built.tms
    same "$(records link built.tms)" "L A B capacity=55 capacity-cost=2"
    same "$(records result built.tms)$(records install built.tms)$(records route built.tms)" ""
    same "$(nd-branchcut --setup-costs built.tms | result cost)" 2
    same "$(tm-normalize --scale 1.2 built.tms | nd-branchcut --setup-costs | result cost)" 5
    ends 2 "no plan to apply" nd-apply built.tms
}

@test "with explicit capacities a larger module replaces the one that a link has" {
    one_link 8 | nd-branchcut --capacities explicit | nd-apply >built.tms
    same "$(records module built.tms | xargs)" "L 30 8 name=upgrade to 40 L 90 15 name=upgrade to 100"
    tm-normalize --scale 4 built.tms | nd-branchcut --capacities explicit | nd-apply >again.tms
    same "$(records link again.tms) $(records module again.tms)" "L A B capacity=40 L 60 15 name=upgrade to 100"
    tm-normalize --scale 3.2 again.tms >beyond.tms
    ends 1 "" nd-branchcut --capacities explicit beyond.tms
}

@test "a plan's metrics become today's, and a link outside the IGP draws no traffic" {
    stream >plan.tms <<'END'
node A
node B
node C
link AB A B capacity=10 metric=1
link BC B C capacity=10 metric=1 metric-back=4
link AC A C capacity=10 metric=1
link later A C metric=7
pair A C
matrix now - 5
result routing sr
metric AB 2 3
metric BC 5
segments A C 1 B
END
    nd-apply plan.tms >built.tms 2>said
    same "$(records link built.tms | cut -d' ' -f1,4- | xargs)" \
        "AB capacity=10 metric=2 metric-back=3 BC capacity=10 metric=5 AC capacity=10 metric=65535 later metric=7"
    grep -q 'leaves link AC out of the IGP' said
    grep -q 'holds no waypoints' said
    tm-export --table loads built.tms | grep -q ',B,C,.*,5$'
}

@test "the room that is left in a node's equipment is free in the next design" {
    cat >hardware.csv <<'END'
kind,name,cost,capacity,slots,ports
node,box,100,60,2,
card,twin,20,,1,10GE:2
link,wave,1,10,,10GE
END
    one_link 10 | nd-branchcut --hardware hardware.csv >plan.tms
    same "$(result cost plan.tms)" 241
    nd-apply plan.tms >built.tms
    same "$(records node built.tms | head -n 1)" "A spare-capacity=50 spare-slots=1 spare-cards=twin:1 spare-ports=10GE:1"
    for step in "2 1" "4 43" "5 284"; do
        tm-normalize --scale "${step% *}" built.tms | nd-branchcut --hardware hardware.csv >next.tms
        same "$(result cost next.tms)" "${step#* }"
        nd-check next.tms
    done
    tm-normalize --scale 3 built.tms | nd-branchcut --hardware hardware.csv | nd-apply >full.tms
    same "$(records node full.tms | head -n 1)" "A spare-capacity=30 spare-slots=0 spare-cards=none spare-ports=10GE:1"
}

@test "nd-stage keeps a design within a later plan" {
    one_link 150 | nd-branchcut >later.tms
    same "$(result cost later.tms)" 26
    one_link 20 | nd-stage --offer later.tms >offer.tms
    same "$(records module offer.tms | cut -d' ' -f2,3 | sort -n | xargs)" "10 3 40 8 50 11 100 15 110 18 140 23 150 26"
    nd-branchcut --capacities explicit offer.tms | nd-stage --restate later.tms >plan.tms
    same "$(records install plan.tms) $(result cost plan.tms) $(result capacities plan.tms)" "L 40 1 8 modular"
    same "$(records module plan.tms)" "$(records module later.tms)"
    nd-check plan.tms
}

@test "nd-stage refuses what does not belong together" {
    one_link 150 | nd-branchcut >later.tms
    one_link 20 capacity=1 >other.tms
    ends 2 "another network" nd-stage --offer later.tms other.tms
    ends 2 "later stream has no plan" nd-stage --offer other.tms other.tms
    ends 2 "does not buy one part" nd-stage --restate later.tms later.tms
    ends 2 "either --offer or --restate" nd-stage later.tms
}

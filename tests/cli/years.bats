#!/usr/bin/env bats
# bh-years and bh-backtest.
load helpers

# one_link KEYS MATRIX...: modules of 10 at 4, and of 40 at 9.
one_link() {
    printf '%s\n' 'node A' 'node B' "link L A B$1" 'module L 10 4' 'module L 40 9' 'pair A B' "${@:2}" | stream
}

# rows KIND FIELDS: those fields of the table's rows of that kind, on one line.
rows() {
    awk -F'\t' -v kind="$1" '$4 == kind' table | cut -f "$2" | xargs
}

present() {
    awk -F'\t' -v kind="$1" '$1 == "all" && $4 == kind { print $9 }' table
}

@test "the backward plan wins where small modules would be wasted" {
    # The traffic is 10, 20 and 40. Forward buys 10, 10 and two more; backward buys 40 at once.
    one_link ' capacity-cost=100' 'matrix 2024-08-31T12:00 - 5' >today.tms
    bh-years --rate 1 --lead-time 6mo today.tms >table
    same "$(present forward) $(present backward) $(present bound) $(present total)" "16 9 9 9"
    same "$(rows module 1-3,5-8)" "Y1 2024-08-31 2024-02-29 L 40 1 9"
    same "$(rows total 1,8)" "Y1 9 Y2 0 Y3 0 all 9"
}

@test "a high discount rate favours the forward plan, and the bound holds" {
    one_link '' 'matrix now - 5' >today.tms
    bh-years --rate 1 --discount 100% --lead-time 3 today.tms >table
    same "$(present forward) $(present backward) $(present total)" "8 9 8"
    same "$(rows module 1-3,7-9)" "Y1 month 0 month -3 1 4 4 Y2 month 12 month 9 1 4 2 Y3 month 24 month 21 2 8 2"
    # Alone, the years cost 4, 8 and 9, with the weights 1/2, 1/4 and 1/4.
    same "$(present bound)" 6.25
}

@test "quarters, order dates, and set-up costs that are paid once" {
    one_link ' setup-cost=50' 'matrix now - 8' >today.tms
    bh-years --years 1 --step quarter --rate 1 --start 2024-12-01 --lead-time 10w --setup-costs today.tms >table
    same "$(rows module 1-3,6,7)" "Y1Q1 2024-12-01 2024-09-22 10 1 Y1Q2 2025-03-01 2024-12-21 10 1"
    same "$(rows setup 1,8) $(present total)" "Y1Q1 50 58"
}

@test "traffic that shrinks is carried from the first day" {
    one_link '' 'matrix now - 20' >today.tms
    bh-years --rate -0.5 today.tms >table
    same "$(rows total 8) $(present bound)" "8 0 0 8 8"
}

@test "under each rule the saved plans hold, grow from year to year, and add up to the table" {
    need_plain_build
    tm-gen --nodes 4 --degree 2.5 --count 3 --demand 900 --metrics --plain | sed '/^link/s/$/\trouting-cost=0.5/' >today.tms
    printf 'kind,name,cost,capacity,slots,ports\nnode,box,900,40000,4,\ncard,twin,200,,1,P:2\nlink,small,500,1000,,P\nlink,large,1300,4000,,P\n' >hardware.csv
    for rules in "--restore links" "--capacities explicit" "--capacities linear" "--hardware hardware.csv" \
        "--routing dynamic --routing-costs --max-utilization 0.8" "--coverage 0.6" \
        "--routing igp --metrics given --restore links"; do
        read -ra words <<<"$rules"
        bh-years --years 2 --rate 0.8 --discount 0.1 --threads 1 --gap 0.02 --plans plans "${words[@]}" today.tms >table
        holds "$(present bound) > 0 && $(present bound) <= $(present total) * 1.0000001"
        holds "$(present total) <= $(present forward) && $(present total) <= $(present backward)"
        spent=$(result cost plans/Y2.tms)
        ! grep -q 'those of the forward' table || spent="$spent + $(result cost plans/Y1.tms)"
        grep -q 'those of the forward' table || spent="$spent + 0$(rows routing 8 | cut -d' ' -f1)"
        near "$(rows total 8 | cut -d' ' -f3)" "$spent"
        tm-grow --years 2 --rate 0.8 today.tms >last.tms
        nd-check --traffic last.tms plans/Y2.tms
        paste <(nd-apply plans/Y1.tms | records link) <(nd-apply plans/Y2.tms | records link) |
            awk -F'\t' 'function size(text) { return sub(/.* capacity=/, "", text) ? text + 0 : 0 } size($1) > size($2) { exit 1 }'
    done
}

@test "bh-years names the year that has no plan, and refuses bad options" {
    one_link '' 'matrix now - 15' >today.tms
    ends 1 "the design for Y2 failed" bh-years --rate 1 --capacities explicit today.tms
    [[ $output != *period* ]]
    ends 2 "must be above -1" bh-years --rate -1 today.tms
    ends 2 "--coverage" bh-years --rate 1 --coverage 1.5 today.tms
    ends 2 "give the growth" bh-years today.tms
    ends 2 "--discount" bh-years --rate 1 --discount -0.1 today.tms
    ends 2 "no 2025-02-29" bh-years --rate 1 --start 2025-02-29 today.tms
    ends 2 "--lead-time" bh-years --rate 1 --lead-time soon today.tms
    run bh-years --rate 0.1 --allow-cut-off today.tms
    same "$(grep -c 'has no effect' <<<"$output")" 1
}

trace() {
    one_link '' 'matrix 2024-01-01 - 5' 'matrix 2024-01-02 - 10' 'matrix 2024-01-03 - 9' 'matrix 2024-01-04 - 12' \
        'matrix 2024-01-05 - 19' 'matrix 2024-01-06 - 30'
}

@test "bh-backtest counts the later matrices that each headroom fails" {
    trace >trace.tms
    for routing in static dynamic; do
        bh-backtest --headroom 2,0,0.5 --routing "$routing" trace.tms >table
        same "$(grep -v '^#' table | sed 1d | xargs)" \
            "0 4 4 3 3 1.000000 3.000000 0.5 8 8 3 1 0.333333 1.500000 2 9 9 3 0 0.000000 0.750000"
    done
    bh-backtest --headroom 0,9 --split 2024-01-04 --capacities explicit trace.tms >table
    same "$(grep -v '^#' table | sed 1d | xargs)" "0 9 9 2 0 0.000000 0.750000 9 - - - - - -"
    grep -q '^# They are checked on the 2 matrices from 2024-01-05 to 2024-01-06' table
}

@test "bh-backtest refuses a reduced series and a split that leaves nothing" {
    trace >trace.tms
    tm-filter-dom trace.tms >few.tms
    ends 2 "was reduced" bh-backtest few.tms
    ends 2 "between 0 and 1" bh-backtest --split 1 trace.tms
    ends 2 "no matrix to plan for" bh-backtest --split 0.01 trace.tms
    ends 2 "no matrix to check" bh-backtest --split 2024-02 trace.tms
    ends 2 "--headroom" bh-backtest --headroom -0.1 trace.tms
}

@test "both tables make a page" {
    trace >trace.tms
    bh-years --rate 1 --years 2 --report years.html trace.tms >table
    grep -q 'Y2' years.html
    bh-backtest --headroom 0,2 --report backtest.html trace.tms >table
    grep -q 'checked on the 3 matrices' backtest.html
}

#!/usr/bin/env bats
load helpers

three_pairs() {
    printf '%s\n' 'node A' 'node B' 'node C' 'pair A B' 'pair B C' 'pair C A' 'matrix now - 100 200 400' | stream
}

values() {
    records matrix | cut -d' ' -f3-
}

# trace RATE DAYS: daily totals with a weekly cycle, from a Saturday on.
trace() {
    tm-gen --quiet --nodes 2 --count "$2" --start 2024-01-06 --step 1d --plain | awk -F'\t' -v OFS='\t' -v rate="$1" '
        $1 == "matrix" { $4 = $5 = sprintf("%.12g", (n % 7 < 2 ? 30 : 100) * (1 + rate) ^ (n / 365.25)); n++ } 1'
}

@test "growth compounds, and is a new baseline in round numbers" {
    three_pairs | tm-grow --years 3 --rate 0.35 >grown.tms
    same "$(values <grown.tms)" "246.0375 492.075 984.15"
    same "$(meta baseline grown.tms)" "grown by 35% a year for 3 years"
    same "$(three_pairs | tm-grow --years 0.5 --rate 300% | values)" "200 400 800"
    same "$(three_pairs | tm-grow --years 2 --rate -0.5 | values)" "25 50 100"
    same "$(three_pairs | tm-grow --years 0 --rate 0.5 | meta baseline)" ""
}

@test "a pair takes its own rate, then its ends', then the usual one" {
    printf 'node,rate\nA,3\nB,0\n' >nodes.csv
    same "$(three_pairs | tm-grow --years 1 --rates nodes.csv | values)" "200 200 1600"
    printf 'node;source;target;rate (%%)\nA;;;300\n;A;B;12,5\n;*;A;50\n' >mixed.csv
    same "$(three_pairs | tm-grow --years 1 --rates mixed.csv --rate 0.1 | values)" "112.5 220 600"
    three_pairs >in.tms
    ends 0 "no rate for 1 of the 3 pairs" tm-grow --plain --quiet --years 1 --rates mixed.csv in.tms
    ends 0 "--rate has no effect" tm-grow --plain --years 1 --rates nodes.csv --rate 0.1 in.tms
}

@test "--since covers a span in which traffic shrinks" {
    same "$(three_pairs | tm-grow --since 1 --years 2 --rate 1 | values)" "400 800 1600"
    same "$(three_pairs | tm-grow --since 1 --years 2 --rate -0.5 | values)" "50 100 200"
    printf 'source,target,rate\nA,B,-50%%\n*,*,100%%\n' >rates.csv
    same "$(three_pairs | tm-grow --since 1 --years 2 --rates rates.csv | values | xargs)" "50 400 800 25 800 1600"
}

@test "a guarantee survives exactly where it still holds" {
    tm-gen --nodes 4 --count 24 >all.tms
    printf 'source,target,rate\nn1,n2,400%%\n*,*,0\n' >rates.csv
    tm-grow --years 2 --rates rates.csv all.tms >grown.tms
    tm-filter-dom all.tms | tm-grow --years 2 --rates rates.csv >static.tms
    same "$(meta relation static.tms)" equivalent
    tm-covers --by static.tms grown.tms
    same "$(records pair static.tms)" "$(tm-filter-dom grown.tms | records pair)"
    tm-filter-dom --routing dynamic all.tms >dynamic.tms
    same "$(tm-grow --years 2 --rate 0.3 dynamic.tms | meta relation)" equivalent
    same "$(tm-grow --years 2 --rates rates.csv dynamic.tms | meta relation)" approximate
}

@test "--fit finds the rate through a weekly cycle and a spike, and warns of a short trace" {
    trace 0.4 500 | awk -F'\t' -v OFS='\t' '/^matrix.2025-04-01/ { $4 *= 1000 } 1' | tm-grow --years 1 --fit 2>said >grown.tms
    same "$(meta baseline grown.tms)" "grown by 40% a year for 1 year"
    ends 1 "" grep warning said
    trace 0.4 16 >short.tms
    ends 0 "too short to tell" tm-grow --plain --quiet --years 1 --fit short.tms
    [[ $output == *"grown by 40% a year"* ]]
}

@test "bad settings and files are refused with their cause" {
    three_pairs >in.tms
    for rate in -1 -1.5 -100%; do ends 2 "must be above -1" tm-grow --years 1 --rate "$rate" in.tms; done
    ends 2 "is not a rate" tm-grow --years 1 --rate fast in.tms
    ends 2 "--years" tm-grow --rate 0.1 in.tms
    ends 2 "not both" tm-grow --years 1 --rate 0.1 --fit in.tms
    ends 2 "past the limits" tm-grow --years 1000 --rate 1 in.tms
    ends 2 "needs a date" tm-grow --years 1 --fit in.tms
    trace 0 1 >one.tms
    ends 2 "too short" tm-grow --years 1 --fit one.tms
    trace 0 9 | tm-filter-dom >few.tms
    ends 2 "was reduced" tm-grow --years 1 --fit few.tms
    ends 0 "for 35%, write 0.35" tm-grow --plain --years 1 --rate 35 in.tms
    refuses() { printf '%b' "$2" >r.csv && ends 2 "$1" tm-grow --years 1 --rates r.csv in.tms; }
    refuses "r.csv:3: a rate of -1 " 'node,rate\nA,1\nB,-1\n'
    refuses "r.csv:2: " 'node,rate\nZ,1\n'
    refuses "r.csv:3: an earlier row" 'node,rate\nA,1\nA,2\n'
    refuses "gives no rate" 'node,rate\n'
    refuses "no header" 'A,1\n'
}

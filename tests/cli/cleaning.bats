#!/usr/bin/env bats
# Spikes beside gaps, percentiles and resampling.
load helpers

# series VALUE...: one pair, five minutes apart from midnight on. A dash is a missing sample.
series() {
    printf '%s\n' "$@" | awk 'BEGIN { print "node A\nnode B\npair A B" }
        $1 != "-" { printf "matrix 2024-01-01T%02d:%02d - %s\n", int((NR - 1) / 12), (NR - 1) % 12 * 5, $1 }' | stream
}

values() {
    records matrix | cut -d' ' -f3 | xargs
}

@test "spikes and dips beside a gap go, and a burst elsewhere or a change of level stays" {
    steady="10 10 11 10 10 10 11 10 10 10 10 11 10 10 10 10 11 10 10 10"
    # shellcheck disable=SC2086 # lists of numbers
    series $steady 4 - 21 10 3 $steady 30 $steady - - ${steady//1/2} >trace.tms
    tm-info trace.tms >info
    grep -q '^spikes, dips *3 beside gaps' info
    grep -q ' 2024-01-01T01:50: 21, 2.1 times the traffic around it' info
    tm-select --drop-spikes trace.tms >clean.tms
    same "$(values <clean.tms)" "$steady 10 $steady 30 $steady ${steady//1/2}"
    same "$(meta baseline clean.tms)" "the matrices without 3 spikes and dips beside gaps"
}

@test "a gap in a trace with a steep daily cycle shows no spike" {
    tm-gen --nodes 6 --plain | awk '!/^matrix/ || ++n % 17' | tm-info | grep -q 'none beside the gaps'
}

@test "--drop-spikes needs times and the whole trace" {
    tm-gen --nodes 3 --model scenarios >untimed.tms
    ends 0 "has no effect" tm-select --plain --drop-spikes untimed.tms
    series 1 2 - 3 | tm-filter-dom >few.tms
    ends 2 "was reduced" tm-select --drop-spikes few.tms
}

@test "the GEANT month: every matrix near twice or half its neighbours beside a gap goes" {
    need_data
    need_plain_build
    tm-import "$BUSYHOUR_DATA/geant/january-15min.csv.gz" | tm-select --drop-spikes | tm-info >info
    grep -q '^matrices *2925' info
    grep -q '^outliers *none' info
    holds "$(awk '$1 == "largest" { print $4 }' info) < 1.3e7"
}

@test "any percentile, by nearest rank" {
    series 7 1 9 3 5 10 2 8 4 6 >ten.tms
    for case in min:1 p0:1 p10:1 p10.1:2 median:5 p70:7 p90:9 p99.9:10 max:10 mean:5.5; do
        same "$(tm-average --period day --stat "${case%:*}" ten.tms | values)" "${case#*:}"
    done
    for bad in p101 p-1 p 95; do ends 2 "--stat" tm-average --stat "$bad" ten.tms; done
}

@test "--period none resamples without folding" {
    series 1 2 6 - - - 4 - 8 | tm-average --period none --slot 15min >coarse.tms
    same "$(records matrix coarse.tms | xargs)" "2024-01-01T00:00 - 3 2024-01-01T00:30 - 6"
    same "$(meta baseline coarse.tms)" "mean in slots of 15min"
    tm-gen --nodes 2 --count 200 >days.tms
    same "$(tm-average --period none --slot 1w days.tms | records matrix | cut -d' ' -f1 | xargs)" "2024-01-01T00:00 2024-01-08T00:00"
    same "$(tm-average --period none --slot 1d --utc-offset 2 days.tms | records matrix | sed -n '2s/ .*//p')" 2024-01-01T22:00
}

@test "samples of unequal length get a warning, and plain gaps do not" {
    series 100 - - - - - - - - - - - 10 10 10 10 10 10 >coarse.tms
    ends 0 "unequal length" tm-average --plain --quiet --period day --slot 2h coarse.tms
    series 1 1 - - 1 1 | tm-average --period day 2>said >/dev/null
    tm-average --period day --slot 2h --stat max coarse.tms 2>>said >/dev/null
    ends 1 "" grep warning said
}

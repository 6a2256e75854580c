#!/usr/bin/env bats
# Streams that releases wrote. Every later release must read them.
load helpers

@test "each passes through whole, with its guarantee and its plan" {
    for file in "$ROOT"/tests/version1/*.tms; do
        gzip -dcf "$file" >old.tms
        tm-select --plain "$file" | grep -vx $'step\ttm-select' | diff - old.tms
    done
}

@test "each plan still holds" {
    for file in "$ROOT"/tests/version1/plan-*.tms; do
        nd-check "$file"
    done
}

@test "the bound sets still bound the series" {
    cd "$ROOT/tests/version1"
    tm-covers --routing dynamic --by upper.tms equivalent.tms
    tm-covers --routing dynamic --by clustered.tms lower.tms
}

@test "every tool still has each option that it had" {
    need_plain_build
    while read -r tool options; do
        help=$("$tool" --help)
        for option in $options; do
            [[ $help =~ \ ${option}[^a-z-] ]] || { echo "$tool has lost $option"; false; }
        done
    done <"$ROOT/tests/version1/options.txt"
}

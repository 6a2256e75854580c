#!/usr/bin/env bats
# The README's examples, in their order, in one folder that has samples/.
load helpers

@test "every sh block of the README runs" {
    need_plain_build
    ln -s "$SAMPLES" samples
    ln -s "$(dirname "$(command -v tm-info)")/.." build
    awk '/^```sh$/ { block = sprintf("example-%04d.sh", NR); next } /^```/ { block = "" } block { print >block }' \
        "$ROOT/README.md"
    ran=0
    for example in example-*.sh; do
        grep -qE '^(make|sudo)( |$)' "$example" && continue
        bash -e -o pipefail "$example" </dev/null >output 2>&1 ||
            { echo "the README fails at ${example//[^0-9]/}:"; cat "$example"; tail -n 5 output; false; }
        ran=$((ran + 1))
    done
    holds "$ran > 0"
}

@test "the tour in busyhour(7) runs" {
    need_plain_build
    run_tour "$SAMPLES" "$ROOT/man/busyhour.7"
    grep -q '^no room for growth' output
    grep -q '^refused' output
    grep -q '^a cut overloads a link' output
    grep -q '^all.*bound' output
    [[ -s years.html && -s first-year.html ]]
}

#!/bin/sh
# Runs the unit tests and the command-line tests against the build in $1, and ends with one count.
set -eu
build=$(cd "$1" && pwd)
tests=$(cd "$(dirname "$0")" && pwd)
log=$build/check.log
jobs=$(getconf _NPROCESSORS_ONLN)
export BUSYHOUR_BIN="$build/bin"
unset MAKEFLAGS MFLAGS MAKELEVEL # some tests run make themselves
if [ -d "${BUSYHOUR_DATA:-}" ]; then
    BUSYHOUR_DATA=$(cd "$BUSYHOUR_DATA" && pwd) # the tests run in folders of their own
fi

# Each program's output is printed in one piece.
run_units() {
    # shellcheck disable=SC2016 # the inner shell expands them
    for source in "$tests"/unit/test_*.c; do
        basename "$source" .c
    done | CMOCKA_MESSAGE_OUTPUT=TAP xargs -n 1 -P "$jobs" sh -c \
        'output=$("$0/$1" 2>&1 || echo "not ok - $1 ended with status $?"); printf "%s\n" "$output"' "$build/unit"
}

run_commands() {
    if bats --help | grep -q print-output-on-failure; then
        set -- --print-output-on-failure
        if [ "$jobs" -gt 1 ] && parallel --version 2>/dev/null | grep -q GNU; then
            set -- "$@" --jobs "$jobs" --no-parallelize-within-files
        fi
    fi
    bats --tap "$@" "$tests/cli" </dev/null || echo "not ok - bats ended with status $?"
}

{ run_units && run_commands || echo "not ok - the tests could not be started"; } 2>&1 | tee "$log"
count=$(awk '/^not ok/ { failed++ } /^ok .*# [Ss][Kk][Ii][Pp]/ { skipped++; next } /^ok/ { passed++ }
             END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$log")
echo "$count" | tee -a "$log"
case $count in
[1-9]*" passed, 0 failed"*) ;;
*) exit 1 ;;
esac

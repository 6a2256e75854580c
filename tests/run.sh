#!/bin/sh
# Runs the unit tests and the command-line tests against the build in $1, and ends with one count.
set -eu
build=$(cd "$1" && pwd)
tests=$(cd "$(dirname "$0")" && pwd)
log=$build/check.log
export BUSYHOUR_BIN="$build/bin"

run_all() {
    for source in "$tests"/unit/test_*.c; do
        name=$(basename "$source" .c)
        CMOCKA_MESSAGE_OUTPUT=TAP "$build/unit/$name" || echo "not ok - $name ended with status $?"
    done
    if command -v parallel >/dev/null; then
        set -- --jobs "$(getconf _NPROCESSORS_ONLN)" --no-parallelize-within-files
    else
        set --
    fi
    bats --tap --print-output-on-failure "$@" "$tests/cli" || echo "not ok - bats ended with status $?"
}

run_all 2>&1 | tee "$log"
awk '/^not ok/ { failed++ } /^ok .*# [Ss][Kk][Ii][Pp]/ { skipped++; next } /^ok/ { passed++ }
     END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped; exit failed || !passed }' "$log"

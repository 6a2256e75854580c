# Shared by the command-line tests: `load helpers`. Each test runs in an empty folder of its own.
# They keep to what bats 1.2 has, which is the one in Ubuntu 22.04.
# shellcheck shell=bash disable=SC2034,SC2154 # bats sets $status and $output, and the tests use ROOT and SAMPLES

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
SAMPLES=$ROOT/samples
PATH=${BUSYHOUR_BIN:-$ROOT/build/bin}:$PATH

setup() {
    set -o pipefail
    SCRATCH=$(mktemp -d)
    cd "$SCRATCH" || return
}

teardown() {
    cd / && rm -rf "$SCRATCH"
}

# Skips the test unless BUSYHOUR_DATA names the folder of real data.
need_data() {
    [[ -d ${BUSYHOUR_DATA:-} ]] || skip "BUSYHOUR_DATA does not name the real data"
}

# Skips the test in the sanitizer build, which is too slow or too large for it.
need_plain_build() {
    [[ -z ${BUSYHOUR_SANITIZED:-} ]] || skip "not under the sanitizers"
}

need_command() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# Makes a stream of the records on standard input, in which spaces stand for tabs.
stream() {
    LC_ALL=C awk 'BEGIN { print "tms\t1" } { gsub(/ /, "\t"); print } END { print "end" }'
}

# records KIND [FILE]: the fields of those records, with spaces for tabs.
records() {
    gzip -dcf "${2:--}" | awk -F'\t' -v kind="$1" '$1 == kind { $1 = ""; print substr($0, 2) }'
}

# result KEY [FILE] and meta KEY [FILE]: that value.
result() {
    gzip -dcf "${2:--}" | awk -F'\t' -v key="$1" '$1 == "result" && $2 == key { print $3 }'
}

meta() {
    gzip -dcf "${2:--}" | awk -F'\t' -v key="$1" '$1 == "meta" && $2 == key { print $3 }'
}

same() {
    [[ $1 == "$2" ]] || { printf 'got:      %s\nexpected: %s\n' "$1" "$2" >&2; return 1; }
}

# holds 'A <= B': an awk condition.
holds() {
    awk "BEGIN { exit !($1) }" || { echo "does not hold: $1" >&2; return 1; }
}

# near ACTUAL EXPECTED [RELATIVE]
near() {
    holds "(($1) - ($2))^2 <= (${3:-1e-7} * ($2))^2"
}

# For `run`, so that $output is standard output alone.
hushed() {
    "$@" 2>/dev/null
}

# ends STATUS TEXT COMMAND...: the command ends with that status, and its output or message holds the text.
ends() {
    local expected=$1 text=$2
    shift 2
    run "$@"
    [[ $status == "$expected" && $output == *"$text"* ]] ||
        { printf 'status %s, expected %s with "%s":\n%s\n' "$status" "$expected" "$text" "${output:0:2000}" >&2; return 1; }
}

# run_examples PAGE: runs the page's literal blocks of commands in this folder, and leaves their output in `output`.
run_examples() {
    gzip -dcf "$1" | sed -n '/^\.\\" not a command/,/^\.Ed/d; /^\.Bd -literal/,/^\.Ed/{s/\\e$/\\/;/^\./!p}' >examples.sh
    bash -e -o pipefail examples.sh </dev/null >output 2>&1 || { tail -n 5 output; false; }
}

# Shared by the tests of tm-import and tm-export: `load import` after `load helpers`.
# shellcheck shell=bash disable=SC2034
FORMATS=$ROOT/tests/formats

# imported KIND ARGUMENT...: those records of what tm-import makes.
imported() {
    tm-import --quiet "${@:2}" | records "$1"
}

# demands ARGUMENT...: a sorted line "LABEL SOURCE>TARGET VALUE" for each demand that tm-import finds.
demands() {
    tm-import --quiet --plain "$@" | awk -F'\t' '
        $1 == "pair" { pairs[count++] = $2 ">" $3 }
        $1 == "matrix" { for (i = 0; i < count; i++) if ($(i + 4) != 0) print $2, pairs[i], $(i + 4) }' | sort
}

# csv LINE...: writes in.csv.
csv() {
    printf '%s\n' "$@" >in.csv
}

# says TEXT ARGUMENT...: tm-import succeeds, and its messages hold the text.
says() {
    tm-import "${@:2}" 2>messages >out.tms || { cat messages >&2; return 1; }
    grep -qF -- "$1" messages || { cat messages >&2; return 1; }
}

# refuses TEXT ARGUMENT...: tm-import ends with status 2 and that cause, and writes nothing.
refuses() {
    local code=0
    tm-import "${@:2}" 2>messages >out.tms || code=$?
    [[ $code == 2 && ! -s out.tms && $(<messages) == *"$1"* ]] || { echo "status $code: $(<messages)" >&2; return 1; }
}

lines() {
    printf '%s\n' "$@"
}

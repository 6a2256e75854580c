#!/usr/bin/env bats
# The habits that every tool and pipeline shares. A new one is tested as soon as it is built.
load helpers

# each CHECK: runs the function on every program's name, and names all that fail.
each() {
    local program faults=0
    for program in "$ROOT"/tools/*.c "$ROOT"/pipelines/*; do
        [[ -f $program ]] || continue
        program=$(basename "$program" .c)
        "$1" "$program" </dev/null || { echo "$program fails $1"; faults=1; }
    done
    return "$faults"
}

has_help() {
    "$1" --help >out 2>err && grep -qi "^usage: $1" out && sed -n '/^Example/,$p' out | grep -q -- "$1" &&
        [[ ! -s err ]]
}

@test "--help shows the usage and an example" {
    each has_help
}

has_version() {
    same "$("$1" --version)" "$1 (busyhour) $(sed -n 's/.*BUSYHOUR_VERSION "\(.*\)"/\1/p' "$ROOT/common/base/tool.h")"
}

@test "--version names the release" {
    need_plain_build
    each has_version
}

refuses_option() {
    "$1" --no-such-option >out 2>err
    [[ $? == 2 && ! -s out ]] && grep -q "^$1: .*--no-such-option" err
}

@test "an unknown option is refused by name" {
    each refuses_option
}

refuses_nothing() {
    "$1" >out 2>err
    [[ $? == 2 && ! -s out && -s err ]]
}

@test "empty input gives status 2 and no output" {
    each refuses_nothing
}

has_page() {
    local option page
    page=$(mandoc -Tascii -Owidth=1000 "$ROOT/man/$1.1" | sed $'s/.\b//g') || return
    [[ $page == *"EXIT STATUS"* && $page == *EXAMPLES* ]] || return
    for option in $("$1" --help | awk '/^  --?[a-z]/ { print $1 }'); do
        [[ $page =~ [^a-z-]${option%,}[^a-z-] ]] || { echo "$1(1) lacks $option"; return 1; }
    done
}

@test "the manual page names every option, the exit status and an example" {
    need_plain_build
    need_command mandoc
    each has_page
}

@test "the manual refers to no page of its own that is missing" {
    need_plain_build
    while read -r name section; do
        [[ -f $ROOT/man/$name.$section ]] || { echo "no page $name($section)"; false; }
    done < <(cat "$ROOT"/man/*.[1-9] | awk '$1 == ".Xr" && $2 ~ /^(tm|nd|vtd|route|bh|busyhour)/ { print $2, $3 }' | sort -u)
}

@test "the lint of layers names an include that goes against them, and a type that is defined twice" {
    need_plain_build
    mkdir lp routing
    printf '#include "base/text.h"\ntypedef struct {\n} Path;\n' >lp/one.h
    printf '#include "lp/one.h"\n' >routing/two.c
    "$ROOT/.ci/layers" .
    printf '#include "routing/paths.h"\n' >lp/three.c
    ends 1 "lp/three.c:1: lp/ may not include routing/paths.h" "$ROOT/.ci/layers" .
    printf '#include <glpk.h>\ntypedef struct {\n} Path;\n' >routing/two.c
    ends 1 "only lp/ may include <glpk.h>" "$ROOT/.ci/layers" .
    ends 1 "the type Path is in lp/one.h too" "$ROOT/.ci/layers" .
}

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
        ((ran > 1)) || cp output first
    done
    # What the README shows is the start of lines that its first pipe prints.
    # shellcheck disable=SC2016 # the backticks are Markdown's
    sed -n '/^```text$/,/^```$/{/^```/!p}' "$ROOT/README.md" >shown
    [[ -s shown ]]
    while read -r line; do
        grep -qF -e "${line% ...}" first || { echo "the first pipe does not print: $line"; false; }
    done <shown
    holds "$ran > 0"
}

@test "the tour in busyhour(7) runs" {
    need_plain_build
    cp "$SAMPLES"/* .
    run_examples "$ROOT/man/busyhour.7"
    grep -q '^no room for growth' output
    grep -q '^refused' output
    grep -q '^a cut overloads a link' output
    grep -q '^all.*bound' output
    [[ -s years.html && -s first-year.html ]]
}

@test "the commands in busyhour-papers(7) run, and the files that it and the README name exist" {
    need_plain_build
    run_examples "$ROOT/man/busyhour-papers.7"
    grep -ohE '\b(common|pipelines|tests)/[a-z_/*.-]*[a-z/]' "$ROOT/man/busyhour-papers.7" "$ROOT/README.md" >named
    while read -r path; do
        compgen -G "$ROOT/$path" >/dev/null || { echo "there is no $path"; false; }
    done <named
}

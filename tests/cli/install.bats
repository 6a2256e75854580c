#!/usr/bin/env bats
# make setup, demo, install, uninstall, dist and deb.
load helpers

build() {
    make --silent -C "$ROOT" BUILD="$(dirname "$(dirname "$(command -v tm-info)")")" "$@"
}

# Uses what lies under this prefix, and nothing of the checkout.
use_installed() (
    prefix=$1 samples=$1/share/busyhour/samples
    # shellcheck disable=SC2030 # meant for this subshell alone
    PATH=$prefix/bin:/usr/bin:/bin
    for program in "$ROOT"/tools/*.c "$ROOT"/pipelines/*; do
        name=$(basename "$program" .c)
        same "$(command -v "$name")" "$prefix/bin/$name"
        "$name" --version
        gzip -dcf "$prefix/share/man/man1/$name".1* | grep '^.Sh NAME'
        [[ -f $prefix/share/bash-completion/completions/$name ]]
    done
    ls "$prefix"/share/man/man5/tms.5* "$prefix"/share/man/man7/busyhour.7*
    tm-import --network "$samples/backbone.txt" "$samples/week.csv" | tm-select --to 3 >day.tms
    nd-branchcut --routing dynamic --capacities linear day.tms | nd-check
    PATH=/usr/bin:/bin "$prefix/bin/bh-shard-filter" day.tms | tm-info | grep equivalent
    [[ ${2:-} != tour ]] || { cp "$samples"/* . && run_examples "$prefix"/share/man/man7/busyhour.7*; }
)

# offered WORD...: what the installed completion offers for the last word.
offered() {
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _busyhour "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

@test "installed under DESTDIR and PREFIX, everything works, and uninstall leaves no file" {
    need_plain_build
    build install DESTDIR="$PWD/a stage" PREFIX=/opt/busyhour
    mv "a stage/opt/busyhour" "moved away"
    use_installed "$PWD/moved away"
    # shellcheck disable=SC1091 # made by the build
    source "moved away/share/bash-completion/completions/tm-average"
    same "$(complete -p nd-check)" "complete -o default -F _busyhour nd-check"
    same "$(offered tm-average --s)" "--slot --stat"
    same "$(offered tm-average --stat m)" "mean max min median"
    same "$(offered tm-average --stat = p)" "p95"
    same "$(offered nd-branchcut --routing '')" "static dynamic igp"
    same "$(offered route-igp --restore '')" "links nodes links,nodes"
    same "$(offered bh-plan --al)" "--allow-cut-off"
    same "$(offered tm-info week)" ""
    build uninstall PREFIX="$PWD/moved away"
    same "$(find "moved away" ! -type d)" ""
}

@test "the Debian package names its libraries, runs the tour once unpacked, and has no lintian error" {
    need_plain_build
    need_command dpkg-shlibdeps
    package=$(DEBFULLNAME='Test Builder' DEBEMAIL=builder@example.org build deb | sed -n "s/.* in '\(.*\)'.*/\1/p")
    [[ $(dpkg-deb --field "$package" Depends) == *libglpk* ]]
    [[ $(dpkg-deb --field "$package" Depends) == *libzip* ]]
    same "$(dpkg-deb --field "$package" Maintainer)" "Test Builder <builder@example.org>"
    dpkg-deb --extract "$package" root
    grep -q GLPK root/usr/share/doc/busyhour/copyright
    use_installed "$PWD/root/usr" tour
    need_command lintian
    lintian --fail-on error "$package"
}

@test "the source archive holds the whole project, and nothing built" {
    need_plain_build
    make --silent -C "$ROOT" BUILD="$PWD" dist
    tar -xzf busyhour-*.tar.gz
    cd busyhour-*/
    same "$(printf '%s\n' * | LC_ALL=C sort | xargs)" "Makefile README.md common man pipelines samples tests tools"
    for part in * .ci .packaging; do
        diff -r "$part" "$ROOT/$part"
    done
    make --dry-run install >/dev/null
}

@test "the demo prints a plan and its saving, and writes a report" {
    need_plain_build
    ends 0 "" build demo
    [[ $output == *"x 40000 Mbit/s"* && $output == *"% over sizing for each pair's peak"* ]]
    [[ $output == *"when link Madrid-Milan fails"* && $output == *"new metrics"* ]]
    grep -q '<svg' "$(dirname "$(command -v tm-info)")/../demo.html"
}

# mock NAME 'BODY': a stand-in for a system command, in a folder that is all of setup's PATH.
mock() {
    mkdir -p mocks
    printf '#!/bin/sh\n%s\n' "$2" >"mocks/$1"
    chmod +x "mocks/$1"
}

mock_system() {
    mock id "echo $1"
    ln -s "$(command -v cat)" "$(command -v grep)" "$(command -v env)" mocks
}

# shellcheck disable=SC2016 # the mocks expand them
@test "setup installs only what is missing, through sudo when not root" {
    mock_system 1000
    mock dpkg-query 'case $* in *libglpk-dev | *bats) exit 1 ;; esac; echo installed'
    mock apt-get 'echo "apt-get $*"'
    ends 1 "as root: apt-get install libglpk-dev bats" env PATH="$PWD/mocks" "$ROOT/.packaging/setup"
    mock sudo 'printf "sudo "; "$@"'
    ends 0 "sudo apt-get install -qq -y --no-install-recommends libglpk-dev bats" \
        env PATH="$PWD/mocks" "$ROOT/.packaging/setup"
    mock dpkg-query 'echo installed'
    ends 0 "nothing is missing" env PATH="$PWD/mocks" "$ROOT/.packaging/setup"
}

@test "without apt, setup names what is needed" {
    mock_system 0
    ends 0 "GLPK, libcsv, zlib and expat" env PATH="$PWD/mocks" "$ROOT/.packaging/setup"
}

@test "setup comes before the first compilation, wherever it stands among the goals" {
    make --dry-run --no-print-directory -C "$ROOT" BUILD="$PWD/fresh" all setup >commands
    same "$(grep -m 1 -e packaging/setup -e ' -c ' commands)" ".packaging/setup"
}

# What the pipelines share: options, a temporary folder, stages that end with the pipeline, and output.
# The build puts this text in place of the line that reads it, so that an installed pipeline is one file.
# A pipeline sets $program first, and defines usage, take_flag and take_option.
# shellcheck shell=sh disable=SC2034,SC2154 # the pipelines set $program, and use the other variables

# The tools beside the pipeline come first, here and on the machines that GNU parallel logs in to.
BUSYHOUR_FOLDER=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
PATH=$BUSYHOUR_FOLDER:$PATH
LC_ALL=C
export BUSYHOUR_FOLDER LC_ALL

quiet='' child='' work=''
NUMBER='[0-9.]+([eE][-+]?[0-9]+)?'
COUNT='[1-9][0-9]*'

die() {
    printf '%s: %s\n' "$program" "$1" >&2
    exit 2
}

warn() {
    printf '%s: warning: %s\n' "$program" "$1" >&2
}

# A note or a summary, which --quiet silences.
say() {
    [ -n "$quiet" ] || printf '%s: %s\n' "$program" "$1" >&2
}

# check OPTION VALUE PATTERN WHAT: a value that passes holds nothing that a shell would expand or split.
check() {
    case $2 in *[!a-zA-Z0-9.,+-]*) ;; *) printf '%s\n' "$2" | grep -Eqx -e "$3" && return ;; esac
    die "$1: '$2' is not $4"
}

absolute() {
    case $1 in /*) printf '%s\n' "$1" ;; *) printf '%s\n' "$PWD/$1" ;; esac
}

finish() {
    if [ -n "$child" ] && kill "$child" 2>/dev/null; then wait "$child" 2>/dev/null || :; fi
    [ -z "$work" ] || rm -rf -- "$work"
}
trap finish EXIT
trap 'exit 3' HUP INT TERM

# From here on SIGINT ends only the present search, and the pipeline goes on from its best answer so far.
# A background job of sh ignores SIGINT, so the stage gets SIGUSR1, which the tools take in the same way.
pass_interrupts_on() {
    trap '[ -z "$child" ] || kill -USR1 "$child" 2>/dev/null || :' INT
}

# Makes $work, a folder that goes when the pipeline ends.
need_work() {
    [ -z "$work" ] || return 0
    work=$(mktemp -d "$(absolute "${TMPDIR:-/tmp}")/$program.XXXXXXXX" 2>/dev/null) ||
        die "${TMPDIR:-/tmp}: cannot make a temporary folder (set TMPDIR)"
}

# give LIST WORD...: adds words to a named list, since sh has no arrays.
give() {
    need_work
    give_list=$work/$1.words
    shift
    for give_word; do
        printf '%s\n' "$give_word" | sed "s/'/'\\\\''/g; 1s/^/'/; \$s/\$/' \\\\/"
    done >>"$give_list" || exit 2
}

# given LIST: whether anything was given to it.
given() {
    [ -f "$work/$1.words" ]
}

# with LIST COMMAND...: runs the command, which may be a function, with the list's words after its own.
with() {
    with_list=$1
    shift
    if given "$with_list"; then eval "set -- \"\$@\" $(cat "$work/$with_list.words" && echo ' ')"; fi
    "$@"
}

# run PROGRAM WORD...: runs it so that a signal to the pipeline alone reaches it. Not for use in a subshell.
run() {
    { "$@" <&9 9<&- & } 9<&0
    child=$!
    while :; do
        run_status=0
        wait "$child" 2>/dev/null || run_status=$?
        if [ "$run_status" -le 128 ] || ! kill -0 "$child" 2>/dev/null; then break; fi
    done
    child=''
    return "$run_status"
}

# parse_options WORD...: calls take_flag OPTION, and where that fails, take_option OPTION VALUE, which fails
# on an unknown one. The operands go to the list "operands".
parse_options() {
    while [ $# -gt 0 ]; do
        option=$1 value=''
        shift
        case $option in
        --help) usage; exit ;;
        --version) tm-info --version | sed "s/^tm-info/$program/"; exit ;;
        --quiet) quiet=--quiet; continue ;;
        --) [ $# -eq 0 ] || give operands "$@"; break ;;
        --*=*) value=${option#*=} option=${option%%=*} ;;
        -k?*) value=${option#-k} option=-k ;;
        -?*)
            if take_flag "$option"; then continue; fi
            [ $# -eq 0 ] || { value=$1; shift; }
            ;;
        *) give operands "$option"; continue ;;
        esac
        take_option "$option" "$value" || die "unknown option $option (see --help)"
        [ -n "$value" ] || die "$option needs a value"
    done
    need_work
}

# import_operands OPTION...: the pipeline's operands, or its standard input, as one stream.
import_operands() {
    with operands run tm-import "$@" --
}

# For the file that an option names, if any: can_save FILE before the work, and save FILE FROM as the very
# last step, so that a run that fails leaves nothing.
can_save() {
    [ -z "$1" ] || bh-save --check -- "$1" || exit 2
}

save() {
    [ -z "$1" ] || run bh-save -- "$1" <"$2" || exit 2
}

has_parallel() {
    parallel --version 2>/dev/null | grep -q 'GNU parallel'
}

# Checks --sshloginfile, and makes $logins absolute.
check_logins() {
    [ -n "$logins" ] || return 0
    has_parallel || die "--sshloginfile needs GNU parallel"
    [ -r "$logins" ] || die "$logins: cannot read"
    logins=$(absolute "$logins")
}

# run_parallel WORD...: GNU parallel, with jobs in sh, output in order, and an end at the first failure.
run_parallel() {
    run env TMPDIR="$work" PARALLEL_SHELL=/bin/sh parallel --plain --keep-order --halt now,fail=1 \
        ${jobs:+--jobs "$jobs"} ${logins:+--sshloginfile "$logins" --cleanup} --env BUSYHOUR_FOLDER "$@" </dev/null
}

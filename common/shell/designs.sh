# What the pipelines share that run nd-branchcut many times: its options, its messages, and the check.
# The build puts this text in place of the line that reads it. It comes after pipeline.sh.
# shellcheck shell=sh disable=SC2034,SC2154 # the pipelines set $limit, $threads and $doing

routing=static unsplittable=''
DECIMAL='([0-9]+\.?[0-9]*|\.[0-9]+)'

# keep_copy NAME FILE: sets $copy to a file that can be read many times, as a pipe cannot.
keep_copy() {
    copy=$2
    if [ -z "$2" ] || [ -f "$2" ] || [ ! -e "$2" ] && [ "$2" != - ]; then return 0; fi
    need_work
    copy=$work/$1.csv
    cat -- "$2" >"$copy" || exit 2
}

take_design_flag() {
    case $1 in
    --unsplittable) unsplittable=yes ;;
    --allow-cut-off | --setup-costs | --routing-costs | --no-routes | --force | --stats) ;;
    *) return 1 ;;
    esac
    give nd-branchcut "$1"
}

take_design_option() {
    case $1 in
    --routing) routing=$2 ;;
    --failures | --hardware) keep_copy "${1#--}" "$2"; set -- "$1" "$copy" ;;
    --metrics | --capacities | --restore | --max-utilization | --failure-utilization | --coverage | --hops | \
        --diversification | --gap | --seed) ;;
    *) return 1 ;;
    esac
    give nd-branchcut "$@"
}

# They are most of a plan for a long series, and nd-check finds its own.
leave_out_dynamic_routes() {
    case $routing$unsplittable in dynamic | variable) give nd-branchcut --no-routes ;; esac
}

with_design_options() {
    with nd-branchcut "$@" --time-limit "$limit" ${threads:+--threads "$threads"}
}

# Shows the last tool's messages, but for the warnings that were shown before with other numbers or the same.
show_messages() {
    echo >>"$work/shown"
    awk '{ form = $0; gsub(/[0-9.]+/, "", form) } NR == FNR { shown[form]; next } !/: warning: / || !(form in shown)' \
        "$work/shown" "$work/log" >&2
    cat "$work/log" >>"$work/shown"
}

give_up() {
    [ -z "$doing" ] || printf '%s: %s failed:\n' "$program" "$doing" >&2
    cat "$work/log" >&2
    exit "$status"
}

# attempt OUTPUT TOOL WORD...: writes the tool's stream to $work/OUTPUT. Returns 1 where the tool finds that there
# is no answer, and 3 where it finds none in time. Any other failure ends the pipeline.
attempt() {
    attempt_output=$work/$1 status=0
    shift
    run "$@" --quiet --plain >"$work/next" 2>"$work/log" </dev/null || status=$?
    case $status in
    0) mv "$work/next" "$attempt_output" || exit 2 ;;
    1 | 3) return "$status" ;;
    *) give_up ;;
    esac
}

# The same, where every failure ends the pipeline.
must() {
    attempt "$@" || give_up
    show_messages
}

# verify PLAN: ends the pipeline unless nd-check passes it.
verify() {
    status=0
    run nd-check --quiet --time-limit "$limit" ${threads:+--threads "$threads"} "$1" >"$work/log" 2>&1 || status=$?
    [ "$status" -ne 3 ] || warn "$doing ran out of time before it had tried every matrix"
    [ "$status" -eq 0 ] || [ "$status" -eq 3 ] || give_up
}

# print_plan_notes PLAN: its rules, and what a reader must know of it, as comments of a table.
print_plan_notes() {
    awk -F'\t' '
        $1 != "result" { next }
        $2 ~ /^(routing|capacities|restore|coverage|hops|diversification|(max|failure)-utilization)$/ { rules = rules " --" $2 " " $3 }
        $2 ~ /^(unsplittable|allow-cut-off|setup-costs|routing-costs|hardware)$/ { rules = rules " --" $2 }
        $2 == "estimated" { print "# The traffic is estimated: " $3 "." }
        $2 == "build" && $3 == "no" { print "# Do not build from this: the series was reduced, and the plans may not carry the whole of it." }
        END { print "# The designs are those of nd-branchcut" rules "." }' "$1"
}

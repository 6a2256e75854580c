#!/usr/bin/env bash
# tm-filter-dom against the published algorithm on HiGHS, and at full size.
# shellcheck disable=SC2059 # the rows and their header share a format
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

long_trace
tm-import --quiet trace.csv.gz >whole-trace.tms
tm-select --quiet --to 4810 whole-trace.tms >first-4810.tms
tm-gen --quiet --model scenarios --nodes 32 --count 1600 >scenarios-32.tms
if have_data; then
    ln -s "$DATA/abilene/week-15min.csv" .
    tm-import --quiet "$DATA/dfn/germany50-daily.csv" >fifty-nodes.tms
else
    tm-average --quiet --period week --slot 15min whole-trace.tms | tm-export --quiet >week-15min.csv
    tm-gen --quiet --nodes 50 --count 28 >fifty-nodes.tms
fi
tm-import --quiet week-15min.csv >week-15min.tms

if have_textbook; then
    echo "week-15min, from the CSV file on one thread; the aim is a ratio of 100"
    printf '%-8s %6s %9s %9s %9s %8s\n' routing kept seconds textbook 'it keeps' ratio
    for routing in static dynamic; do
        ours=$(seconds 5 "tm-import --quiet week-15min.csv | tm-filter-dom --quiet --threads 1 --routing $routing >kept.tms")
        theirs=$(seconds 1 "'$PYTHON' -B '$TEXTBOOK' week-15min.csv $routing >theirs")
        printf '%-8s %6s %9s %9s %9s %8s\n' $routing "$(count matrix kept.tms)" "$ours" "$theirs" \
            "$(cut -d' ' -f1 theirs)" "$(ratio "$theirs" "$ours")"
    done
    echo
fi

# row SERIES ROUTING [compare]: on two threads; to compare, also on one, and on one without the vector path.
row() {
    local filter="tm-filter-dom --quiet --routing $2 $1.tms" one=- scalar=- two threads=- vectors=-
    two=$(seconds 1 "/usr/bin/time -f %M -o peak $filter --threads 2 >kept.tms")
    if [[ ${3:-} ]]; then
        one=$(seconds 1 "$filter --threads 1")
        scalar=$(seconds 1 "BUSYHOUR_SCALAR=1 $filter --threads 1")
        threads=$(ratio "$one" "$two")
        vectors=$(ratio "$scalar" "$one")
    fi
    printf "$FORMAT" "$1" "$2" "$(count matrix "$1.tms")" "$(count matrix kept.tms)" "$two" \
        "$(($(tail -1 peak) / 1024))" "$one" "$threads" "$scalar" "$vectors"
}

readonly FORMAT='%-16s %-8s %8s %6s %9s %4s %9s %5s %8s %5s\n'
printf "$FORMAT" series routing matrices kept '2 threads' MB '1 thread' gain scalar gain
for routing in static dynamic; do
    row week-15min $routing compare
    row first-4810 $routing compare
    row fifty-nodes $routing
    row scenarios-32 $routing
    row whole-trace $routing
done

# With BUSYHOUR_BENCH_OLD, the folder of another build's tools: the whole trace by both, on two threads.
[[ ${BUSYHOUR_BENCH_OLD:-} ]] || exit 0
printf '\n%-34s %8s %8s %6s %s\n' 'whole trace' seconds before ratio result
for command in 'tm-filter-dom --routing static' 'tm-filter-dom --routing dynamic' 'tm-cluster -k 10'; do
    ours=$(seconds 1 "$command --quiet --plain --threads 2 whole-trace.tms >new")
    theirs=$(seconds 1 "${BUSYHOUR_BENCH_OLD@Q}/$command --quiet --plain --threads 2 whole-trace.tms >old")
    printf '%-34s %8s %8s %6s %s\n' "$command" "$ours" "$theirs" "$(ratio "$theirs" "$ours")" \
        "$(cmp -s <(grep ^matrix new) <(grep ^matrix old) && echo same || echo DIFFERENT)"
done

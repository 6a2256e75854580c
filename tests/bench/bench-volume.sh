#!/usr/bin/env bash
# route-vo against the compact model on HiGHS (volume_routing in textbook.py), and at full size.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"
ROBUST=$DATA/robust

# textbook POLYTOPE SCHEME: its cost and the seconds of volume_routing alone.
textbook() {
    "$PYTHON" -B - "$TEXTBOOK" "$ROBUST/france" "$@" <<'END'
import csv, os, re, sys, time
path, stem, polytope, scheme = sys.argv[1:]
sys.path.insert(0, os.path.dirname(path))
import textbook
net = textbook.read_sndlib(stem + ".txt", "bidirected")[0]
links = re.search(r"^LINKS \((.*?)^\)", open(stem + ".txt").read(), re.S | re.M).group(1)
prices = [float(row.split()[7]) for row in links.splitlines() if row.strip()]
_, pairs, series = textbook.read_wide(stem + ("-points.csv" if polytope == "hull" else "-range.csv"), net.nodes)
low, high = series.min(0), series.max(0)
limits = {row[0]: row[1:] for row in csv.reader(open(stem + "-hose.csv"))}
out, into = ([float(limits.get(node, (0, 0))[side]) for node in net.nodes] for side in (0, 1))
if polytope == "hull":
    given = {"points": series}
elif polytope.startswith("budget"):
    given = {"box": textbook.budget_box(low, high, float(polytope.split(":")[1]))}
else:
    bounds = (low, high) if polytope == "general-hose" else (0 * low, 0 * high + sum(out))
    given = {"box": textbook.hose_box(len(net.nodes), pairs, *bounds, out, into)}
start = time.perf_counter()
cost = textbook.volume_routing(net, prices, pairs, scheme, overflow=20, **given)
print("%.3f %.3f" % (cost, time.perf_counter() - start))
END
}

compare_on_france() {
    local polytope scheme options ours theirs cost peer=yes
    have_textbook || peer=no
    tm-import --quiet --network "$ROBUST/france.txt" "$ROBUST/france-points.csv" >points.tms
    tm-import --quiet --network "$ROBUST/france.txt" "$ROBUST/france-range.csv" >range.tms
    printf '%-14s %-7s %12s %8s %12s %9s %7s\n' "france" scheme cost seconds "HiGHS cost" seconds ratio
    for polytope in hull hose general-hose budget:5 budget:11; do
        case $polytope in
        hull) options=points.tms ;;
        *hose) options="--polytope $polytope --hose \"\$ROBUST/france-hose.csv\" range.tms" ;;
        *) options="--polytope budget --budget ${polytope#*:} range.tms" ;;
        esac
        for scheme in robust svo gvo; do
            ours=$(seconds 3 "{ route-vo --quiet --overflow 20 --scheme $scheme $options >plan.tms; }")
            cost=- theirs=0
            [[ $peer == no ]] || read -r cost theirs < <(textbook "$polytope" "$scheme")
            printf '%-14s %-7s %12.3f %8s %12s %9s %7s\n' "$polytope" "$scheme" "$(result cost plan.tms)" "$ours" \
                "$cost" "$theirs" "$(ratio "$theirs" "$ours")"
        done
    done
}

# measure NAME FILE OPTION...
measure() {
    local name=$1 time
    shift
    time=$(seconds 1 "{ route-vo --quiet $* >plan.tms; }")
    printf '%-52s %14.3f %-9s %9.2g %8s\n' "$name" "$(result cost plan.tms)" "$(result status plan.tms)" \
        "$(result gap plan.tms)" "$time"
}

at_full_size() {
    local scheme
    printf '\n%-52s %14s %-9s %9s %8s\n' case cost status gap seconds
    tm-import --quiet --network "$DATA/abilene/network-11.txt" --links directed "$DATA/abilene/week-15min.csv" >week.tms
    for scheme in robust svo gvo dynamic; do
        measure "week-15min, hull, $scheme" week.tms --scheme "$scheme"
    done
    tm-import --quiet "$ROBUST/france.txt" | tm-gen --quiet --model gravity --count 24 --plain >day.tms
    sed $'s/\tcapacity=[^\t]*//' day.tms >open.tms
    measure "france, 600 pairs, general-hose, robust" open.tms --polytope general-hose
    [[ ${BUSYHOUR_BENCH_FULL:-} ]] || return 0
    measure "the same, svo" open.tms --polytope general-hose --scheme svo
    measure "the same, gvo" open.tms --polytope general-hose --scheme gvo
    tm-normalize --quiet --scale 0.02 day.tms >tight.tms
    measure "the same, robust, within capacities and overflow" tight.tms --polytope general-hose --overflow 20
}

compare_on_france
at_full_size

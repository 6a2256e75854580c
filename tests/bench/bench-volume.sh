#!/usr/bin/env bash
# route-vo against general solvers on the compact model, and at full size.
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

# peer NAME: solves model.lp on one thread, and prints the optimum, or nothing if it has none after 10 s.
peer() {
    case $1 in
    highs) highs --parallel off --time_limit 10 model.lp | awk '/^Model status/ { done = /Optimal/ } done && /^Objective value/ { print $NF }' ;;
    cbc) cbc model.lp sec 10 solve | awk '/^Optimal objective/ { print $3 }' ;;
    glpsol) glpsol --tmlim 10 --lp model.lp -w solution >/dev/null && awk '$1 == "s" && $5 $6 == "ff" { print $NF }' solution ;;
    esac || :
}

# The paper's recipe on a made-up network, against the first general solver that is installed.
compare_on_generated() {
    local solver polytope scheme ours theirs
    for solver in highs cbc glpsol ''; do
        if command -v "$solver" >/dev/null; then break; fi
    done
    tm-gen --quiet --nodes 25 --degree 3.6 --count 1 >net.tms
    printf '%-18s %-7s %12s %8s %12s %9s %7s\n' "25 nodes, 56 pairs" scheme cost seconds "${solver:-no} cost" seconds ratio
    for polytope in hull general-hose "budget --budget 5"; do
        # shellcheck disable=SC2086 # a polytope with its option
        tm-gen-vo --quiet --active 8 --polytope $polytope net.tms >case.tms
        for scheme in robust svo gvo; do
            set -- "route-vo --quiet --overflow 20 --scheme $scheme --polytope $polytope case.tms"
            ours=$(seconds 3 "$1")
            eval "$1 --write-lp model.lp" >plan.tms
            theirs=$(seconds 1 "{ peer '$solver' >optimum; }")
            printf '%-18s %-7s %12.3f %8s %12s %9s %7s\n' "${polytope/--budget /}" "$scheme" "$(result cost plan.tms)" "$ours" \
                "$(awk '{ printf "%.3f", $1 } END { if (!NR) printf "none" }' optimum)" "$theirs" "$(ratio "$theirs" "$ours")"
        done
    done
}

heading() {
    printf '\n%-52s %14s %-9s %9s %8s\n' case cost status gap seconds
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
    heading
    tm-import --quiet --network "$DATA/abilene/network-11.txt" --links directed "$DATA/abilene/week-15min.csv" >week.tms
    for scheme in robust svo gvo dynamic; do
        measure "week-15min, hull, $scheme" week.tms --scheme "$scheme"
    done
    tm-import --quiet "$ROBUST/france.txt" | tm-gen --quiet --model gravity --count 24 --plain >day.tms
    sed $'s/\tcapacity=[^\t]*//' day.tms >open.tms
    measure "france, 600 pairs, general-hose, robust" open.tms --polytope general-hose
    full || return 0
    measure "the same, svo" open.tms --polytope general-hose --scheme svo
    measure "the same, gvo" open.tms --polytope general-hose --scheme gvo
    tm-normalize --quiet --scale 0.02 day.tms >tight.tms
    measure "the same, robust, within capacities and overflow" tight.tms --polytope general-hose --overflow 20
}

at_315_nodes() (
    ulimit -v 4000000
    heading
    tm-gen --quiet --nodes 315 --degree 4 --count 12 >large.tms
    measure "315 nodes, hull, robust, limit 60 s" large.tms
    measure "315 nodes, general-hose, gvo, limit 60 s" large.tms --polytope general-hose --scheme gvo
)

compare_on_generated
if have_data; then
    echo
    compare_on_france
    at_full_size
fi
at_315_nodes

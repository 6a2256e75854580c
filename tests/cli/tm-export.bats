#!/usr/bin/env bats
load helpers
load import
load igp

PLAN=$ROOT/tests/fuzz/seed.tms

table() {
    tm-export --quiet --table "$@" "$PLAN"
}

# awkward LABEL...: a stream whose names trouble CSV, SNDlib and spreadsheets, with a matrix for each label.
awkward() {
    local names=('a,b' 'say "hi"' '"q' 'x>y' 'x->' 'e-' 'p=' '<' '=1+1' '+49' '-' '@home' "'=a" "'b'" ' pad ' '#1' '(c)' '50%41'
        'a;b|c' 'Zürich → Bern' 'link (Mbps)' time Total NA 7 '?SNDlib' '</script>\n')
    printf 'tms\t1\n'
    printf 'node\t%s\n' "${names[@]}"
    for i in "${!names[@]}"; do
        printf 'pair\t%s\t%s\n' "${names[i]}" "${names[(i + 1) % ${#names[@]}]}"
    done
    for label; do
        printf 'matrix\t%s\t-' "$label"
        printf '\t%s' 0 1.234 1e-300 0.30000000000000004 1e100 $(seq $((${#names[@]} - 5)))
        echo
    done
    echo end
}

traffic() {
    tm-import --quiet --plain "$@" | grep -E '^(node|pair|matrix)'
}

@test "wide and long CSV are what was imported" {
    for format in wide long; do
        tm-import --quiet "$FORMATS/wide.csv" | tm-export --quiet --format $format | cmp - "$FORMATS/$format.csv"
    done
}

@test "awkward names and labels come back from every form" {
    awkward '=cmd' 'Mon 00:00' 'a, "b"' 'Mon 00:00' 20240301 ' # ' >labels.tms
    awkward 2024-03-02T10:00:30 2024-03-01T10:05 2024-03-01 2024-03 2024-03 >times.tms
    awkward 1 >one.tms
    for file in labels.tms times.tms one.tms; do
        for format in wide long sndlib; do
            same "$format $(tm-export --quiet --format $format $file | traffic)" "$format $(traffic $file)"
        done
    done
}

@test "no cell starts a formula" {
    awkward '=cmd' >in.tms
    for options in '--format wide' '--format long' '--table nodes' '--table pairs'; do
        # shellcheck disable=SC2086 # two words
        tm-export --quiet $options in.tms >out.csv
        same "$(grep -cE '(^|,)"?[-=+@]' out.csv)" 0
    done
    grep -qF "'=1+1,'+49" out.csv
}

@test "SNDlib and the table of modules keep the network" {
    tm-import --quiet --hop-limits --links undirected --demands undirected "$FORMATS/sndlib.txt" >in.tms
    same "$(tm-export --quiet --format sndlib in.tms | tm-import --quiet --plain --hop-limits | grep -v ^step)" \
        "$(gzip -dc in.tms | grep -v ^step)"
    for kind in link module; do
        same "$(tm-export --quiet --table modules in.tms | imported $kind)" "$(records $kind in.tms)"
    done
}

@test "the tables of a plan" {
    same "$(table links | head -n 2)" \
        "$(lines link,source,target,installed,bought,capacity,cost,capacity-cost,routing-cost,setup-cost ab,a,b,5,10,15,3,0,1,0)"
    same "$(table routes)" "$(lines scope,source,target,fraction,links,nodes,label,failure '*,a,b,1,ab,a b,,' \
        'first,a,c,1,spill,a c,,' '1,a,c,1,ab bc,a b c,2024-03-01T10:00,group:duct')"
    same "$(table installs | tail -n 1)" ab,a,b,10,m,1,3
    same "$(table equipment | tail -n 1)" a,card,line,1,4
    same "$(table groups)" "$(lines group,link duct,ab duct,bc)"
    same "$(table thresholds)" "$(lines source,target,threshold a,b,1)"
    same "$(table reservations | tail -n 2)" "$(lines ab,a,b,3,0, spill,a,c,1,,20)"
    same "$(table binding)" "$(lines 'link,direction,link-load,a>b,a>c' ab,forward,3,1,2)"
    same "$(table binding --format long | tail -n 1)" ab,forward,3,a,c,2
    same "$(table results | tail -n 1)" cost,3
    same "$(table matrices | head -n 2)" "$(lines 'label,cluster,a>b,a>c' 2024-03-01T10:00,1,1.5,2)"
    same "$(table links | imported link | head -n 1)" 'ab a b capacity=15 routing-cost=1'
}

@test "JSON parses, and carries every name and record" {
    need_command python3
    awkward 'a "b"' | tm-export --quiet --format json >names.json
    tm-export --quiet --format json "$PLAN" >plan.json
    table routes --format json >routes.json
    same "$(grep -c '</' names.json)" 0
    python3 - <<'END'
import json
names, plan, routes = (json.load(open(n + ".json", encoding="utf-8")) for n in ("names", "plan", "routes"))
assert names["nodes"][-1]["node"] == "</script>\\n" and names["matrices"][0]["label"] == 'a "b"'
assert names["matrices"][0]["values"][:4] == [0, 1.234, 1e-300, 0.1 + 0.2]
assert plan["results"]["cost"] == 3 and plan["links"][1]["capacity"] == "unlimited" and plan["routes"] == routes
assert {"kind": "inequality", "fields": ["cap", "4", "a", "b", "1"], "attributes": {}} in plan["records"]
assert plan["records"][0]["kind"] == "x-note"
END
}

@test "what the stream lacks is an error, as is a failed write" {
    tm-import --quiet "$FORMATS/wide.csv" >in.tms
    ends 2 'has no plan' tm-export --table routes in.tms
    ends 2 'has no links' tm-export --table links in.tms
    ends 2 'holds matrices and links' tm-export --format sndlib --table routes "$PLAN"
    tm-import --quiet "$FORMATS/links.csv" >links.tms
    ends 2 'has no matrices' tm-export links.tms
    [[ ! -w /dev/full ]] || ends 2 'No space' sh -c 'tm-export in.tms >/dev/full'
}

@test "the metrics and segments to configure, and the paths that follow" {
    diamond | route-igp --quiet --metrics hops --restore links >plan.tms 2>/dev/null
    PLAN=plan.tms
    same "$(table metrics | sed -n '1p;10,11p')" "$(lines router,neighbour,link,old,new C,D,CD,1.5,1 D,C,CD,7,1)"
    same "$(table excused)" "$(lines failure,source,target link:DE,D,E)"
    same "$(table routes | cut -d, -f4,5 | tail -n +2)" \
        "$(lines '0.3333333333333333,AB BD' '0.3333333333333333,AB2 BD' '0.3333333333333333,AC CD' 1,DE)"
    same "$(table links | imported link | grep ^CD)" 'CD C D capacity=100 metric=1'
    same "$(table modules | imported link | grep ^CD)" 'CD C D capacity=100 metric=1.5 metric-back=7'
    triangle | route-sr --quiet --changes 1 >plan.tms
    same "$(table segments)" "$(lines source,target,fraction,waypoints A,B,1,C)"
    same "$(table routes | sed -n 2p)" '*,A,B,1,AC CB,A C B,,'
    tm-export --quiet --format json plan.tms | grep -qF '"fraction": 1, "waypoints": ["C"]'
}

@test "link counters follow the metrics and waypoints, and name parallel links" {
    triangle | route-sr --quiet --changes 1 | tm-export --quiet --table loads >loads.csv
    same "$(grep -v ',0$' loads.csv)" "$(lines time,source,target,value 1,A,C,12 1,C,B,15 '1,A,*,12' '1,*,B,15' '1,C,*,3')"
    diamond | tm-export --quiet --table loads >loads.csv
    same "$(sed -n '1p;4p;$p' loads.csv)" "$(lines time,source,target,link,direction,value \
        2024-01-01T09:00,A,B,AB2,forward,20 '2024-01-01T10:00,*,E,,,10')"
}

@test "groups with nodes read back" {
    printf 'group,link,node\nsite,BD,\nsite,,C\n' >groups.csv
    diamond | route-igp --quiet --restore links --failures groups.csv 2>/dev/null | tm-export --quiet --table groups |
        cmp - groups.csv
}

@test "SNDlib's form keeps to its grammar" {
    awkward 1 | tm-export --quiet --format sndlib | grep -v '^[#?]' >out.txt
    same "$(tr -s ' ()' '\n' <out.txt | LC_ALL=C grep -cvE '^([a-zA-Z0-9][a-zA-Z0-9._-]*)?$')" 0
    same "$(awk '/^  D[0-9]/ && ($7 !~ /^[0-9]+(\.[0-9]+)?$/ || $7 == "0")' out.txt)" ""
    same "$(grep -c '^  D[0-9]' out.txt)" 26
}

@test "a reduction that the output cannot state, and a format without effect, get a warning" {
    diamond >in.tms
    tm-lbtd --quiet -k 1 in.tms >lower.tms
    ends 0 'warning: the matrices are a lower set' tm-export --quiet --format wide lower.tms
    tm-filter-dom --quiet --routing dynamic in.tms >dynamic.tms
    ends 0 'warning: the matrices were reduced by dynamic' tm-export --quiet --format sndlib dynamic.tms
    same "$(tm-filter-dom --quiet --pairwise in.tms | tm-export --quiet 2>&1 >/dev/null)" ""
    same "$(tm-export --quiet --format json lower.tms 2>&1 >/dev/null)" ""
    ends 0 'has no effect' tm-export --quiet --format long --table nodes in.tms
}

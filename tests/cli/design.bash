# Small seeded design problems, and their optimum by glpsol on the compact model.
# shellcheck shell=bash

# random_design SEED: writes case.tms, hardware.csv and groups.csv, and prints the options to go with them.
random_design() {
    awk -v seed="$1" '
    function draw(n) { state = state * 16807 % 2147483647; return int(state / 7) % n }
    function put(text) { gsub(/ /, "\t", text); print text > "case.tms" }
    function add_link(a, b,    m, size) {
        links++
        put("link L" links " n" a " n" b (draw(6) ? "" : " capacity=" draw(9) " capacity-cost=" draw(5)) " setup-cost=" draw(12))
        for (m = 1; m <= sizes; m++)
            offers = offers "module L" links " " (size = 3 * m * m + draw(2) + (m == sizes && single ? 14 : 0)) " " (m * (3 + draw(4))) "\n"
    }
    BEGIN {
        state = seed * 7919 + 13; draw(2); draw(2)
        rule = seed % 8 # 0 plain, 1 hops, 2 diversification, 3 both, 4 restoration, 5 hardware, 6 unsplittable, 7 set-up
        dynamic = rule == 4 || draw(2)
        capacities = rule == 5 ? draw(2) : draw(3); single = capacities == 1
        model = draw(3); nodes = rule == 6 || rule == 4 ? 4 : 4 + draw(2); sizes = 1 + draw(2)
        options = "--routing " (dynamic ? "dynamic" : "static") " --capacities " (single ? "explicit" : capacities ? "linear" : "modular")
        if (rule == 1 || rule == 3 || (rule >= 4 && !draw(4))) options = options " --hops " (2 + (rule != 1))
        if (rule == 2 || rule == 3) options = options " --diversification " (draw(2) ? 0.5 : 0.7)
        if (rule == 4) options = options " --restore links" (draw(2) ? " --failures groups.csv" : "")
        if (rule == 5) options = options " --hardware hardware.csv"
        if (rule == 6) options = options " --unsplittable"
        if (rule == 7 || !draw(5)) options = options " --setup-costs"
        if (!draw(4)) options = options " --max-utilization 0.8"
        print options

        put("tms 1"); put("meta links " (model == 0 ? "undirected" : model == 1 ? "bidirected" : "directed"))
        for (v = 0; v < nodes; v++) put("node n" v)
        for (v = 0; v < nodes; v++) { add_link(v, (v + 1) % nodes); if (model == 2) add_link((v + 1) % nodes, v) }
        for (i = 1 + draw(2); i > 0; i--) { v = draw(nodes); add_link(v, (v + 1 + draw(nodes - 1)) % nodes) }
        sub(/\n$/, "", offers); put(offers)
        for (s = 0; s < nodes; s++) for (t = 0; t < nodes; t++) if (s != t && (draw(2) || !pairs)) { put("pair n" s " n" t); pairs++ }
        for (t = 1 + draw(3); t > 0; t--) {
            line = "matrix t" t " -"
            for (k = 0; k < pairs; k++) line = line " " (draw(4) ? draw(seed % 3 ? 50 : 5) / (seed % 3 ? 10 : 1) : 0)
            put(line)
        }
        put("end")

        print "group,link\nduct,L1\nduct,L" links > "groups.csv"
        print "kind,name,cost,capacity,slots,cards,ports,at" > "hardware.csv"
        print "node,small," 2 + draw(4) "," 20 + draw(15) ",2,slow:2;both:1,," > "hardware.csv"
        print "node,large," 7 + draw(8) ",90,5,slow:3;fast:2;both:2,," (draw(3) ? "" : "n0;n1;n2") > "hardware.csv"
        print "card,slow," 1 + draw(2) ",,1,,S:2,\ncard,fast," 2 + draw(3) ",,2,,F:2,\ncard,both,3,,1,,S:1;F:1," > "hardware.csv"
        print "link,thin," 2 + draw(2) ",4,,,S,\nlink,twin," 4 + draw(2) ",8,,,S:2,\nlink,thick," 6 + draw(4) ",18,,,F," > "hardware.csv"
    }'
}

# glpsol_optimum FILE: the optimum of an LP file, or "infeasible".
glpsol_optimum() {
    glpsol --lp "$1" --cuts --pcost --tmlim "${2:-600}" -w glpsol.out >glpsol.log
    if grep -q 'NO .*FEASIBLE SOLUTION' glpsol.log; then
        echo infeasible
    elif grep -q 'INTEGER OPTIMAL\|^OPTIMAL .*SOLUTION' glpsol.log && ! grep -q 'TIME LIMIT' glpsol.log; then
        awk '$1 == "s" { print $NF }' glpsol.out
    fi
}

# optimum OPTION...: the proven cost of a plan that nd-check accepts, which is left in plan.tms.
optimum() {
    nd-branchcut --quiet "$@" >plan.tms &&
        same "$(result status plan.tms)" optimal &&
        nd-check --quiet plan.tms >/dev/null &&
        result cost plan.tms
}

# agrees_with_glpsol OPTION...: on case.tms, both find the same optimum, or both none.
agrees_with_glpsol() {
    local code=0 expected
    need_command glpsol
    echo "seed ${seed:-none}: $*"
    nd-branchcut --quiet "$@" --write-lp model.lp case.tms >plan.tms || code=$?
    expected=$(glpsol_optimum model.lp)
    if [[ $expected == infeasible ]]; then
        same $code 1
    else
        same "$code $(result status plan.tms)" "0 optimal" &&
            near "$(result cost plan.tms)" "$expected" 1e-6 &&
            nd-check --quiet plan.tms >/dev/null
    fi
}

# random_failures SEED: as random_design, with failures, a node in the group, and in some cases a node with one link.
random_failures() {
    local restore=(links nodes "links,nodes") routing=(static dynamic) limit=(1 0.9 0.6) options
    options=$(random_design $(($1 * 8 + ($1 % 5 == 0 ? 1 : $1 % 7 == 0 ? 5 : 4))) |
        sed -E 's/--(routing|restore|failures) [^ ]+//g')
    options+=" --routing ${routing[$1 / 3 % 2]} --restore ${restore[$1 % 3]}"
    (($1 % 3 == 1)) || options+=" --failures groups.csv"
    (($1 % 2)) || options+=" --failure-utilization ${limit[$1 / 2 % 3]}"
    (($1 % 4 == 3)) || options+=" --allow-cut-off"
    printf 'group,link,node\nsite,L2,\nsite,,n0\n' >groups.csv
    if (($1 / 2 % 3 == 0)); then
        awk -v OFS='\t' '$1 == "link" && !node++ { print "node", "stub"; print "link", "S", "n1", "stub" }
            $1 == "pair" && !pair++ { print "module", "S", 9, 2; print "pair", "n0", "stub" }
            $1 == "matrix" { $3 = $3 OFS 1 + NR % 3 } 1' case.tms >stub.tms
        mv stub.tms case.tms
    fi
    echo "$options"
}

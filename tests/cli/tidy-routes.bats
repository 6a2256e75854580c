#!/usr/bin/env bats
# The routes that nd-branchcut writes once the capacities are fixed, and restoration on a larger network.
load helpers

# A square with all its capacity installed. The way from A to B is direct, or round by D and C.
square() {
    stream <<END
meta links undirected
node A
node B
node C
node D
link ab A B capacity=100 metric=${1:-1}
link bc B C capacity=100 metric=1
link cd C D capacity=100 metric=1
link da D A capacity=100 metric=1
pair A B
pair B D
matrix night - 10 0
matrix morning - 20 0
matrix day - 120 0
END
}

@test "a static plan lowers the fullest link, and routes a pair that had no traffic" {
    square | nd-branchcut --quiet >plan.tms
    near "$(records route plan.tms | awk '$2 == "A" && NF == 5 { print $4 }')" 0.5 0.002
    same "$(records route plan.tms | awk '$2 == "B" { print $1, $4, NF - 4 }')" "* 1 2"
    square | awk -v OFS='\t' '$1 == "matrix" { $5 = 1 } 1' >later.tms
    nd-check --quiet --traffic later.tms plan.tms >/dev/null
}

@test "a dynamic plan writes the shortest route once, and lists only the matrix that must leave it" {
    square | nd-branchcut --quiet --routing dynamic >plan.tms
    same "$(records route plan.tms | grep '^\*')" "* A B 1 ab"
    same "$(records route plan.tms | cut -d' ' -f1 | tr '\n' ' ')" "* 3 3 "
    nd-check --quiet plan.tms >/dev/null
}

@test "paths are short by the metrics" {
    square 10 | nd-branchcut --quiet --routing dynamic >plan.tms
    same "$(records route plan.tms | grep '^\*')" "* A B 1 da cd bc"
}

@test "with restoration the matrices share their reroutes, and no share is tiny" {
    tm-gen --quiet --nodes 8 --degree 3 --count 24 |
        nd-branchcut --quiet --routing dynamic --restore links --gap 0.2 --time-limit 600 >plan.tms
    nd-check --quiet plan.tms >/dev/null
    holds "$(records reroute plan.tms | wc -l) < 3 * $(records reroute plan.tms | grep -c '^\*')"
    same "$(records route plan.tms | awk '$4 < 1e-4')$(records reroute plan.tms | awk '$5 < 1e-4')" ""
}

@test "every link failure of 24 nodes is planned for, to the same plan on any number of threads" {
    need_plain_build
    tm-gen --quiet --nodes 24 --degree 4 --count 3 --demand 3000 >traffic.tms
    for threads in 1 2; do
        nd-branchcut --quiet --routing dynamic --restore links --no-routes --gap 0.2 --time-limit 600 \
            --threads $threads traffic.tms >plan$threads.tms
    done
    same "$(records install plan1.tms)" "$(records install plan2.tms)"
    holds "$(result gap plan1.tms) <= 0.2"
    nd-check --quiet --time-limit 600 plan1.tms >/dev/null
}

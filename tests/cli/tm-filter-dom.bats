#!/usr/bin/env bats
# tm-filter-dom, tm-covers and bh-shard-filter.
load helpers

# triangle LABEL,AB,BC,AC...: directed traffic on three nodes.
triangle() {
    { printf 'node %s\n' A B C; printf 'pair %s\n' 'A B' 'B C' 'A C'; printf 'matrix %s\n' "$@" | sed 's/,/ - /; s/,/ /g'; } | stream
}

kept() {
    tm-filter-dom --quiet "$@" | records matrix | cut -d' ' -f1 | paste -sd' '
}

@test "a mix dominates what no single matrix does" {
    triangle x,4,0,0 mean,2,2,0 y,0,4,0 >in
    same "$(kept in)" "x y"
    same "$(kept --pairwise in)" "x mean y"
}

@test "dynamic routing takes detours, and single paths do not split" {
    triangle direct,0,0,3 wide,2,2,1 small,0,0,2 >in
    same "$(kept in)" "direct wide"
    same "$(kept --routing dynamic in)" "wide"
    same "$(kept --routing dynamic --unsplittable in)" "direct wide"
}

@test "of equal matrices the first stays, and of no traffic one" {
    same "$(triangle a,1,2,3 b,1,2,3 c,1,2,3 | kept)" a
    same "$(triangle a,0,0,0 b,0,0,0 | kept --routing dynamic)" a
    same "$(triangle a,0,0,0 b,0,1,0 | kept --pairwise)" b
}

@test "matrices that are all but equal do not drop each other" {
    triangle a,1,2,3 b,1.0000000000001,1.9999999999999,3 c,1,2.0000000000001,2.9999999999999 >in
    for rule in --routing={static,dynamic} --pairwise; do
        same "$(kept "$rule" in | wc -w)" 1
    done
}

@test "a demand nine orders smaller still counts" {
    triangle a,1e9,1e9,1 b,5e8,5e8,1.001 >in
    same "$(kept in)" "a b"
    same "$(kept --routing dynamic in)" a
}

@test "a node nine orders smaller than the rest leaves nothing undecided" {
    tm-gen --quiet --plain --nodes 7 --count 100 --noise 0.5 |
        awk -F'\t' -v OFS='\t' '$1 == "pair" { small[++n] = $2 == "n1" || $3 == "n1" }
            $1 == "matrix" { for (i = 1; i <= n; i++) if (small[i]) $(i + 3) *= 1e-9 } 1' >in
    tm-filter-dom --quiet --routing dynamic in >out 2>err
    [[ ! -s err ]]
    tm-covers --by out --routing dynamic in
}

@test "the claim names the proof" {
    triangle a,1,2,3 >in
    same "$(tm-filter-dom in | meta relation)" equivalent
    same "$(tm-filter-dom --unsplittable in | meta domination)" static
    same "$(tm-filter-dom --pairwise in | meta domination)" entrywise
    same "$(tm-filter-dom --routing variable --pairwise in | meta domination)" dynamic
    same "$(tm-filter-dom --routing dynamic --unsplittable in | meta domination)" dynamic-unsplittable
}

@test "a tolerance does not add up along a chain" {
    triangle a,100,104,0 b,104,100,0 c,108,90,0 d,112,70,0 | tm-filter-dom --tolerance 0.05 >out
    same "$(meta relation out)" lower
    triangle a,100,104,0 b,104,100,0 c,108,90,0 d,112,70,0 >in
    ends 1 "" tm-covers --by out in
    near "$(sed -n 's/^factor\t//p' <<<"$output")" "$(meta shortfall out)" 1e-6
    holds "$(meta shortfall out) <= 1.05"
}

@test "--explain names kept matrices alone" {
    triangle x,4,0,0 mean,1,3,0 y,0,4,0 again,1,3,0 | tm-filter-dom --explain why >/dev/null
    same "$(awk 'NR > 1 { printf "%s %s %.2f\n", $2, $5, $6 }' why | sort | paste -sd,)" \
        "again x 0.25,again y 0.75,mean x 0.25,mean y 0.75"
    ends 2 nowhere/why tm-filter-dom --explain nowhere/why </dev/null
}

@test "at the time limit the undecided stay, with a warning" {
    tm-gen --quiet --nodes 5 --count 50 >in
    tm-filter-dom --quiet --time-limit 1e-9 in >out 2>err
    grep -q "stopped early: kept 50 undecided" err
    same "$(meta relation out)" equivalent
}

@test "threads and the vector path change no byte" {
    tm-gen --quiet --nodes 7 --count 150 --noise 0.4 >in
    for routing in static dynamic; do
        tm-filter-dom --routing $routing --threads 2 --explain a.tsv in >a
        BUSYHOUR_SCALAR=1 tm-filter-dom --routing $routing --threads 1 --explain b.tsv in >b
        cmp a b
        cmp a.tsv b.tsv
    done
}

@test "a static design refuses a series that was filtered for dynamic routing" {
    tm-gen --quiet --nodes 4 --degree 2 --count 8 | tm-filter-dom --routing dynamic >in
    ends 2 "run that step with --routing static" nd-branchcut in
}

@test "real traffic keeps the known counts" {
    need_data
    tm-import --quiet "$BUSYHOUR_DATA/abilene/week-1h.csv" >1h
    tm-import --quiet "$BUSYHOUR_DATA/abilene/week-15min.csv" >15min
    tm-import --quiet --demands undirected "$BUSYHOUR_DATA/dfn/germany17-daily.csv" >g17
    same "$(for f in 1h 15min g17; do
        for rule in --routing=static --pairwise --routing=dynamic; do kept $rule $f | awk '{ print NF }'; done
    done | paste -sd' ')" "124 157 31 462 614 94 28 28 14"
}

@test "tm-covers gives the worst matrix and the factor" {
    triangle wide,2,2,1 >by
    triangle low,1,1,0 direct,0,0,3 >in
    ends 1 "matrix 2 (direct): it falls short by a factor of 3" tm-covers --by by in
    same "$(tm-covers --quiet --by by --routing dynamic in | paste -sd' ' | tr '\t' ' ')" "covers yes factor 1 worst 2 direct"
    ends 1 "on single paths" tm-covers --by by --routing dynamic --unsplittable in
    triangle none,1,0,0 >by
    ends 1 "at any scale" tm-covers --by by --routing dynamic in
    ends 3 undecided tm-covers --by in --time-limit 1e-9 in
    ends 2 "give --by" tm-covers in
}

@test "shards give what one run gives, with parallel and without" {
    tm-gen --quiet --nodes 5 --count 60 --noise 0.3 >half
    cat half half | tm-filter-dom --pairwise | cat - half | tm-filter-dom --time-limit 1e-9 >in
    tm-filter-dom --routing dynamic --plain in | grep -Ev '^step|median' >expected
    bh-shard-filter --routing dynamic --shards 3 --plain in | grep -Ev '^step|median' | cmp - expected
    mkdir fake
    printf '#!/bin/sh\nexit 1\n' >fake/parallel
    chmod +x fake/parallel
    PATH=$PWD/fake:$PATH bh-shard-filter --routing dynamic --shards 7 --plain <in | grep -Ev '^step|median' | cmp - expected
}

@test "a shard that fails midway leaves no output" {
    need_command parallel
    mkdir bin
    cp "$(command -v bh-shard-filter)" bin
    # shellcheck disable=SC2016 # the script expands them
    printf '#!/bin/sh\ncase "$*" in *0002.tms) "%s" "$@" | head -c 100; exit 2;; esac\nexec "%s" "$@"\n' \
        "$(command -v tm-filter-dom)"{,} >bin/tm-filter-dom
    chmod +x bin/tm-filter-dom
    tm-gen --quiet --nodes 4 --count 40 >in
    echo : >logins
    ends 2 "" hushed bin/bh-shard-filter --shards 4 --sshloginfile logins in
    same "$output" ""
    ends 2 "is not a number" bh-shard-filter --time-limit '1;touch x' in
}

@test "--explain writes a label that looks like a formula as text" {
    stream <<'END' | tm-filter-dom --explain why.tsv >/dev/null
node A
node B
pair A B
matrix =1+1 - 1
matrix @big - 2
END
    [ "$(tail -n 1 why.tsv | cut -f 2,5)" = "'=1+1"$'\t'"'@big" ]
}

#!/usr/bin/env bats
# The stream format, seen through tm-select, which without options changes nothing.
load helpers

pass() {
    tm-select --plain "$@"
}

# two [RECORD]...: a stream on the pairs A>B and B>A, with these further records.
two() {
    printf '%s\n' "node A" "node B" "pair A B" "pair B A" "$@" | stream
}

@test "every record passes through as it came" {
    stream >all.tms <<'END'
meta unit Gbit/s
meta colour blue
meta demands directed
meta links directed
step by-hand
node Zürich x=-8.5 y=47 role=core
node a=b
link L1 Zürich a=b capacity=unlimited capacity-cost=1 routing-cost=0.5 setup-cost=3 duct=7
link L2 Zürich a=b
module L1 10 2.5 name=old vendor=none
pair Zürich a=b hops=3 diversification=0.5 peak=9 class=gold
x-before 1 2
matrix 2024-01-01T00:00 2 0.30000000000000004
matrix other - 1e-300
result cost 2.5
group duct L1 L2
transceivers Zürich 1 0
install L1 10 1 name=old
reserve L1 4
route 2 Zürich a=b 1 L1
reroute * group:duct Zürich a=b 1 L2
x-after
END
    tm-select all.tms | gzip -dc | grep -v -e digest -e tm-select | diff - all.tms
}

@test "comments, blank lines, CRLF, a byte-order mark and other spellings of numbers are read" {
    { printf '\xef\xbb\xbf# mine\n'; two "" "# note" "matrix t - +1.50 2E3" | sed 's/$/\r/'; } >odd.tms
    same "$(cat odd.tms odd.tms | pass | records matrix | uniq)" "t - 1.5 2000"
}

@test "output is gzip in one member, and the same bytes each time" {
    tm-gen --nodes 12 --count 1000 >a.tms
    tm-gen --nodes 12 --count 1000 | cmp - a.tms
    same "$(gzip -l a.tms | awk 'END { print $2 }')" "$(gzip -dc a.tms | wc -c)"
    tm-gen --nodes 12 --count 1000 --plain | cmp - <(gzip -dc a.tms)
}

@test "a bad value, row or record is refused with its place and cause" {
    two "matrix t - 1 -1" >bad.tms
    ends 2 "" pass bad.tms
    same "$output" "tm-select: bad.tms:6: the value '-1' of pair B>A is negative"
    ends 2 "version 2 is not supported" pass <<<$'tms\t2'
    ends 2 "tm-import reads other formats" pass <<<"time,A>B"
    ends 2 "none.tms: cannot open" pass none.tms
    ends 2 "cannot read" pass .
}

@test "streams concatenate, gzip and plain mixed, with columns matched by name" {
    two "x-head 1" "matrix one - 1 2" "x-tail 1" >a.tms
    printf '%s\n' "node C" "node B" "node A x=1" "pair C A" "pair B A" "x-head 1" "matrix two - 3 4" "x-tail 1" |
        stream | gzip >b.tms
    cat a.tms b.tms a.tms | pass >all.tms
    same "$(records matrix all.tms | xargs)" "one - 1 2 0 two - 0 4 3 one - 1 2 0"
    same "$(records node all.tms | xargs)" "A x=1 B C"
    same "$(grep -c x-head all.tms) $(grep -c x-tail all.tms)" "1 3"
    pass a.tms - a.tms <b.tms | cmp - all.tms
    same "$(cat b.tms a.tms b.tms b.tms | pass | records matrix | wc -l)" 4
}

@test "matrices without a unit take that of the rest, with a note" {
    two "meta unit Mbps" "matrix t - 1 2" >a.tms
    ends 0 "taken to be in Mbit/s" pass a.tms <(two "matrix t - 1 2")
}

@test "concatenation drops plans and clusters, and combines claims and peaks" {
    two "meta relation upper" "meta domination static" "matrix t 1 1 2" "result cost 1" |
        sed 's/^pair\tA\tB$/&\tpeak=7/' >upper.tms
    two "meta relation lower" "meta domination dynamic-unsplittable" "matrix t - 9 1" >lower.tms
    pass upper.tms lower.tms >both.tms 2>notes
    same "$(meta relation both.tms) $(meta domination both.tms)" "approximate dynamic"
    same "$(records pair both.tms | xargs)" "A B peak=9 B A peak=2"
    same "$(records matrix both.tms | xargs)$(records result both.tms)" "t - 1 2 t - 9 1"
    grep -q "plan is dropped" notes
    grep -q "clusters are dropped" notes
    same "$(pass <(two) upper.tms <(two "matrix u - 1 1") | meta relation)" upper
}

@test "the digest is the count and CRC-32 of the values, and an edit takes back claim and plan" {
    two "meta relation equivalent" "meta domination static" "matrix t - 1 2" "result cost 1" | pass >a.tms
    crc=$(printf '\0\0\0\0\0\0\360\77\0\0\0\0\0\0\0\100' | gzip | tail -c 8 | od -An -N4 -tx1 |
        awk '{ print $4 $3 $2 $1 }')
    same "$(meta digest a.tms)" "1:$crc"
    same "$(sed 's/\t2$/\t2.000/' a.tms | pass | meta relation)" equivalent
    for edit in 's/\t2$/\t3/' '/^matrix/p'; do
        sed "$edit" a.tms | pass >edited.tms 2>notes
        same "$(meta relation edited.tms)$(records result edited.tms)" approximate
        grep -q "were edited" notes
    done
}

@test "a cut or damaged stream is refused, and the cause is named" {
    tm-gen --nodes 12 --count 1000 >a.tms
    ends 2 "gzip data is cut short" pass <(head -c 100000 a.tms)
    ends 2 "gzip data is cut short" pass <(head -c -1 a.tms)
    ends 2 "no end record" pass <(gzip -dc a.tms | head -n 500)
    ends 2 "the one before has no end record" pass <(gzip -dc a.tms | sed -n 1,500p; cat a.tms)
    printf 'damage' | dd of=a.tms bs=1 seek=5000 conv=notrunc
    ends 2 "gzip data is corrupt" pass a.tms
}

@test "a failure upstream fails every tool after it" {
    ends 2 "did an earlier tool fail" bash -c 'tm-gen --nodes 1 | tm-normalize --scale 2 | tm-info'
}

@test "failed output gives status 2" {
    tm-gen --nodes 12 --count 3000 >big.tms
    two "matrix t - 1 2" >small.tms
    for command in "tm-select small.tms" "tm-select big.tms" "tm-select --plain big.tms" "tm-info small.tms"; do
        ends 2 "standard output: cannot write: No space" bash -c "$command >/dev/full"
    done
    ends 2 "standard output: cannot write" bash -c "tm-select big.tms >&-"
    ends 2 "cannot write a temporary file" bash -c "ulimit -f 100; tm-select big.tms >/dev/null"
    ends 2 "set TMPDIR" env TMPDIR=none tm-info big.tms
}

@test "a closed pipe ends a tool quietly, even if the parent ignores SIGPIPE" {
    ends 0 "" bash -c 'trap "" PIPE; tm-gen --nodes 12 --count 3000 --plain | head -n 1'
    same "$output" $'tms\t1'
}

# Returns once the reader has taken more than a pipe holds, and so is surely reading.
start_reader() {
    mkfifo pipe
    env --default-signal=INT tm-select --plain <pipe >out.tms 3>&- &
    reader=$!
    exec 5>pipe
    awk 'BEGIN { for (i = 0; i < 50000; i++) print "# waiting" }' >&5
}

@test "a tool that waits on a pipe outlasts the first SIGINT" {
    start_reader
    kill -INT "$reader"
    two "matrix t - 1 2" >&5
    exec 5>&-
    wait "$reader"
    same "$(records matrix out.tms)" "t - 1 2"
}

@test "the second SIGINT ends it" {
    start_reader
    kill -INT "$reader"
    sleep 0.5 # two signals at once count as one
    kill -INT "$reader"
    exec 5>&-
    status=0
    wait "$reader" || status=$?
    same "$status $(cat out.tms)" "130 "
}

# endless 'AWK STATEMENT' [KILOBYTES]: feeds tm-info a header, then what that prints for i = 1, 2, ...
endless() (
    ulimit -v "${2:-400000}"
    awk -v OFS='\t' "BEGIN { print \"tms\", 1; for (i = 0; i <= 1001; i++) print \"node\", i
                             print \"link\", \"L\", 0, 1; for (i = 1; ; i++) $1 }" 2>/dev/null | timeout 20 tm-info
)

@test "input past a limit is refused quickly, and in bounded memory" {
    need_plain_build
    ends 2 "more nodes than the limit of 10000" endless 'print "node", "n" i'
    ends 2 "more pairs than the limit of 1000000" endless 'if (int(i / 1002) != i % 1002) print "pair", int(i / 1002), i % 1002'
    ends 2 "more modules on a link than the limit" endless 'print "module", "L", i, 1'
    ends 2 "more keys than the limit" endless 'print "meta", i, 1'
    ends 2 "longer than the limit of 32 MiB" endless 'printf "%1000s", ""'
    ends 2 "the node name" endless 'printf "node\t%01025d\n", i'
    ends 2 "out of memory" endless 'printf "x-%01000d\n", i' 60000
}

@test "a filter holds little of a long series in memory" {
    need_plain_build
    tm-gen --nodes 12 --count 30000 --step 5min >long.tms # 32 MB as doubles
    for command in "tm-select --drop-outliers 2" "tm-average --stat p95 --period day --slot 1d" \
        "tm-normalize --load 1 --capacity 1"; do
        bash -c "ulimit -d 16000; $command long.tms" >/dev/null
    done
}

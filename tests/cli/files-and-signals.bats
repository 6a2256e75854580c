#!/usr/bin/env bats
# Files that options name, signals, and what the pipelines pass on.
load helpers

small() {
    tm-gen --quiet --nodes 4 --degree 2 --count 4 >in.tms
}

# A design that no search finishes within the test.
hard() {
    tm-gen --quiet --nodes 40 --degree 4 --count 2 >in.tms
}

# save_by COMMAND FILE: runs a command that writes a file by an option.
save_by() {
    case $1 in
    bh-plan) bh-plan --quiet --report "$2" in.tms ;;
    bh-study) bh-study --quiet -k 1 --routing dynamic --report "$2" in.tms ;;
    write-lp) nd-branchcut --quiet --write-lp "$2" in.tms ;;
    explain) tm-filter-dom --quiet --explain "$2" in.tms ;;
    esac
}

# await COMMAND...: until it succeeds, for up to a minute.
await() {
    for _ in {1..600}; do
        ! "$@" || return 0
        sleep 0.1
    done
    return 1
}

@test "a symbolic link and a FIFO are written through, and a file keeps its mode" {
    small
    mkfifo fifo
    for command in bh-plan bh-study write-lp explain; do
        echo old >target
        chmod 640 target
        ln -sf target link
        save_by $command link >/dev/null
        [[ -L link && $(cat target) != old && -n $(find target -perm 640) ]]
        [[ $command != bh-study ]] || continue
        cat fifo >heard &
        save_by $command fifo >/dev/null
        wait $!
        [[ -p fifo && $(wc -l <heard) == $(wc -l <target) ]]
    done
}

@test "a folder is refused, and a full standard output leaves no report" {
    small
    mkdir folder
    for command in bh-plan bh-study write-lp explain; do
        ends 2 "folder: " save_by $command folder
    done
    same "$(find folder -type f)" ""
    [[ -w /dev/full ]] || skip "there is no /dev/full"
    for command in bh-plan bh-study; do
        code=0
        save_by $command page >/dev/full 2>/dev/null || code=$?
        [[ $code == 2 && ! -e page ]]
    done
    ends 2 "No space left" sh -c 'nd-report in.tms >/dev/full'
}

@test "--write-lp writes where the shell's > would" {
    small
    save_by write-lp plain.lp >/dev/null
    ln -s made dangling
    long=$(printf 'x%.0s' {1..250}).lp
    for name in dangling "$long"; do
        save_by write-lp "$name" >/dev/null
        cmp "$name" plain.lp
    done
    [[ -L dangling ]]
    save_by write-lp /dev/stdout >caught
    cmp -n "$(wc -c <plain.lp)" caught plain.lp
    [[ $EUID != 0 ]] || return 0 # root may write anywhere
    mkdir locked
    touch locked/open read-only
    chmod a-w locked read-only
    ends 2 "Permission denied" save_by write-lp read-only
    save_by write-lp locked/open >/dev/null
    chmod u+w locked
    cmp locked/open plain.lp
}

@test "a solver that starts with SIGINT ignored goes on after one" {
    [[ -r /proc/self/status ]] || skip "there is no /proc"
    hard
    sh -c 'trap "" INT; exec nd-branchcut --quiet --no-routes --time-limit 600 in.tms' >plan.tms 3>&- &
    catches_usr1() { (($(awk '$1 == "SigCgt:" { print "0x" $2 }' "/proc/$!/status") >> ($(kill -l USR1) - 1) & 1)); }
    await catches_usr1
    kill -INT $!
    sleep 0.5
    [[ ! -s plan.tms ]]
    kill -TERM $!
    code=0
    wait $! || code=$?
    same $code 143
}

@test "SIGTERM to bh-plan alone ends its solver, and leaves nothing" {
    need_command pgrep
    hard
    mkdir temporary
    TMPDIR=$PWD/temporary bh-plan --quiet --time-limit 600 --report page in.tms >plan.tms 3>&- &
    await pgrep -x -P $! nd-branchcut >solver
    kill -TERM $!
    code=0
    wait $! || code=$?
    same $code 3
    ends 1 "" kill -0 "$(cat solver)"
    [[ ! -s plan.tms && ! -e page ]]
    same "$(ls temporary)" ""
}

@test "every pipeline takes --threads, and stops without a temporary folder" {
    small
    for pipeline in "$ROOT"/pipelines/*; do
        "${pipeline##*/}" --help | grep -q -e --threads
        TMPDIR=/nonexistent ends 2 "set TMPDIR" "${pipeline##*/}" --threads 1 in.tms
    done
}

@test "the jobs of a pipeline run in sh, whatever PARALLEL_SHELL says" {
    need_command parallel
    small
    PARALLEL_SHELL=/bin/false bh-study --quiet -k 1 --routing dynamic --threads 2 in.tms | grep -q dynamic
    PARALLEL_SHELL=/bin/false bh-shard-filter --quiet --shards 2 in.tms | tm-info >/dev/null
}

@test "a tool that may use one processor starts no more threads than --threads 1 does" {
    need_command taskset
    need_plain_build
    [[ -r /proc/self/status ]] || skip "there is no /proc"
    hard
    first=$(awk '$1 == "Cpus_allowed_list:" { print $2 + 0 }' /proc/self/status)
    for options in '' '--threads 1'; do
        # shellcheck disable=SC2086 # no words, or two
        taskset -c "$first" nd-branchcut --quiet --no-routes --time-limit 600 $options in.tms >/dev/null 3>&- &
        has_worked() { (($(awk '{ print $14 }' "/proc/$!/stat") >= 40)); }
        await has_worked
        awk '$1 == "Threads:" { print $2 }' "/proc/$!/status" >>threads
        kill $!
        wait $! || :
    done
    same "$(uniq threads | wc -l)" 1
}

@test "bh-plan makes K matrices that hold for changing single paths under a hop limit" {
    tri=$ROOT/tests/cases/solve/tri.tms
    for k in 1 2 99; do
        bh-plan -k $k --routing dynamic --unsplittable --hops 2 "$tri" | nd-check --traffic "$tri"
    done
}

@test "bh-plan filters a short series, and designs for a long one as it is" {
    tm-gen --quiet --nodes 3 --degree 2 --count 4001 >long.tms
    bh-plan --routing dynamic --no-routes long.tms >whole.tms
    same "$(records matrix whole.tms | wc -l)" 4001
    tm-select --to 4000 long.tms | bh-plan --routing dynamic --no-routes >short.tms
    same "$(meta relation short.tms)" equivalent
}

@test "bh-plan passes failures and IGP routing on, and filters as they need" {
    tm-gen --quiet --nodes 4 --degree 3 --count 6 >in.tms
    bh-plan --routing dynamic --restore links,nodes in.tms >plan.tms
    same "$(meta domination plan.tms)" static
    bh-plan --routing igp --metrics hops --restore links in.tms >plan.tms
    same "$(result routing plan.tms)" igp
    nd-check --traffic in.tms plan.tms
}

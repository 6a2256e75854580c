#!/usr/bin/env bats
# The pipelines that spread their jobs, through a real sshd that each test starts on loopback and stops.
load helpers

# Writes `logins`. The jobs land in the folder `remote`, and each login is counted in `calls`.
start_sshd() {
    local sshd port
    sshd=$(PATH=$PATH:/usr/sbin command -v sshd) || skip "sshd is not installed"
    need_command parallel
    need_command rsync
    [[ $EUID != 0 ]] || mkdir -p /run/sshd # which sshd wants when root runs it
    mkdir remote
    ssh-keygen -q -t ed25519 -N '' -f host-key
    ssh-keygen -q -t ed25519 -N '' -f user-key
    cat >sshd.conf <<END
ListenAddress 127.0.0.1
HostKey $PWD/host-key
AuthorizedKeysFile $PWD/user-key.pub
PidFile $PWD/sshd.pid
StrictModes no
PasswordAuthentication no
KexAlgorithms curve25519-sha256
SetEnv HOME=$PWD/remote
ForceCommand cd $PWD/remote && echo >>../calls && exec /bin/sh -c "\$SSH_ORIGINAL_COMMAND"
END
    for port in $(seq $((20000 + $$ % 10000)) $((20009 + $$ % 10000))); do
        "$sshd" -D -f "$PWD/sshd.conf" -E "$PWD/sshd.log" -p "$port" 3>&- &
        SSHD=$!
        while [[ ! -s sshd.pid ]] && kill -0 "$SSHD" 2>/dev/null; do sleep 0.05; done
        [[ ! -s sshd.pid ]] || break
    done
    [[ -s sshd.pid ]] || { cat sshd.log; return 1; }
    echo "[127.0.0.1]:$port $(cat host-key.pub)" >known
    cat >ssh.conf <<END
Host other
    HostName 127.0.0.1
    Port $port
    IdentityFile $PWD/user-key
    IdentitiesOnly yes
    UserKnownHostsFile $PWD/known
    BatchMode yes
END
    echo "2/ssh -F $PWD/ssh.conf other" >logins
}

teardown() {
    if [[ ${SSHD:-} ]]; then
        kill "$SSHD"
        wait "$SSHD" || :
    fi
    cd / && rm -rf "$SCRATCH"
}

@test "bh-shard-filter and bh-study give through ssh what they give here, and leave nothing there" {
    need_plain_build
    start_sshd
    tm-gen --quiet --nodes 5 --degree 3 --count 40 >in.tms
    bh-shard-filter --routing dynamic --shards 3 --plain in.tms >here
    bh-shard-filter --routing dynamic --shards 3 --plain --sshloginfile logins in.tms | cmp - here
    (($(wc -l <calls) >= 3))
    : >calls
    bh-study -k 1,2 --routing dynamic --capacities linear in.tms >here
    bh-study -k 1,2 --routing dynamic --capacities linear --sshloginfile logins in.tms | cmp - here
    (($(wc -l <calls) >= 2))
    same "$(find remote -name '*.tms')" ""
}

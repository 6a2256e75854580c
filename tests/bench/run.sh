#!/bin/sh
# Runs the benchmarks against the build in $1: those named after it, or all. busyhour-bench(7) has the method.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
PATH=$(cd "$1" && pwd)/bin:$PATH
shift
if [ -d "${BUSYHOUR_DATA:-}" ]; then
    BUSYHOUR_DATA=$(cd "$BUSYHOUR_DATA" && pwd)
else
    echo "bench: only generated cases run, because BUSYHOUR_DATA does not name the folder of real data" >&2
fi
if [ $# -eq 0 ]; then
    for script in "$here"/bench-*.sh; do
        name=${script##*/bench-}
        set -- "$@" "${name%.sh}"
    done
fi
for name in "$@"; do
    printf '\n== %s\n' "$name"
    "$here/bench-$name.sh"
done

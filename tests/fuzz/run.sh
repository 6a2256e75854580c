#!/bin/sh
# usage: tests/fuzz/run.sh BUILD SECONDS [TARGET]...
# Builds the fuzzers with clang, ASan and UBSan, and runs each for that long. A target is a fuzz_*.c file,
# or import:FORMAT. Corpora and findings stay in BUILD/fuzz; the first finding ends the run.
set -eu
[ $# -ge 2 ] || { sed -n '2s/^# //p' "$0" >&2; exit 2; }
mkdir -p "$1/fuzz"
work=$(cd "$1/fuzz" && pwd)
seconds=$2
shift 2
cd "$(dirname "$0")/../.."
[ $# -gt 0 ] || set -- stream number time table import import:wide import:long import:square import:flat \
    import:links import:nodes import:sndlib import:sndlib-xml import:totem import:totem-topology import:gml \
    import:graphml import:repetita import:repetita-demands import:node-link import:json import:json-rows \
    import:net2plan import:pyntm import:rocketfuel workbook

compiler=${FUZZ_CC:-clang}
sanitizers='-fsanitize=address,undefined -fno-sanitize-recover=all'
make -s CC="$compiler" BUILD="$work" CFLAGS="-O1 -g $sanitizers -fsanitize=fuzzer-no-link" "$work/libbusyhour.a"

# seed NAME FOLDER
seed() {
    case $1 in
    stream) cp tests/fuzz/seed.tms "$2" ;;
    number) for text in 0 -1.5e-7 12345678901234567890.5 1e308; do printf %s "$text" >"$2/$text"; done ;;
    time) for text in 2024-03-01T10:00:30.5+01:00 'Fri, 1 Mar 2024 10:00 PM' 01.03.24 1709287200; do
        printf %s "$text" >"$2/$text"
    done ;;
    workbook) cp tests/fuzz/seed.parts "$2" ;;
    *) cp tests/formats/*.* tests/cases/import/*.* "$2" ;;
    esac
}

for target; do
    name=${target%%:*}
    format=${target#"$name"}
    corpus=$work/corpus/$name${format:+-${format#:}}
    mkdir -p "$corpus"
    seed "$name" "$corpus"
    # shellcheck disable=SC2086 # the flags are several words
    "$compiler" -std=c17 -pthread -O1 -g -Icommon -D_XOPEN_SOURCE=700 $sanitizers -fsanitize=fuzzer \
        -o "$work/$name" "tests/fuzz/fuzz_$name.c" "$work/libbusyhour.a" -lexpat -lzip -ljansson -lutf8proc -lcsv -lz -lm
    if ! BUSYHOUR_FUZZ_FORMAT=${format#:} "$work/$name" -max_total_time="$seconds" -max_len=4096 -timeout=10 \
        -close_fd_mask=2 -dict=tests/fuzz/words.dict -artifact_prefix="$corpus-" "$corpus" 2>"$corpus.log"; then
        tail -n 60 "$corpus.log" >&2
        echo "$target: a finding, kept as $corpus-*" >&2
        exit 1
    fi
    echo "$target: $(tail -n 1 "$corpus.log")"
done

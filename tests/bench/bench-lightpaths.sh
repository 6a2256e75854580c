#!/usr/bin/env bash
# vtd-design: cost, bound and time of the default method and of the published one.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

FORMAT='%-30s %-21s %9s %9s %8s %11s %9s %8s\n'
VARIANTS=("static --unsplittable" static "dynamic --unsplittable" dynamic)

heading() {
    echo
    # shellcheck disable=SC2059 # the format is a constant
    printf "$FORMAT" "$1" routing best bound seconds three-step bound seconds
}

# measure VARIANT FILE: the cost, bound and seconds of each method. nd-check must accept both plans.
measure() {
    local method time
    for method in best three-step; do
        time=$(seconds 1 "vtd-design --quiet --capacity 1 --method $method --routing $1 $2 >plan")
        nd-check --quiet plan >/dev/null
        printf '%s %s %s ' "$(result cost plan)" "$(result bound plan)" "$time"
    done
    echo
}

# compare NAME VARIANT FILE...: one row, with the means over the files.
compare() {
    local name=$1 variant=$2 file
    shift 2
    for file in "$@"; do
        measure "$variant" "$file"
    done >figures
    awk -v format="$FORMAT" -v name="$name" -v variant="${variant/--/}" '
        { for (i = 1; i <= 6; i++) sum[i] += $i }
        END {
            for (i = 1; i <= 6; i++) mean[i] = sprintf(i % 3 ? "%.6g" : "%.2f", sum[i] / NR)
            printf format, name, variant, mean[1], mean[2], mean[3], mean[4], mean[5], mean[6]
        }' figures
}

scaled() {
    tm-normalize --quiet --load "$1" --capacity 1
}

if [[ -n ${BUSYHOUR_BENCH_FULL:-} ]]; then
    noises=(0.1 0.2 0.5) seeds=(1 2 3 4 5) grid=("${VARIANTS[@]}") large=("${VARIANTS[@]}")
else
    noises=(0.5) seeds=(1) grid=(dynamic) large=(dynamic)
fi

heading "Abilene, 672 matrices"
for load in 0.1 1 10; do
    tm-import --quiet "$DATA/abilene/week-15min.csv" | scaled "$load" >week
    for variant in "${VARIANTS[@]}"; do
        [[ $variant == "dynamic --unsplittable" && $load != 1 && -z ${BUSYHOUR_BENCH_FULL:-} ]] ||
            compare "load $load" "$variant" week
    done
done

heading "germany50-monthly"
tm-import --quiet "$DATA/dfn/germany50-monthly.csv" | scaled 1 >months
for variant in "${large[@]}"; do
    compare "load 1" "$variant" months
done

heading "Synthetic, mean of ${#seeds[@]}"
for nodes in 4 6 8; do
    for noise in "${noises[@]}"; do
        for load in 0.1 1 10; do
            for seed in "${seeds[@]}"; do
                tm-gen --quiet --model daily --nodes "$nodes" --noise "$noise" --seed "$seed" | scaled "$load" >"day$seed"
            done
            for variant in "${grid[@]}"; do
                compare "$nodes nodes, noise $noise, load $load" "$variant" "${seeds[@]/#/day}"
            done
        done
    done
done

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

if full; then
    noises=(0.1 0.2 0.5) seeds=(1 2 3 4 5) grid=("${VARIANTS[@]}")
else
    noises=(0.5) seeds=(1) grid=(dynamic)
fi

on_real_data() {
    local load variant
    heading "Abilene, 672 matrices"
    for load in 0.1 1 10; do
        tm-import --quiet "$DATA/abilene/week-15min.csv" | scaled "$load" >week
        for variant in "${VARIANTS[@]}"; do
            if [[ $variant != "dynamic --unsplittable" || $load == 1 ]] || full; then
                compare "load $load" "$variant" week
            fi
        done
    done
    heading "germany50-monthly"
    tm-import --quiet "$DATA/dfn/germany50-monthly.csv" | scaled 1 >months
    for variant in "${grid[@]}"; do
        compare "load 1" "$variant" months
    done
}

on_a_generated_week() {
    local variant
    heading "tm-gen, 10 nodes, 168 matrices"
    tm-gen --quiet --nodes 10 | scaled 1 >week
    for variant in static dynamic; do
        compare "load 1" "$variant" week
    done
}

at_300_nodes() {
    local memory start
    tm-gen --quiet --nodes 300 --degree 4 --count 12 >large
    start=$SECONDS
    (ulimit -v 4000000 && /usr/bin/time -f %M -o peak vtd-design --quiet --capacity 10000 --no-routes large >plan)
    memory=$(awk 'END { printf "%.0f", $1 / 1024 }' peak)
    printf '\n300 nodes, --capacity 10000: %s transceivers, %s times the bound, in %s s and %s MB\n' \
        "$(result cost plan)" "$(ratio "$(result cost plan)" "$(result bound plan)")" $((SECONDS - start)) "$memory"
}

if have_data; then on_real_data; fi
on_a_generated_week
at_300_nodes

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

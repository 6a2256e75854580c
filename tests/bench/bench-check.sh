#!/usr/bin/env bash
# nd-check and nd-report on the whole Abilene trace, beside the time that it takes to unpack the plan.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

merged_trace >trace.tms
nd-branchcut --quiet --routing dynamic --no-routes trace.tms >dynamic.tms
nd-branchcut --quiet --capacities linear trace.tms >static.tms
gzip -dc static.tms | grep -v '^route' | gzip -1 >static-bare.tms

unpack=$(seconds 3 'gzip -dc dynamic.tms')
printf '%-44s %8s %12s %6s\n' '48,096 matrices' seconds 'x gzip -dc' MB

# row NAME COMMAND...
row() {
    local taken
    taken=$(seconds 3 "${*:2}")
    printf '%-44s %8s %12s %6s\n' "$1" "$taken" "$(ratio "$taken" "$unpack")" "$(megabytes "${@:2}")"
}

row 'nd-check, static routes replayed' nd-check --quiet static.tms
row 'nd-check, static, no routes' nd-check --quiet static-bare.tms
row 'nd-check, dynamic, no routes' nd-check --quiet dynamic.tms
row 'nd-check, dynamic, no routes, one thread' nd-check --quiet --threads 1 dynamic.tms
row 'nd-report, the series' nd-report --quiet trace.tms
row 'nd-report, the dynamic plan' nd-report --quiet dynamic.tms
echo "The plan's page has $(nd-report --quiet dynamic.tms | wc -c) bytes."

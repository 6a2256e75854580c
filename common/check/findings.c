/* Noting what the check finds, and reading it back. */
#include "check/steps.h"

#include <stdarg.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { FAULTS_KEPT = 20 };

void check_fault(Check *check, const char *format, ...)
{
    if (check->fault_count++ >= FAULTS_KEPT)
        return;
    char text[1800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    PUSH(check->faults, text_copy(text));
}

bool check_agree(double a, double b)
{
    return fabs(a - b) <= TOLERANCE_CHECK * lesser(fabs(a), fabs(b));
}

double utilisation_of(double load, double capacity)
{
    return load <= 0 ? 0 : capacity > 0 ? load / capacity : INFINITY;
}

void check_figure(Check *check, const char *key, double value)
{
    const char *text = property_get(&check->stream->plan.results, key);
    double stated = text_equal(text, "unlimited") || text_equal(text, "inf")
                        ? INFINITY
                        : property_number(&check->stream->plan.results, key, NAN);
    if (text && stated != value && !check_agree(stated, value))
        check_fault(check, "the plan says that its %s is %.60s, but its records give %s", key, text,
                    isinf(value) ? "a load on no capacity" : number_exact(value).text);
}

double check_limit(const Check *check, int state)
{
    return check->states.at[state].utilization;
}

bool check_exceeds(const Check *check, int state, double utilisation)
{
    return utilisation > check_limit(check, state) * (1 + TOLERANCE_CHECK);
}

const PeakLoad *check_worse(const Check *check, const PeakLoad *normal, const PeakLoad *failed)
{
    bool over = check_exceeds(check, normal->state, normal->utilisation);
    if (over != check_exceeds(check, failed->state, failed->utilisation))
        return over ? normal : failed;
    if (failed->utilisation == normal->utilisation)
        return failed->load > normal->load * (1 + TOLERANCE_ROUNDING) ? failed : normal;
    return failed->utilisation > normal->utilisation * (1 + TOLERANCE_ROUNDING) ? failed : normal;
}

const PeakLoad *check_lane_peak(const Check *check, int lane)
{
    return check_worse(check, &check->loads.lanes[lane].normal, &check->loads.lanes[lane].failed);
}

const PeakLoad *check_link_peak(const Check *check, int link)
{
    const GraphLink *ends = &check->graph.links[link];
    const PeakLoad *forward = check_lane_peak(check, ends->lane);
    return ends->model == LINKS_BIDIRECTED
               ? check_worse(check, forward, check_lane_peak(check, ends->lane + 1))
               : forward;
}

const PeakLoad *check_peak(const Check *check)
{
    return check_worse(check, &check->loads.normal, &check->loads.failed);
}

const char *check_baseline(const Check *check)
{
    const char *own = property_get(&check->stream->plan.results, "baseline");
    return own && !text_equal(own, "the traffic as given") ? own
                                                           : property_get(&check->stream->meta, "baseline");
}

bool check_has_failures(const Check *check)
{
    return check->states.count > 1;
}

bool check_is_undecided(const Check *check)
{
    return check->undecided && check->overloaded + check->undecided > coverage_allowance(check);
}

int check_carried(const Check *check)
{
    return check->traffic->matrices.count - check->overloaded - check->undecided;
}

Ints check_ranked_failures(const Check *check)
{
    int count = check->states.count - 1;
    Ints order = {NEW(int, count), count, count};
    double *keys = NEW(double, count);
    for (int i = 0; i < count; i++) {
        const StateFindings *state = &check->loads.states[i + 1];
        bool loses =
            state->failing && state->lost > 0 && !check_exceeds(check, i + 1, state->peak.utilisation);
        keys[i] = round(1e9 * (loses ? check_limit(check, i + 1) : state->peak.utilisation)) + loses;
    }
    sort_descending(keys, count, order.at);
    for (int i = 0; i < count; i++)
        order.at[i]++;
    free(keys);
    return order;
}

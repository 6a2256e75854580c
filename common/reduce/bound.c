#include "reduce/bound_methods.h"

#include "base/number.h"
#include "dominate/covers.h"
#include "dominate/dominant.h"
#include "reduce/pairs.h"

/* The filter comes first only to save work, and to find out whether K matrices can be exact. */
enum { MOST_WORTH_FILTERING = 500 };
#define FILTER_SHARE 0.4
#define METHOD_SHARE 0.9

const char *const bound_method_names[] = {"best", "published", NULL};

static Series (*const methods[][2])(const BoundTask *) = {
    [BOUND_BEST] = {[BOUND_UPPER] = upper_best, [BOUND_LOWER] = lower_best},
    [BOUND_PUBLISHED] = {[BOUND_UPPER] = upper_published, [BOUND_LOWER] = lower_published},
};

static Limits share_of(const Limits *limits, double share)
{
    Limits part = *limits;
    part.deadline = deadline_share(limits->deadline, share);
    return part;
}

/* So that the k-th upper matrix and the k-th lower one are alike. */
static void put_largest_first(Series *set)
{
    int *order = series_largest_first(set);
    Series sorted = series_pick(set, order, set->count);
    series_free(set);
    *set = sorted;
    free(order);
}

/* Every method proves its set as it builds it. This is a second opinion, for as long as time allows. */
static bool confirm(const BoundTask *task, const Series *set, const Limits *limits, Error *error)
{
    if (deadline_passed(limits->deadline))
        return true;
    bool upper = task->rules.side == BOUND_UPPER;
    CoverFactor found = covers(task->network, upper ? set : task->series, upper ? task->series : set,
                               (DominationRule){.routing = task->rules.rule.routing}, DOMINATED, limits);
    return found.lower <= DOMINATED ||
           fail(error, "internal error: the set fails its own check, by a factor of %s",
                number_exact(found.lower).text);
}

static bool build(BoundTask *task, const Limits *limits, Series *set, Error *error)
{
    BoundRules rules = task->rules;
    task->limits = share_of(limits, METHOD_SHARE);
    task->clusters.count = rules.count;
    if (!rules.count && !clusters_read(task->series, &task->clusters, error))
        return false;
    if (rules.count && rules.method == BOUND_PUBLISHED &&
        !clusters_find(task->series, rules.count, CLUSTER_CRITAC, &task->limits, &task->clusters, error))
        return false;
    *set = methods[rules.method][rules.side](task);
    if (!task->clusters.of)
        put_largest_first(set);
    for (int k = 0; k < set->count && (rules.side == BOUND_UPPER || rules.method == BOUND_PUBLISHED); k++) {
        free(set->labels[k]);
        set->labels[k] = text_format("%s-%d", rules.side == BOUND_UPPER ? "upper" : "lower", k + 1);
    }
    return confirm(task, set, limits, error);
}

static bool build_widely(Network *network, Series *series, BoundRules rules, const Limits *limits,
                         Series *set, Error *error)
{
    bool widen =
        rules.side == BOUND_UPPER && rules.method == BOUND_BEST && rules.rule.routing == ROUTING_DYNAMIC;
    Network widened = widen ? pairs_widen(network, series) : (Network){0};
    BoundTask task = {.network = widen ? &widened : network, .series = series, .rules = rules};
    series_set_width(series, task.network->pairs.count);
    bool ok = build(&task, limits, set, error);
    if (ok && widen)
        pairs_adopt(network, &widened, set);
    pairs_free(&widened);
    free(task.clusters.of);
    return ok;
}

/* One envelope needs no filter, and clusters that the user chose keep all their members. */
static Series candidates(const Network *network, const Series *series, BoundRules rules, const Limits *limits)
{
    bool envelope = rules.count == 1 && rules.side == BOUND_UPPER && rules.rule.routing == ROUTING_STATIC;
    if (!rules.count || envelope) {
        int *all = NEW(int, series->count);
        for (int t = 0; t < series->count; t++)
            all[t] = t;
        Series copy = series_pick(series, all, series->count);
        free(all);
        return copy;
    }
    FilterRules filter = {.rule = rules.rule,
                          .most_kept =
                              rules.count > MOST_WORTH_FILTERING ? rules.count : MOST_WORTH_FILTERING};
    Limits part = share_of(limits, FILTER_SHARE);
    return dominant_series(network, series, filter, &part);
}

bool bound_set(Network *network, const Series *series, BoundRules rules, const Limits *limits, Series *set,
               bool *exact, Error *error)
{
    *set = (Series){0};
    if (rules.method == BOUND_PUBLISHED && rule_is_unsplittable(rules.rule))
        return fail(error, "the published method has no form for single paths: leave out --method published");
    if (rules.method == BOUND_PUBLISHED && rules.hierarchical)
        return fail(error, "--hierarchical and --method published are different methods: give one of them");
    Series kept = candidates(network, series, rules, limits);
    bool ok = true;
    *exact = kept.count <= rules.count;
    if (*exact) {
        *set = kept;
    } else {
        ok = build_widely(network, &kept, rules, limits, set, error);
        series_free(&kept);
    }
    for (int k = 0; k < set->count; k++)
        set->clusters[k] = NO_CLUSTER;
    return ok;
}

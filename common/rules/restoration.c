#include "rules/restoration.h"

#include "base/number.h"

const char *const restore_choices[] = {"links", "nodes", "links,nodes|nodes,links", NULL};

static const char *const restore_names[] = {"links", "nodes", "links,nodes", NULL};
enum { RESTORE_LINKS, RESTORE_NODES, RESTORE_BOTH };

void restoration_choose(Restoration *restoration, int choice)
{
    restoration->links = choice == RESTORE_LINKS || choice == RESTORE_BOTH;
    restoration->nodes = choice == RESTORE_NODES || choice == RESTORE_BOTH;
}

bool restoration_has_failures(const Restoration *restoration)
{
    return restoration->links || restoration->nodes;
}

double restoration_limit(const Restoration *restoration, Failure failure)
{
    if (failure.kind != FAILURE_NONE && restoration->failure_utilization > 0)
        return restoration->failure_utilization;
    return restoration->max_utilization > 0 ? restoration->max_utilization : 1;
}

Failures restoration_failures(const Restoration *restoration, const Network *network)
{
    Failures failures = {0};
    PUSH(failures, (Failure){FAILURE_NONE, 0});
    for (int e = 0; restoration->links && e < network->links.count; e++)
        PUSH(failures, (Failure){FAILURE_LINK, e});
    for (int g = 0; restoration->links && restoration->groups && g < restoration->groups->count; g++)
        PUSH(failures, (Failure){FAILURE_GROUP, g});
    for (int v = 0; restoration->nodes && v < network->nodes.count; v++)
        PUSH(failures, (Failure){FAILURE_NODE, v});
    return failures;
}

void restoration_to_plan(const Restoration *restoration, Plan *plan)
{
    Properties *results = &plan->results;
    double normal = restoration_limit(restoration, (Failure){FAILURE_NONE, 0});
    double after = restoration_limit(restoration, (Failure){FAILURE_LINK, 0});
    bool fails = restoration_has_failures(restoration);
    int choice = !restoration->nodes ? RESTORE_LINKS : restoration->links ? RESTORE_BOTH : RESTORE_NODES;
    property_set(results, "restore", fails ? restore_names[choice] : NULL);
    property_set(results, "allow-cut-off", fails && restoration->allow_cut_off ? "yes" : NULL);
    property_set(results, "max-utilization", normal != 1 ? number_exact(normal).text : NULL);
    property_set(results, "failure-utilization", fails && after != normal ? number_exact(after).text : NULL);
}

static bool read_share(const Plan *plan, const char *key, double *share, Error *error)
{
    const char *text = property_get(&plan->results, key);
    return !text || (number_parse(text, share) && *share > 0 && *share <= 1) ||
           fail(error, "the result '%s' is '%.60s', and not a number above 0 and at most 1", key, text);
}

bool restoration_of_plan(const Plan *plan, Restoration *restoration, Error *error)
{
    const char *restore = property_get(&plan->results, "restore");
    const char *cut_off = property_get(&plan->results, "allow-cut-off");
    int choice = restore ? text_index(restore_names, restore) : -1;
    *restoration = (Restoration){.groups = &plan->groups, .allow_cut_off = text_equal(cut_off, "yes")};
    restoration_choose(restoration, choice);
    if (restore && choice < 0)
        return fail(error, "the result 'restore' is '%.60s', and not links, nodes or links,nodes", restore);
    if (cut_off && !restoration->allow_cut_off && !text_equal(cut_off, "no"))
        return fail(error, "the result 'allow-cut-off' is '%.60s', and not yes or no", cut_off);
    return read_share(plan, "max-utilization", &restoration->max_utilization, error) &&
           read_share(plan, "failure-utilization", &restoration->failure_utilization, error);
}

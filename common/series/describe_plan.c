/* A plan in words. It repeats what the records say; nd-check is the one that verifies them. */
#include "series/describe.h"

#include "base/message.h"
#include "base/number.h"

/* The results that describe_outcome puts into words. The rest are listed as they stand. */
static const char *const worded[] = {"kind",  "status",    "cost",       "bound",    "gap", "routing",
                                     "build", "peak-cost", "peak-bound", "baseline", NULL};

static const char *result_or(const Plan *plan, const char *key, const char *fallback)
{
    const char *value = property_get(&plan->results, key);
    return value ? value : fallback;
}

static void describe_outcome(const Plan *plan)
{
    const char *routing = property_get(&plan->results, "routing");
    double cost = property_number(&plan->results, "cost", NAN);
    double bound = property_number(&plan->results, "bound", NAN);
    double peak_cost = property_number(&plan->results, "peak-cost", 0);
    double peak_bound = property_number(&plan->results, "peak-bound", peak_cost);
    describe_line("plan", "%s, %s%s%s%s", result_or(plan, "kind", "capacity"),
                  result_or(plan, "status", "without a status"), routing ? ", for " : "",
                  routing ? routing : "", routing ? " routing" : "");
    if (text_equal(property_get(&plan->results, "build"), "no"))
        describe_line("", "not a plan to build: it may not carry the baseline");
    if (!isnan(cost))
        describe_line("cost", "%s", number_brief(cost).text);
    if (!isnan(bound))
        describe_line("bound", "%s, a gap of %.2f%%", number_brief(bound).text,
                      100 * property_number(&plan->results, "gap", cost > 0 ? 1 - bound / cost : 0));
    if (peak_cost > 0 && cost <= peak_cost)
        describe_line("saving", "%.1f%% over sizing for each pair's peak, which costs %s",
                      100 * (1 - cost / peak_cost), number_brief(peak_cost).text);
    else if (peak_cost > 0)
        describe_line("saving", "none over sizing for each pair's peak, which costs %s",
                      number_brief(peak_cost).text);
    if (peak_bound < peak_cost)
        describe_line("", "that cost is unproven, and may be as low as %s", number_brief(peak_bound).text);
    for (int i = 0; i < plan->results.count; i++)
        if (text_index(worded, plan->results.at[i].key) < 0)
            describe_line(plan->results.at[i].key, "%s", plan->results.at[i].value);
}

/* One line for each run of records on one link. */
static void describe_installs(const Stream *stream, int most)
{
    const Network *network = &stream->network;
    const Plan *plan = &stream->plan;
    Buffer modules = {0};
    int lines = 0;
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        const Link *link = &network->links.at[install->link];
        const char *name = property_get(&install->extra, "name");
        buffer_format(&modules, "%s%s x %s", modules.length ? " + " : "", number_brief(install->count).text,
                      amount_text(stream, install->capacity).text);
        if (name)
            buffer_format(&modules, " (%s)", name);
        if (i + 1 < plan->installs.count && install[1].link == install->link)
            continue;
        if (lines++ < most)
            describe_line(lines == 1 ? "install" : "", "%s %s %s (%s): %s", network->nodes.at[link->a].name,
                          network->link_model == LINKS_DIRECTED ? "to" : "-", network->nodes.at[link->b].name,
                          link->id, modules.bytes);
        buffer_clear(&modules);
    }
    describe_rest(lines, most);
    free(modules.bytes);
}

static void add_count(Buffer *text, int count, const char *kind)
{
    if (count)
        buffer_format(text, "%s%d %s", text->length ? ", " : "", count, kind);
}

static void describe_records(const Plan *plan)
{
    Buffer text = {0};
    int reroutes = 0;
    for (int i = 0; i < plan->routes.count; i++)
        reroutes += plan->routes.at[i].failure != NO_FAILURE;
    add_count(&text, plan->installs.count, "install");
    add_count(&text, plan->reserves.count, "reserve");
    add_count(&text, plan->routes.count - reroutes, "route");
    add_count(&text, reroutes, "reroute");
    add_count(&text, plan->groups.count, "group");
    Properties counts = {0};
    for (int i = 0; i < plan->records.count; i++) {
        const char *kind = plan->records.at[i].kind;
        property_set_number(&counts, kind, property_number(&counts, kind, 0) + 1);
    }
    for (int i = 0; i < counts.count; i++)
        add_count(&text, (int)property_number(&counts, counts.at[i].key, 0), counts.at[i].key);
    if (text.length)
        describe_line("records", "%s", text.bytes);
    properties_free(&counts);
    free(text.bytes);
}

void describe_plan(const Stream *stream, int most)
{
    if (!plan_exists(&stream->plan)) {
        describe_line("plan", "none");
        return;
    }
    describe_outcome(&stream->plan);
    describe_installs(stream, most);
    describe_records(&stream->plan);
}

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
}

static void describe_other_results(const Properties *results)
{
    for (int i = 0; i < results->count; i++) {
        const Property *result = &results->at[i];
        double number;
        if (text_index(worded, result->key) < 0)
            describe_line(result->key, "%s",
                          number_parse(result->value, &number) ? number_brief(number).text : result->value);
    }
}

/* Its id, and its ends unless the id names them. */
static void add_link(Buffer *text, const Network *network, const Link *link)
{
    const char *a = network->nodes.at[link->a].name, *b = network->nodes.at[link->b].name;
    size_t length = strlen(a);
    buffer_text(text, link->id);
    if (strncmp(link->id, a, length) != 0 || !link->id[length] || strcmp(link->id + length + 1, b) != 0)
        buffer_format(text, " (%s %s %s)", a, network->link_model == LINKS_DIRECTED ? "to" : "-", b);
    buffer_text(text, ": ");
}

/* One line for each run of records on one link. */
static void describe_installs(const Stream *stream, int most)
{
    const Plan *plan = &stream->plan;
    Buffer line = {0};
    int lines = 0;
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        const char *name = property_get(&install->extra, "name");
        if (line.length)
            buffer_text(&line, " + ");
        else
            add_link(&line, &stream->network, &stream->network.links.at[install->link]);
        buffer_format(&line, "%s x %s", number_brief(install->count).text,
                      amount_text(stream, install->capacity).text);
        if (name)
            buffer_format(&line, " (%s)", name);
        if (i + 1 < plan->installs.count && install[1].link == install->link)
            continue;
        if (lines++ < most)
            describe_line(lines == 1 ? "install" : "", "%s", line.bytes);
        buffer_clear(&line);
    }
    describe_rest(lines, most);
    free(line.bytes);
}

static void describe_equipment(const Plan *plan, int most)
{
    int lines = 0;
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        char *const *fields = record->fields.at;
        if (text_equal(record->kind, "equipment") && lines++ < most)
            describe_line(lines == 1 ? "equipment" : "", "%s: %s x %s", fields[0], fields[3], fields[2]);
    }
    describe_rest(lines, most);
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
        reroutes += plan->routes.at[i].failure.kind != FAILURE_NONE;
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
    describe_other_results(&stream->plan.results);
    describe_installs(stream, most);
    describe_equipment(&stream->plan, most);
    describe_records(&stream->plan);
}

/* A plan in words. It repeats what the records say; nd-check is the one that verifies them. */
#include "series/describe.h"

#include "base/message.h"
#include "base/number.h"
#include "series/rounding.h"
#include "stream/metrics.h"

/* The results that are put into words. The rest are listed as they stand. */
static const char *const worded[] = {"kind",
                                     "status",
                                     "cost",
                                     "bound",
                                     "gap",
                                     "routing",
                                     "build",
                                     "peak-cost",
                                     "peak-bound",
                                     "baseline",
                                     "shortest-path-cost",
                                     "estimated",
                                     "coverage",
                                     "restore",
                                     "allow-cut-off",
                                     "failure-utilization",
                                     "congestion",
                                     "failure-congestion",
                                     "igp-congestion",
                                     "igp-failure-congestion",
                                     "flow-bound",
                                     "failure-flow-bound",
                                     NULL};

static const char *result_or(const Plan *plan, const char *key, const char *fallback)
{
    const char *value = property_get(&plan->results, key);
    return value ? value : fallback;
}

static void describe_saving(const char *topic, double cost, double other_cost, const char *other)
{
    if (cost <= other_cost)
        describe_line(topic, "%.1f%% over %s, which costs %s", 100 * (1 - cost / other_cost), other,
                      number_brief(other_cost).text);
    else
        describe_line(topic, "none over %s, which costs %s", other, number_brief(other_cost).text);
}

static void describe_outcome(const Plan *plan)
{
    const char *routing = property_get(&plan->results, "routing");
    routing = text_equal(routing, "igp") ? "IGP" : text_equal(routing, "sr") ? "segment" : routing;
    double shortest_path_cost = property_number(&plan->results, "shortest-path-cost", 0);
    double cost = property_number(&plan->results, "cost", NAN);
    double bound = property_number(&plan->results, "bound", NAN);
    double peak_cost = property_number(&plan->results, "peak-cost", 0);
    double peak_bound = property_number(&plan->results, "peak-bound", peak_cost);
    describe_line("plan", "%s, %s%s%s%s", result_or(plan, "kind", "capacity"),
                  result_or(plan, "status", "without a status"), routing ? ", for " : "",
                  routing ? routing : "", routing ? " routing" : "");
    if (text_equal(property_get(&plan->results, "build"), "no"))
        describe_line("", "not a plan to build: it may not carry the baseline");
    if (property_get(&plan->results, "estimated"))
        describe_line("", "made for estimated traffic: it may not carry the real traffic");
    if (!isnan(cost))
        describe_line("cost", "%s", number_brief(cost).text);
    if (!isnan(bound))
        describe_line("bound", "%s, a gap of %.2f%%", number_brief(bound).text,
                      100 * property_number(&plan->results, "gap", cost > 0 ? 1 - bound / cost : 0));
    if (shortest_path_cost > 0)
        describe_saving("saving", cost, shortest_path_cost,
                        "sizing each link for its peak on shortest paths");
    if (peak_cost > 0)
        describe_saving(shortest_path_cost > 0 ? "" : "saving", cost, peak_cost,
                        "sizing for each pair's peak");
    if (peak_bound < peak_cost)
        describe_line("", "that cost is unproven, and may be as low as %s", number_brief(peak_bound).text);
}

static int count_records(const Plan *plan, const char *kind)
{
    int count = 0;
    for (int i = 0; i < plan->records.count; i++)
        count += text_equal(plan->records.at[i].kind, kind);
    return count;
}

static void describe_coverage(const Plan *plan, const Survey *survey, int most)
{
    double share = property_number(&plan->results, "coverage", NAN);
    int count = count_records(plan, "uncovered"), lines = 0;
    if (isnan(share))
        return;
    describe_line("coverage", "at least %s%% of the matrices: %d of %d %s left out",
                  number_brief(100 * share).text, count, survey->count, plural(count, "is", "are"));
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        double position = text_equal(record->kind, "uncovered") ? record_number(record, 0) : 0;
        if (position >= 1 && position <= survey->count && lines++ < most)
            describe_line("", "%s", survey_label(survey, (int)position - 1));
    }
    describe_rest(lines, most);
}

static void describe_failures(const Stream *stream, int most)
{
    const Plan *plan = &stream->plan;
    const char *restore = property_get(&plan->results, "restore");
    double limit = property_number(&plan->results, "failure-utilization", NAN);
    if (!restore)
        return;
    bool links = strstr(restore, "links"), nodes = strstr(restore, "nodes"),
         groups = links && plan->groups.count;
    describe_line("failures", "of any one %s%s%s", links ? "link" : "",
                  !groups ? ""
                  : nodes ? ", shared-risk group"
                          : " or shared-risk group",
                  !nodes  ? ""
                  : links ? " or node"
                          : "node");
    if (!isnan(limit))
        describe_line("", "after which a link may be %s%% full", number_brief(100 * limit).text);
    for (int first = 0, end = 0, lines = 0; first < plan->excused.count; first = end) {
        Failure failure = plan->excused.at[first].failure;
        while (end < plan->excused.count && failure_compare(plan->excused.at[end].failure, failure) == 0)
            end++;
        if (lines++ < most)
            describe_line(lines == 1 ? "cut off" : "", "%d %s when %s %s fails", end - first,
                          plural(end - first, "pair", "pairs"), failure_kind_names[failure.kind],
                          failure_name(failure, &stream->network, &plan->groups));
        if (end == plan->excused.count)
            describe_rest(lines, most);
    }
}

static void describe_congestion(const Plan *plan, const char *topic, const char *key, const char *failure_key)
{
    double normal = property_number(&plan->results, key, NAN),
           failed = property_number(&plan->results, failure_key, NAN);
    if (!isnan(normal))
        describe_line(topic, "the fullest link is at %s%%",
                      number_brief(round_to_digits(100 * normal, 5)).text);
    if (!isnan(failed))
        describe_line(isnan(normal) ? topic : "", "after a failure, at %s%%",
                      number_brief(round_to_digits(100 * failed, 5)).text);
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

static void add_metric(Buffer *text, LinkMetric metric)
{
    buffer_text(text, number_brief(metric.forward).text);
    if (metric.backward != metric.forward)
        buffer_format(text, " (back %s)", number_brief(metric.backward).text);
}

static void describe_metrics(const Stream *stream, int most)
{
    const Network *network = &stream->network;
    LinkMetric *metrics = NEW(LinkMetric, network->links.count);
    Buffer line = {0};
    int lines = 0;
    bool known =
        plan_routes_by_metrics(&stream->plan) && plan_metrics(&stream->plan, network, metrics, &(Error){0});
    for (int e = 0; known && e < network->links.count; e++) {
        LinkMetric today = {0}, own = metrics[e];
        bool has_today = link_metric(&network->links.at[e], &today, &(Error){0});
        if (network->link_model == LINKS_DIRECTED)
            today.backward = today.forward;
        if (own.forward == 0 || (own.forward == today.forward && own.backward == today.backward) ||
            lines++ >= most)
            continue;
        buffer_clear(&line);
        add_link(&line, network, &network->links.at[e]);
        add_metric(&line, own);
        if (has_today) {
            buffer_text(&line, ", in place of ");
            add_metric(&line, today);
        }
        describe_line(lines == 1 ? "new metrics" : "", "%s", line.bytes);
    }
    if (known && !lines)
        describe_line("new metrics", "none");
    describe_rest(lines, most);
    free(line.bytes);
    free(metrics);
}

static void describe_waypoints(const Plan *plan, int most)
{
    Buffer line = {0};
    int lines = 0;
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (!text_equal(record->kind, "segments") || lines++ >= most)
            continue;
        buffer_clear(&line);
        buffer_format(&line, "%s>%s: ", record->fields.at[0], record->fields.at[1]);
        if (record_number(record, 2) != 1)
            buffer_format(&line, "%.4g%% ", 100 * record_number(record, 2));
        for (int f = 3; f < record->fields.count; f++)
            buffer_format(&line, "%s%s", f == 3 ? "over " : ", ", record->fields.at[f]);
        describe_line(lines == 1 ? "waypoints" : "", "%s%s", line.bytes,
                      record->fields.count > 3 ? "" : "on shortest paths");
    }
    describe_rest(lines, most);
    free(line.bytes);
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
    add_count(&text, plan->excused.count, "excused");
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

void describe_plan(const Stream *stream, const Survey *survey, int most)
{
    if (!plan_exists(&stream->plan)) {
        describe_line("plan", "none");
        return;
    }
    describe_outcome(&stream->plan);
    describe_congestion(&stream->plan, "congestion", "congestion", "failure-congestion");
    describe_congestion(&stream->plan, "under the IGP", "igp-congestion", "igp-failure-congestion");
    describe_congestion(&stream->plan, "flow bound", "flow-bound", "failure-flow-bound");
    describe_failures(stream, most);
    describe_coverage(&stream->plan, survey, most);
    describe_other_results(&stream->plan.results);
    describe_metrics(stream, most);
    describe_waypoints(&stream->plan, most);
    describe_installs(stream, most);
    describe_equipment(&stream->plan, most);
    describe_records(&stream->plan);
}

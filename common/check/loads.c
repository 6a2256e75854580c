/* Whether the traffic fits: under the plan's metrics or routes where it has them, and otherwise by a search.
 */
#include "check/search.h"

#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"

enum { PAIRS_NAMED = 5 };

void count_outcomes(Check *check)
{
    int owed = 0;
    check->overloaded = check->undecided = 0;
    for (int t = 0; t < check->traffic->matrices.count; t++) {
        MatrixOutcome outcome = check->loads.matrices[t].outcome;
        bool fails = outcome >= MATRIX_OVERLOADED || (outcome == MATRIX_UNDECIDED && check->left_out[t]);
        check->overloaded += fails;
        check->undecided += outcome == MATRIX_UNDECIDED && !fails;
        owed += fails && !check->left_out[t];
    }
    check->falls_short = owed > coverage_allowance(check);
    if (check->falls_short && coverage_allowance(check))
        check_fault(check, "%d of %d matrices are not carried, but a coverage of %s allows %d", owed,
                    check->traffic->matrices.count, number_brief(check->rules.coverage).text,
                    coverage_allowance(check));
}

void blame_losses(Check *check, const LostTraffic *losses)
{
    bool replayed = check->source != LOADS_SEARCHED;
    int count = 0;
    for (int k = 0; k < check->demands.count; k++)
        if (losses[k].volume > 0 && count++ < PAIRS_NAMED)
            check_fault(check, "pair %s has traffic%s%s %s, but %s", commodity_phrase(check, k).text,
                        replayed ? " of " : "", replayed ? number_brief(losses[k].volume).text : "",
                        case_phrase(check, losses[k].matrix, losses[k].state).text, losses[k].cause);
    if (count > PAIRS_NAMED)
        check_fault(check, "%d more %s traffic that does not arrive", count - PAIRS_NAMED,
                    plural(count - PAIRS_NAMED, "pair has", "pairs have"));
}

/* The verdict on loads that the plan's own records fix. */
static void judge_replay(Check *check, const LostTraffic *losses)
{
    check->source = LOADS_REPLAYED;
    count_outcomes(check);
    if (!check->falls_short)
        return;
    blame_losses(check, losses);
    const PeakLoad *peak = check_peak(check);
    if (!check_exceeds(check, peak->state, peak->utilisation))
        return;
    int link = check->graph.lane_link[peak->lane];
    double allowed = check->capacity[link] * check_limit(check, peak->state);
    check_fault(check, "link %s (%s) is overloaded by %s: it carries %s %s, and may carry %s",
                check->stream->network.links.at[link].id, lane_phrase(check, peak->lane).text,
                number_brief(peak->load - allowed).text, number_brief(peak->load).text,
                case_phrase(check, peak->matrix, peak->state).text, number_brief(allowed).text);
    check->overload_fault = check->fault_count;
}

static void add_segment_list(Check *check, const Record *record, WaypointLists *lists)
{
    const Network *network = &check->stream->network;
    char *const *fields = record->fields.at;
    int pair = network_find_pair(network, network_find_node(network, fields[0]),
                                 network_find_node(network, fields[1]));
    if (pair < 0) {
        check_fault(check, "a segments record names %.120s to %.120s, which no pair record declares",
                    fields[0], fields[1]);
        return;
    }
    WaypointList list = {.commodity = pair, .fraction = record_number(record, 2)};
    bool reversed = network->pairs.at[pair].source != network_find_node(network, fields[0]);
    for (int f = 3; f < record->fields.count; f++)
        PUSH(list.nodes, network_find_node(network, fields[reversed ? record->fields.count + 2 - f : f]));
    PUSH(*lists, list);
}

static WaypointLists read_segments(Check *check)
{
    const Plan *plan = &check->stream->plan;
    WaypointLists found = {0}, sorted = {0};
    for (int i = 0; i < plan->records.count; i++)
        if (strcmp(plan->records.at[i].kind, "segments") == 0)
            add_segment_list(check, &plan->records.at[i], &found);
    if (found.count && check->rules.forwarding != FORWARD_BY_SEGMENTS)
        check_fault(check, "the plan has segments, but lacks the result 'routing sr'");
    double *keys = NEW(double, found.count), sum = 0;
    int *order = NEW(int, found.count);
    for (int i = 0; i < found.count; i++)
        keys[i] = found.at[i].commodity;
    sort_ascending(keys, found.count, order);
    for (int i = 0; i < found.count; i++) {
        const WaypointList *list = &found.at[order[i]];
        PUSH(sorted, *list);
        sum += list->fraction;
        if (i + 1 < found.count && found.at[order[i + 1]].commodity == list->commodity)
            continue;
        if (fabs(sum - 1) > TOLERANCE_CHECK)
            check_fault(check, "pair %s: the fractions of its segments sum to %s, not 1",
                        commodity_phrase(check, list->commodity).text, number_exact(sum).text);
        sum = 0;
    }
    free(keys);
    free(order);
    free(found.at);
    return sorted;
}

static bool follow_metrics(Check *check, LostTraffic *losses, Error *error)
{
    const Stream *stream = check->stream;
    if (stream->plan.routes.count)
        check_fault(check, "the plan routes by metrics, but has route records too");
    LinkMetric *metrics = NEW(LinkMetric, check->graph.link_count);
    WaypointLists segments = read_segments(check);
    bool ok = plan_metrics(&stream->plan, &stream->network, metrics, error) &&
              loads_of_metrics(check, metrics, &segments, &check->loads, losses, error);
    if (ok) {
        judge_replay(check, losses);
        inspect_metrics(check, metrics, &segments);
    }
    for (int i = 0; i < segments.count; i++)
        free(segments.at[i].nodes.at);
    free(segments.at);
    free(metrics);
    return ok;
}

static bool follow_routes(Check *check, LostTraffic *losses, Error *error)
{
    bool dynamic = check->rules.routing == ROUTING_DYNAMIC, ok = true;
    RouteBook book = {0};
    bool readable = routes_read(check, &check->graph, &book);
    if (readable && book.bundles.count && (!dynamic || check->traffic == check->stream)) {
        ok = loads_of_routes(check, &book, &check->loads, losses, error);
        judge_replay(check, losses);
    } else if (readable) {
        check->source = LOADS_SEARCHED;
        ok = dynamic ? search_dynamic(check, &book, error) : search_static(check, error);
    }
    routes_free(&book);
    return ok;
}

static void check_congestion(Check *check, const LoadFindings *loads, const char *normal, const char *failed)
{
    if (check->traffic != check->stream || check->left_out_count)
        return;
    check_figure(check, normal, loads->normal.utilisation);
    if (check_has_failures(check))
        check_figure(check, failed, loads->failed.utilisation);
}

static void check_flow_bound(Check *check, const char *key, double congestion)
{
    double bound = property_number(&check->stream->plan.results, key, 0);
    if (bound > congestion && !check_agree(bound, congestion) && check->traffic == check->stream &&
        !check->falls_short)
        check_fault(check, "the plan's %s %s is above the %s that it reaches", key, number_exact(bound).text,
                    number_exact(congestion).text);
}

bool check_loads(Check *check, Error *error)
{
    if (check->traffic->matrices.count == 0)
        return fail(error, "the plan has no matrices to be checked against (give some with --traffic)");
    check->loads = load_findings_new(check);
    LostTraffic *losses = NEW(LostTraffic, check->demands.count);
    bool ok = check->rules.forwarding == FORWARD_BY_ROUTES ? follow_routes(check, losses, error)
                                                           : follow_metrics(check, losses, error);
    free(losses);
    if (ok && check->source == LOADS_REPLAYED) {
        check_congestion(check, &check->loads, "congestion", "failure-congestion");
        check_flow_bound(check, "flow-bound", check->loads.normal.utilisation);
        check_flow_bound(check, "failure-flow-bound", check->loads.failed.utilisation);
    }
    return ok;
}

/* False unless every link that has capacity has a metric today. */
static bool read_todays_metrics(const Check *check, LinkMetric *metrics)
{
    Error why;
    bool any = false;
    for (int e = 0; e < check->graph.link_count; e++) {
        if (check->capacity[e] > 0 && !link_metric(&check->stream->network.links.at[e], &metrics[e], &why))
            return false;
        any |= check->capacity[e] > 0;
    }
    return any;
}

static bool keeps_metrics(const Check *check, const LinkMetric *today)
{
    LinkMetric *planned = NEW(LinkMetric, check->graph.link_count);
    Error why;
    bool same = check->rules.forwarding == FORWARD_BY_METRICS &&
                plan_metrics(&check->stream->plan, &check->stream->network, planned, &why);
    for (int e = 0; e < check->graph.link_count; e++)
        same &= planned[e].forward == today[e].forward && planned[e].backward == today[e].backward;
    free(planned);
    return same;
}

bool check_today(Check *check, Error *error)
{
    LinkMetric *metrics = NEW(LinkMetric, check->graph.link_count);
    bool ok = true;
    if (!check->settings.quick && read_todays_metrics(check, metrics) && !keeps_metrics(check, metrics)) {
        ok = loads_of_metrics(check, metrics, &(WaypointLists){0}, &check->today, NULL, error);
        if (ok)
            check_congestion(check, &check->today, "igp-congestion", "igp-failure-congestion");
    }
    free(metrics);
    return ok;
}

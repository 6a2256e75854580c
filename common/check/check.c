#include "check/steps.h"

#include "base/message.h"

enum {
    CAPACITY = 1 << PLAN_CAPACITY,
    LIGHTPATHS = 1 << PLAN_LIGHTPATHS,
    VOLUME = 1 << PLAN_VOLUME,
    EVERY_KIND = CAPACITY | LIGHTPATHS | VOLUME
};

/* A step that adds to `parts` stands before check_cost. */
static const struct {
    int kinds;
    bool (*run)(Check *check, Error *error);
} steps[] = {
    {EVERY_KIND, check_demands},
    {EVERY_KIND, check_guarantee},
    {EVERY_KIND, check_capacities},
    {CAPACITY | LIGHTPATHS, check_purchases},
    {CAPACITY, check_hardware},
    {LIGHTPATHS, check_lightpaths},
    {CAPACITY | LIGHTPATHS, check_cost},
    {CAPACITY | LIGHTPATHS, check_loads},
    {VOLUME, check_volume},
};

static bool name_worst_matrices(Check *check, Error *error)
{
    int lanes = check->graph.lane_count;
    bool *wanted = NEW(bool, check->traffic->matrices.count + 1);
    for (int lane = 0; lane < lanes; lane++)
        wanted[check->worst[lane].matrix] = true;
    Cursor cursor = stream_cursor(check->traffic);
    while (cursor_next(&cursor))
        for (int lane = 0; wanted[cursor.position] && lane < lanes; lane++)
            if (check->worst[lane].load > 0 && check->worst[lane].matrix == cursor.position)
                text_replace(&check->labels[lane], cursor.matrix.label);
    free(wanted);
    return cursor_close(&cursor, error);
}

static bool give_verdict(const Check *check, Error *error)
{
    long long more = check->fault_count - 1;
    if (more == 0)
        return fail_with(error, STATUS_NO, "%s", check->faults.at[0]);
    if (more > 0)
        return fail_with(error, STATUS_NO, "%s (and %lld more %s)", check->faults.at[0], more,
                         plural(more, "fault", "faults"));
    if (check->undecided)
        return fail_with(
            error, STATUS_STOPPED,
            "undecided: for %d of %d matrices the search found neither a routing nor a proof that "
            "there is none (a longer --time-limit may settle it)",
            check->undecided, check->traffic->matrices.count);
    return check->source != LOADS_UNKNOWN || fail(error, "plans of this kind cannot be checked");
}

bool check_plan(const Stream *stream, const CheckSettings *settings, Check *check, Error *error)
{
    *check = (Check){.stream = stream,
                     .traffic = settings->traffic ? settings->traffic : stream,
                     .settings = *settings,
                     .graph = graph_of_links(&stream->network)};
    if (text_equal(settings->traffic_name, "-"))
        check->settings.traffic_name = "standard input";
    check->worst = NEW(WorstLoad, check->graph.lane_count);
    check->labels = NEW(char *, check->graph.lane_count);
    check->fullest = NEW(double, check->traffic->matrices.count);
    if (!plan_exists(&stream->plan))
        return fail(error, "the stream holds no plan (make one with nd-branchcut, vtd-design or route-vo)");
    if (!check_rules(check, error))
        return false;
    for (int i = 0; i < LENGTH(steps); i++)
        if (steps[i].kinds & 1 << check->rules.kind && !steps[i].run(check, error))
            return false;
    return name_worst_matrices(check, error) && give_verdict(check, error);
}

void check_free(Check *check)
{
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        free(check->labels[lane]);
    free(check->labels);
    free(check->worst);
    free(check->fullest);
    free(check->columns);
    free(check->capacity);
    free(check->reserved);
    free(check->install_cost);
    texts_free(&check->faults);
    texts_free(&check->remarks);
    demands_free(&check->demands);
    graph_free(&check->graph);
    *check = (Check){0};
}

bool check_before_writing(const Stream *stream, const Limits *limits, Error *error)
{
    Check check;
    bool holds = check_plan(stream, &(CheckSettings){.limits = *limits, .quick = true}, &check, error);
    check_free(&check);
    if (!holds && error->status == STATUS_NO)
        return fail(error, "internal error: the plan fails its own check: %s", error->message);
    return holds;
}

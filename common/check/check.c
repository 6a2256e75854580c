#include "check/loads.h"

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
    {EVERY_KIND, check_capacities},
    {EVERY_KIND, check_states},
    {EVERY_KIND, check_guarantee},
    {CAPACITY | LIGHTPATHS, check_uncovered},
    {EVERY_KIND, check_purchases},
    {CAPACITY | VOLUME, check_hardware},
    {LIGHTPATHS, check_lightpaths},
    {CAPACITY | LIGHTPATHS, check_loads},
    {CAPACITY, check_today},
    {CAPACITY | LIGHTPATHS, check_cost},
    {VOLUME, check_volume},
};

static bool give_verdict(const Check *check, Error *error)
{
    long long more = check->fault_count - 1;
    if (more == 0)
        return fail_with(error, STATUS_NO, "%s", check->faults.at[0]);
    if (more > 0)
        return fail_with(error, STATUS_NO, "%s (and %lld more %s)", check->faults.at[0], more,
                         plural(more, "fault", "faults"));
    if (check_is_undecided(check))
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
    check->left_out = NEW(bool, check->traffic->matrices.count);
    if (!plan_exists(&stream->plan))
        return fail(error, "the stream holds no plan (make one with nd-branchcut, vtd-design or route-vo)");
    if (!check_rules(check, error))
        return false;
    for (int i = 0; i < LENGTH(steps); i++)
        if (steps[i].kinds & 1 << check->rules.kind && !steps[i].run(check, error))
            return false;
    return give_verdict(check, error);
}

void check_free(Check *check)
{
    load_findings_free(&check->loads);
    load_findings_free(&check->today);
    failure_states_free(&check->states);
    texts_free(&check->labels);
    free(check->left_out);
    free(check->peaks);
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

/* route-vo: routing that holds for a whole polytope of traffic. */
#include "base/number.h"
#include "check/check.h"
#include "igp/compare.h"
#include "volume/volume.h"

static const char about[] =
    "Finds the routing whose reservations carry every matrix of a polytope at the least cost. Under the\n"
    "schemes svo, gvo and vo each pair divides its traffic between two sets of paths by its own volume.\n";

static const char example[] =
    "  tm-gen --nodes 8 --degree 3 | route-vo --scheme svo --polytope budget --budget 5 | nd-check\n";

static bool options_agree(const Tool *tool, const VolumeRules *rules, Error *error)
{
    bool is_hose = rules->polytope == POLYTOPE_HOSE || rules->polytope == POLYTOPE_GENERAL_HOSE;
    if (tool_given(tool, "--budget") != (rules->polytope == POLYTOPE_BUDGET))
        return fail(error, "--polytope budget and --budget K go together");
    if (rules->hose_path && !is_hose)
        return fail(error, "--hose needs --polytope hose or general-hose");
    if (rules->constraints_path && rules->polytope == POLYTOPE_HULL)
        return fail(error, "--constraints needs --polytope hose, general-hose or budget");
    if (rules->non_dominated && rules->scheme != SCHEME_SVO)
        return fail(error, "--non-dominated needs --scheme svo");
    if (rules->thresholds_path && rules->scheme != SCHEME_VO)
        return fail(error, "--thresholds needs --scheme vo");
    if (rules->model_path && rules->scheme == SCHEME_VO && !rules->thresholds_path)
        return fail(error, "--write-lp has no compact model for the free thresholds of --scheme vo");
    if (rules->overflow > 0 && rules->objective == OBJECTIVE_CONGESTION)
        return fail(error, "--overflow needs --objective cost: congestion would send everything that way");
    return true;
}

static void warn_of_idle_options(const Tool *tool, const VolumeRules *rules)
{
    if (!volume_is_bound(rules) && (rules->scheme != SCHEME_VO || rules->thresholds_path))
        tool_no_effect(tool, "--seed",
                       "without a search for thresholds, or for the corners of --scheme dynamic");
    if (volume_is_bound(rules))
        tool_no_effect(tool, "--gap", "on a lower bound");
}

static void summarise(const Properties *results)
{
    const char *scheme = property_get(results, "scheme"), *polytope = property_get(results, "polytope");
    const char *objective = property_get(results, "objective"), *status = property_get(results, "status");
    NumberText cost = number_brief(property_number(results, "cost", 0));
    if (text_equal(status, "lower-bound"))
        summary("%s routing for the %s polytope: %s at least %s, a lower bound from corners", scheme,
                polytope, objective, cost.text);
    else if (text_equal(status, "optimal"))
        summary("%s routing for the %s polytope: %s %s, optimal", scheme, polytope, objective, cost.text);
    else
        summary("%s routing for the %s polytope: %s %s, bound %s, gap %.3g%%", scheme, polytope, objective,
                cost.text, number_brief(property_number(results, "bound", 0)).text,
                100 * property_number(results, "gap", 0));
}

static void run(const Tool *tool, const VolumeRules *rules, Error *error)
{
    Stream stream = {0};
    if (options_agree(tool, rules, error) && stream_read(&stream, tool, error)) {
        warn_of_idle_options(tool, rules);
        if (stream.claim.relation == RELATION_NONE)
            tool_no_effect(tool, "--force", "on a series that was not reduced");
        Limits limits = tool_limits(tool);
        bool ok = volume_plan(&stream, rules, &limits, error);
        if (ok && !volume_is_bound(rules)) {
            igp_compare(&stream, NULL);
            ok = check_before_writing(&stream, &limits, error);
        }
        if (ok && stream_write(&stream, tool, error)) {
            igp_compare_tell(&stream.plan);
            summarise(&stream.plan.results);
        }
    }
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    VolumeRules rules = {.budget = -1};
    int scheme = SCHEME_ROBUST, polytope = POLYTOPE_HULL, objective = OBJECTIVE_COST;
    Option options[] = {
        {"--scheme", NULL, "how a pair's routing may follow the traffic", .choice = &scheme,
         .choices = scheme_names},
        {"--polytope", NULL, "the traffic to hold for", .choice = &polytope, .choices = polytope_names},
        {"--budget", "K", "for budget: how many pairs may peak at once", .real = &rules.budget},
        {"--hose", "FILE", "node limits (CSV: node, out, in)", .text = &rules.hose_path},
        {"--constraints", "FILE", "inequalities that cut a hose or budget set (CSV: A>B, ..., sense, limit)",
         .text = &rules.constraints_path},
        {"--non-dominated", NULL, "for svo: thresholds from the matrices that no other exceeds",
         .flag = &rules.non_dominated},
        {"--thresholds", "FILE", "for vo: these, not a search (CSV: source, target, threshold)",
         .text = &rules.thresholds_path},
        {"--overflow", "F", "add an unbounded arc for each pair, at F times its cheapest path",
         .real = &rules.overflow, .positive = true},
        {"--objective", NULL, "what to minimise", .choice = &objective, .choices = objective_names},
        {"--write-lp", "FILE", "also write the compact model, for another solver", .text = &rules.model_path,
         .unrecorded = true},
        {"--force", NULL, "accept a series that was reduced in a way that does not hold here",
         .flag = &rules.force},
        {0},
    };
    Tool tool = {.name = "route-vo",
                 .about = about,
                 .example = example,
                 .options = options,
                 .writes_stream = true,
                 .solves = true};
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error)) {
        rules.scheme = (Scheme)scheme;
        rules.polytope = (PolytopeKind)polytope;
        rules.objective = (Objective)objective;
        run(&tool, &rules, &error);
    }
    return tool_finish(&tool, &error);
}

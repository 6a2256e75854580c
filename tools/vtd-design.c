/* vtd-design: the fewest lightpaths that carry every matrix. */
#include "base/message.h"
#include "base/number.h"
#include "check/check.h"
#include "lightpath/lightpath.h"

static const char *const method_names[] = {"best", "three-step", "exact", NULL};

static void summarise(const Properties *results)
{
    double cost = property_number(results, "cost", 0), bound = property_number(results, "bound", 0);
    double reconfigurable = property_number(results, "reconfigurable-bound", 0);
    double lightpaths = property_number(results, "lightpaths", 0);
    char *proof = bound < cost ? text_format("bound %.0f, gap %.1f%%", bound, 100 * (1 - bound / cost))
                               : text_copy("optimal");
    summary("%.0f transceivers for %.0f %s, %s; reconfigurable equipment could save at most %.0f", cost,
            lightpaths, plural((long long)lightpaths, "lightpath", "lightpaths"), proof,
            cost - reconfigurable);
    free(proof);
}

static void warn_of_idle_options(const Tool *tool, const LightpathRules *rules, const Stream *stream)
{
    if (rules->method == LIGHTPATH_THREE_STEP) {
        tool_no_effect(tool, "--effort", "with --method three-step");
        tool_no_effect(tool, "--gap", "with --method three-step");
    }
    if (stream->claim.relation == RELATION_NONE)
        tool_no_effect(tool, "--force", "on a series that was not reduced");
}

static void run(const Tool *tool, const LightpathRules *rules, Error *error)
{
    Stream stream = {0};
    Series series = {0};
    bool ok =
        (rules->capacity > 0 ||
         fail(error,
              "--capacity is missing: give the traffic that one lightpath carries, in the stream's unit")) &&
        stream_read(&stream, tool, error) && stream_load(&stream, &series, error);
    if (ok)
        warn_of_idle_options(tool, rules, &stream);
    Limits limits = tool_limits(tool);
    ok = ok && lightpath_plan(&stream, &series, rules, &limits, error) &&
         check_before_writing(&stream, &(Limits){NO_DEADLINE, 0, limits.threads, limits.seed}, error);
    if (ok && rules->no_routes) {
        stream.plan.routes.count = stream.plan.route_links.count = 0;
        property_set(&stream.plan.results, "routes", "no");
    }
    if (ok && stream_write(&stream, tool, error))
        summarise(&stream.plan.results);
    series_free(&series);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    LightpathRules rules = {.effort = 1};
    int routing = ROUTING_STATIC, method = LIGHTPATH_BEST;

    Option options[] = {
        {"--capacity", "C", "what one lightpath carries, in the stream's unit (required)",
         .real = &rules.capacity, .positive = true},
        {"--routing", NULL, "one routing for all matrices, or one for each", .choice = &routing,
         .choices = routing_choices},
        {"--unsplittable", NULL, "each demand takes a single path", .flag = &rules.unsplittable},
        {"--method", NULL, "a search, the published heuristic, or branch-and-cut", .choice = &method,
         .choices = method_names},
        {"--effort", "FACTOR", "search this many times as long before giving up", .real = &rules.effort,
         .positive = true, .most = 1e6},
        {"--no-routes", NULL, "leave the routes out of the plan", .flag = &rules.no_routes},
        {"--force", NULL, "design even if the series was reduced for another routing", .flag = &rules.force},
        {0},
    };
    Tool tool = {
        .name = "vtd-design",
        .about = "Finds the fewest lightpaths that carry every matrix, and a lower bound on their number.\n"
                 "The cost counts transceivers, two a lightpath.\n",
        .example = "  tm-gen --nodes 6 | tm-normalize --load 1 --capacity 100 |\n"
                   "    vtd-design --capacity 100 --routing dynamic | nd-check\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error)) {
        rules.routing = (Routing)routing;
        rules.method = (LightpathMethod)method;
        run(&tool, &rules, &error);
    }
    return tool_finish(&tool, &error);
}

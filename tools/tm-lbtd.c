/* tm-lbtd: K matrices that a series dominates. */
#include "reduce/bound.h"

int main(int argc, char **argv)
{
    BoundRules rules = {.side = BOUND_LOWER};
    int routing = ROUTING_STATIC, method = BOUND_BEST;
    Option options[] = {
        {"-k", "K", "matrices to write (default one for each of the stream's clusters)",
         .integer = &rules.count, .least = 1},
        {"--routing", NULL, "the routing that the design will use", .choice = &routing,
         .choices = routing_choices},
        {"--unsplittable", NULL, "with dynamic routing: the set must hold on single paths",
         .flag = &rules.rule.unsplittable},
        {"--method", NULL, "real matrices, or the grown centroids of Pavon-Marino and others",
         .choice = &method, .choices = bound_method_names},
        {0},
    };
    Tool tool = {
        .name = "tm-lbtd",
        .about = "Replaces a series by a lower set: no network for the series costs less than the cheapest\n"
                 "for these K matrices.\n",
        .example = "  tm-lbtd -k 5 --routing dynamic week.tms | nd-branchcut --routing dynamic | tm-info\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error)) {
        rules.rule.routing = (Routing)routing;
        rules.method = (BoundMethod)method;
        bound_tool_run(&tool, rules, &error);
    }
    return tool_finish(&tool, &error);
}

/* tm-ubtd: K matrices that dominate a series. */
#include "reduce/bound.h"

int main(int argc, char **argv)
{
    BoundRules rules = {.side = BOUND_UPPER};
    int routing = ROUTING_STATIC, method = BOUND_BEST;
    Option options[] = {
        {"-k", "K", "matrices to write (default one for each of the stream's clusters)",
         .integer = &rules.count, .least = 1},
        {"--routing", NULL, "the routing that the design will use", .choice = &routing,
         .choices = routing_choices},
        {"--unsplittable", NULL, "with dynamic routing: carry each matrix on single paths",
         .flag = &rules.rule.unsplittable},
        {"--method", NULL, "ours, or that of Pavon-Marino and others", .choice = &method,
         .choices = bound_method_names},
        {"--hierarchical", NULL, "with dynamic routing: replace a cluster's matrices two by two",
         .flag = &rules.hierarchical},
        {0},
    };
    Tool tool = {
        .name = "tm-ubtd",
        .about = "Replaces a series by an upper set: a network that carries these K matrices carries all.\n",
        .example = "  tm-ubtd -k 5 --routing dynamic week.tms | nd-branchcut --routing dynamic > plan.tms\n",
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

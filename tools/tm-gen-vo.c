/* tm-gen-vo: made-up polytopes of traffic, for route-vo. */
#include "base/message.h"
#include "volume/instance.h"

enum { MOST_ACTIVE = 50, MOST_POINTS = 10000 };

static bool options_agree(const Tool *tool, const InstanceRecipe *recipe, Error *error)
{
    if (tool_given(tool, "--budget") != (recipe->polytope == POLYTOPE_BUDGET))
        return fail(error, "--polytope budget and --budget K go together");
    if (recipe->polytope != POLYTOPE_HULL)
        tool_no_effect(tool, "--points", "without --polytope hull");
    tool_no_effect(tool, "--gap", "on a generator");
    tool_no_effect(tool, "--threads", "on a generator");
    return true;
}

static void run(const Tool *tool, const InstanceRecipe *recipe, Error *error)
{
    Stream stream = {0};
    if (options_agree(tool, recipe, error) && stream_read(&stream, tool, error)) {
        Limits limits = tool_limits(tool);
        if (instance_generate(&stream, recipe, &limits, error) && stream_write(&stream, tool, error))
            summary("%d %s of a %s polytope on %d pairs", stream.matrices.count,
                    plural(stream.matrices.count, "matrix", "matrices"), polytope_names[recipe->polytope],
                    stream.network.pairs.count);
    }
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    static const char *const names[] = {"hull", "general-hose", "budget", NULL};
    static const PolytopeKind kinds[] = {POLYTOPE_HULL, POLYTOPE_GENERAL_HOSE, POLYTOPE_BUDGET};
    InstanceRecipe recipe = {.active = 4, .points = 10, .congestion = 1.1, .capacity = 100};
    int polytope = 0;
    Option options[] = {
        {"--polytope", NULL, "the kind of polytope", .choice = &polytope, .choices = names},
        {"--active", "N", "how many nodes have traffic", .integer = &recipe.active, .least = 2,
         .most = MOST_ACTIVE},
        {"--points", "K", "for hull: how many extreme points", .integer = &recipe.points, .least = 1,
         .most = MOST_POINTS},
        {"--budget", "K", "for budget: how many pairs may peak at once", .integer = &recipe.budget,
         .least = 1},
        {"--congestion", "U", "scale the traffic until robust routing fills a link this far",
         .real = &recipe.congestion, .positive = true, .most = 1e6},
        {"--capacity", "C", "of each link, where the network has none installed", .real = &recipe.capacity,
         .positive = true, .most = 1e30},
        {0},
    };
    Tool tool = {
        .name = "tm-gen-vo",
        .about = "Makes up a polytope of traffic on a network, by the recipe of the paper on volume-oriented "
                 "routing.\n"
                 "Give route-vo the same --polytope and --budget.\n",
        .example =
            "  tm-gen --nodes 10 --degree 3 | tm-gen-vo --points 3 | route-vo --scheme svo --overflow 20\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error)) {
        recipe.polytope = kinds[polytope];
        run(&tool, &recipe, &error);
    }
    return tool_finish(&tool, &error);
}

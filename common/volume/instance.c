#include "volume/instance.h"

#include "base/number.h"
#include "base/random.h"
#include "base/vector.h"
#include "volume/solve.h"

/* The paper draws its limits and bounds "at random". These ranges are ours. */
#define LEAST_LIMIT 40
#define GREATEST_LIMIT 120
#define LEAST_LOW 1
#define GREATEST_LOW 10
#define LEAST_RISE 5
#define GREATEST_RISE 50

/* How near the scaled congestion must be to its target. */
#define SCALING_GAP 1e-5

static double random_between(Random *random, double least, double greatest)
{
    return least + (greatest - least) * random_real(random);
}

static bool declare_pairs(Network *network, int count, Random *random, Error *error)
{
    int nodes = network->nodes.count, *order = NEW(int, nodes);
    bool *active = NEW(bool, nodes), ok = true;
    for (int v = 0; v < nodes; v++)
        order[v] = v;
    random_shuffle(random, order, nodes);
    for (int i = 0; i < count; i++)
        active[order[i]] = true;
    network_clear_pairs(network);
    network->undirected_demands = false;
    for (int v = 0; v < nodes; v++)
        for (int w = 0; ok && active[v] && w < nodes; w++)
            ok = w == v || !active[w] || network_add_pair(network, v, w, error) >= 0;
    free(order);
    free(active);
    return ok;
}

/* With node limits A and B, a pair's traffic is from min(A, B) / (2 x active nodes) to min(A, B) / 2. */
static void draw_hose(Polytope *hose, int active, Random *random)
{
    const Network *network = hose->network;
    for (int v = 0; v < network->nodes.count; v++) {
        hose->out[v] = random_between(random, LEAST_LIMIT, GREATEST_LIMIT);
        hose->in[v] = random_between(random, LEAST_LIMIT, GREATEST_LIMIT);
    }
    for (int d = 0; d < hose->width; d++) {
        hose->greatest[d] =
            lesser(hose->out[network->pairs.at[d].source], hose->in[network->pairs.at[d].target]) / 2;
        hose->least[d] = hose->greatest[d] / active;
    }
}

/* Sets `corner` to a random extreme point among those with the most traffic on the `favoured` pairs. */
static void draw_corner(WorstSearch *search, int width, const Terms *favoured, Random *random, double *corner)
{
    Ramps ramps = {NEW(Ramp, width), width, width};
    for (int d = 0; d < width; d++) {
        double slope = random_real(random);
        ramps.at[d] = (Ramp){d, 0, slope, slope};
    }
    for (int i = 0; i < favoured->count; i++)
        ramps.at[favoured->at[i].index].after = ramps.at[favoured->at[i].index].before += width;
    COPY(corner, worst_find(search, &ramps, WORST_QUICKLY)->matrix, width);
    free(ramps.at);
}

static void add_matrix(Reals *values, const double *matrix, int width)
{
    for (int d = 0; d < width; d++)
        PUSH(*values, matrix[d]);
}

/* The least matrix, a corner for each node limit, and one for each pair that has not yet had its peak. */
static void span_hose(const Polytope *hose, WorstSearch *search, Random *random, Reals *values)
{
    int width = hose->width;
    double *corner = NEW(double, width), *peak = NEW(double, width);
    add_matrix(values, hose->least, width);
    for (int i = 0; i < hose->facets.count + width; i++) {
        int d = i - hose->facets.count;
        Terms favoured = d < 0 ? hose->facets.at[i].terms : (Terms){&(Term){d, 1}, 1, 1};
        if (!favoured.count || (d >= 0 && peak[d] >= hose->high[d]))
            continue;
        draw_corner(search, width, &favoured, random, corner);
        vector_raise(peak, corner, width);
        add_matrix(values, corner, width);
    }
    free(corner);
    free(peak);
}

static bool draw_from_hose(const Network *network, const InstanceRecipe *recipe, Random *random,
                           Reals *values, Error *error)
{
    int width = network->pairs.count;
    Polytope hose = polytope_of_series(POLYTOPE_GENERAL_HOSE, network, &(Series){.width = width});
    draw_hose(&hose, recipe->active, random);
    bool ok = polytope_settle(&hose, error);
    WorstSearch *search = ok ? worst_search_new(&hose) : NULL;
    double *corner = NEW(double, width);
    if (ok && recipe->polytope == POLYTOPE_GENERAL_HOSE)
        span_hose(&hose, search, random, values);
    for (int t = 0; ok && recipe->polytope == POLYTOPE_HULL && t < recipe->points; t++) {
        draw_corner(search, width, &(Terms){0}, random, corner);
        add_matrix(values, corner, width);
    }
    free(corner);
    worst_search_free(search);
    polytope_free(&hose);
    return ok;
}

/* The least matrix, and then each pair at its peak in turn, `budget` at a time. */
static void draw_budget_set(int width, int budget, Random *random, Reals *values)
{
    for (int d = 0; d < width; d++)
        PUSH(*values, random_between(random, LEAST_LOW, GREATEST_LOW));
    double *low = CLONE(values->at, width);
    for (int d = 0; d < width; d++) {
        if (d % budget == 0)
            add_matrix(values, low, width);
        values->at[values->count - width + d] += random_between(random, LEAST_RISE, GREATEST_RISE);
    }
    free(low);
}

static bool scale_to_congestion(const Lanes *lanes, const InstanceRecipe *recipe, Deadline deadline,
                                Series *series, Error *error)
{
    Polytope polytope = polytope_of_series(recipe->polytope, lanes->network, series);
    polytope.budget = recipe->budget;
    RobustProblem problem = {lanes, &polytope, {.sets = 1}, OBJECTIVE_CONGESTION};
    RobustSolution solution = {0};
    bool ok =
        polytope_settle(&polytope, error) &&
        robust_solve(&problem, (RobustGoal){.deadline = deadline, .gap = SCALING_GAP}, &solution, error) &&
        (solution.objective > 0 ||
         fail(error, "the active nodes are joined by links without a limit, so no traffic congests them"));
    if (ok && solution.bound < solution.objective * (1 - 2 * SCALING_GAP))
        warning("the search stopped early, so the least congestion may be as low as %s",
                number_brief(recipe->congestion * solution.bound / solution.objective).text);
    if (ok)
        vector_scale(series->values, recipe->congestion / solution.objective, series->count * series->width);
    robust_routing_free(&solution.routing);
    polytope_free(&polytope);
    return ok;
}

static void install_where_none(Network *network, double capacity)
{
    for (int e = 0; e < network->links.count; e++)
        if (network->links.at[e].capacity > 0)
            return;
    note("no link has a capacity, so each gets %s", number_brief(capacity).text);
    for (int e = 0; e < network->links.count; e++) {
        network->links.at[e].capacity = capacity;
        property_set(&network->links.at[e].extra, "installed", NULL);
    }
}

bool instance_generate(Stream *stream, const InstanceRecipe *recipe, const Limits *limits, Error *error)
{
    Network *network = &stream->network;
    Random random = {limits->seed};
    if (!network->links.count)
        return fail(error,
                    "the stream has no links (give a network, or make one with tm-gen --nodes N --degree D)");
    if (recipe->active > network->nodes.count)
        return fail(error, "--active %d is more than the network's %d nodes", recipe->active,
                    network->nodes.count);
    if (!declare_pairs(network, recipe->active, &random, error))
        return false;
    install_where_none(network, recipe->capacity);
    int width = network->pairs.count;
    Reals values = {0};
    if (recipe->polytope == POLYTOPE_BUDGET)
        draw_budget_set(width, recipe->budget, &random, &values);
    bool ok = recipe->polytope == POLYTOPE_BUDGET || draw_from_hose(network, recipe, &random, &values, error);
    Series series = series_new(values.count / width, width);
    COPY(series.values, values.at, values.count);
    Lanes lanes = lanes_new(network, &(Plan){0}, 0);
    Store matrices = {0};
    ok = ok && scale_to_congestion(&lanes, recipe, limits->deadline, &series, error) &&
         series_save(&series, &matrices, error);
    if (ok) {
        stream_replace(stream, &matrices);
        stream_forget_peaks(stream);
        stream->claim = (Claim){0};
        property_set(&stream->meta, "baseline", NULL);
        property_set(&stream->meta, "estimated", NULL);
    }
    store_free(&matrices);
    lanes_free(&lanes);
    series_free(&series);
    free(values.at);
    return ok;
}

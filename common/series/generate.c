#include "series/generate.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "series/clock.h"
#include "series/rounding.h"

enum { GENERATED_DIGITS = 6 };

const char *const traffic_model_names[] = {"daily", "scenarios", "gravity", NULL};

static const struct {
    int count;
    int step; /* 0 spreads the matrices over one day */
    double noise;
    bool timed;
    void (*prepare)(Generator *generator);
    void (*fill)(Generator *generator, int64_t time, double *values);
} models[] = {
    [MODEL_DAILY] = {12, 0, 0.2, true, daily_prepare, daily_fill},
    [MODEL_SCENARIOS] = {100, 0, 0, false, scenarios_prepare, scenarios_fill},
    [MODEL_GRAVITY] = {168, HOUR, 0.1, true, gravity_prepare, gravity_fill},
};

static bool complete_recipe(Recipe *recipe, Error *error)
{
    if (recipe->count < 0)
        recipe->count = models[recipe->model].count;
    if (recipe->step < 0)
        recipe->step = models[recipe->model].step;
    if (recipe->step == 0)
        recipe->step = recipe->count < DAY ? DAY / recipe->count : 1;
    if (recipe->noise < 0)
        recipe->noise = models[recipe->model].noise;
    int64_t last;
    civil_to_seconds((Civil){9999, 12, 31, 23, 59, 59}, &last);
    return recipe->start + (int64_t)(recipe->count - 1) * recipe->step <= last ||
           fail(error, "the series would run past the year 9999 (give a shorter --step)");
}

static bool declare_pairs(Network *network, Error *error)
{
    int nodes = network->nodes.count;
    if (nodes < 2)
        return fail(error, "traffic needs two nodes, and the stream has %d (give a network, or --nodes)",
                    nodes);
    if (nodes * (nodes - 1) / (1 + network->undirected_demands) > MAX_PAIRS)
        return fail(error, "%d nodes have more pairs than the limit of %d", nodes, MAX_PAIRS);
    for (int source = 0; source < nodes; source++)
        for (int target = 0; target < nodes; target++)
            if (source != target && network_add_pair(network, source, target, error) < 0)
                return false;
    return true;
}

/* No design could carry traffic to a node that the network does not reach. */
static void silence_unlinked(Generator *generator)
{
    const Network *network = generator->network;
    if (!network->links.count)
        return;
    bool *linked = NEW(bool, network->nodes.count);
    for (int e = 0; e < network->links.count; e++)
        linked[network->links.at[e].a] = linked[network->links.at[e].b] = true;
    for (int d = 0; d < network->pairs.count; d++)
        if (!linked[network->pairs.at[d].source] || !linked[network->pairs.at[d].target])
            generator->base[d] = 0;
    int unlinked = 0;
    for (int v = 0; v < network->nodes.count; v++)
        unlinked += !linked[v];
    if (unlinked)
        note("%d %s no traffic", unlinked,
             plural(unlinked, "node without links gets", "nodes without links get"));
    free(linked);
}

static bool make_matrices(Generator *generator, Store *store, Error *error)
{
    const Recipe *recipe = &generator->recipe;
    int width = generator->network->pairs.count;
    double *values = NEW(double, width);
    Progress progress = progress_start();
    bool ok = true;
    for (int t = 0; ok && t < recipe->count; t++) {
        int64_t time = recipe->start + (int64_t)t * recipe->step;
        models[recipe->model].fill(generator, time, values);
        for (int d = 0; d < width; d++) {
            double factor = 1 + recipe->noise * (2 * random_real(&generator->random) - 1);
            values[d] = round_to_digits(values[d] * factor, GENERATED_DIGITS);
        }
        TimeText moment = timestamp_text(time);
        NumberText number = number_exact(t + 1);
        Matrix matrix = {models[recipe->model].timed ? moment.text : number.text, NO_CLUSTER, width, values};
        ok = store_add(store, &matrix, error);
        progress_show(&progress, "%d of %d matrices", t + 1, recipe->count);
    }
    free(values);
    return ok;
}

bool generate_traffic(Stream *stream, Recipe recipe, Error *error)
{
    if (!complete_recipe(&recipe, error) || !declare_pairs(&stream->network, error))
        return false;
    Generator generator = {
        &stream->network, recipe, {recipe.seed}, NULL, NEW(Rhythm, stream->network.nodes.count)};
    Store matrices = {0};
    bool ok = stream_peaks(stream, &generator.base, error);
    if (ok) {
        models[recipe.model].prepare(&generator);
        silence_unlinked(&generator);
        ok = make_matrices(&generator, &matrices, error);
    }
    if (ok) {
        if (stream->matrices.count)
            note("the input's own traffic is replaced");
        stream_replace(stream, &matrices);
        stream_forget_peaks(stream);
        stream->claim = (Claim){0};
        property_set(&stream->meta, "baseline", NULL);
    }
    store_free(&matrices);
    free(generator.base);
    free(generator.rhythms);
    return ok;
}

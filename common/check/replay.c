/* Routes under each matrix and failure, by plain arithmetic. */
#include "check/loads.h"

typedef struct {
    const RouteBook *book;
    bool by_matrix;        /* some routes are for one matrix */
    const Bundle **chosen; /* by worker, then commodity */
    bool *down;            /* by worker, then link */
} RouteReplay;

/* Adds the commodity in matrices [from, to) of the block. False where some of it meets a link that is down.
 */
static bool add_bundle(const Paths *paths, const Bundle *bundle, const bool *down, int from, int to,
                       BlockLoads *loads)
{
    const Arc *arcs = loads->check->graph.arcs;
    size_t stride = (size_t)loads->block->stride;
    const double *volumes = loads->block->columns + (size_t)bundle->pair * stride + from;
    bool arrives = true;
    for (int p = bundle->first; p < bundle->first + bundle->count; p++) {
        const Path *path = &paths->list.at[p];
        for (int h = 0; h < path->hops && path->fraction > 0; h++) {
            const Arc *arc = &arcs[path_arcs(paths, path)[h]];
            if (down[arc->link])
                arrives = false;
            else
                add_scaled(loads->load + (size_t)arc->lane * stride + from, path->fraction, volumes,
                           to - from);
        }
    }
    return arrives;
}

static void route_block(void *context, int worker, BlockLoads *loads)
{
    const RouteReplay *replay = context;
    const Check *check = loads->check;
    const FailureState *state = &check->states.at[loads->state];
    const Bundle **chosen = replay->chosen + (size_t)worker * (size_t)check->demands.count;
    bool *down = replay->down + (size_t)worker * (size_t)check->graph.link_count;
    CLEAR(down, check->graph.link_count);
    for (int i = 0; i < state->links.count; i++)
        down[state->links.at[i]] = true;
    for (int from = 0, to; from < loads->block->count; from = to) {
        to = replay->by_matrix ? from + 1 : loads->block->count;
        routes_choose(check, replay->book, replay->by_matrix ? loads->block->first + from : SCOPE_EVERY,
                      loads->state, chosen);
        for (int k = 0, next = 0; k < check->demands.count; k++) {
            if (next < state->excused.count && state->excused.at[next] == k)
                next++;
            else if (!chosen[k])
                block_loads_lose(loads, k, from, to, "no route");
            else if (!add_bundle(&replay->book->paths, chosen[k], down, from, to, loads))
                block_loads_lose(loads, k, from, to, "is not rerouted round the failure");
        }
    }
}

bool loads_of_routes(const Check *check, const RouteBook *book, LoadFindings *findings, LostTraffic *losses,
                     Error *error)
{
    int workers = (int)greater(check->settings.limits.threads, 1), bundles = book->bundles.count;
    RouteReplay replay = {.book = book,
                          .by_matrix = bundles && book->bundles.at[bundles - 1].scope >= 0,
                          .chosen = NEW(const Bundle *, (size_t)workers *(size_t)check->demands.count),
                          .down = NEW(bool, (size_t)workers *(size_t)check->graph.link_count)};
    LoadModel model = {.route = route_block, .context = &replay, .workers = workers};
    bool ok = loads_gather(check, &model, findings, losses, error);
    free(replay.chosen);
    free(replay.down);
    return ok;
}

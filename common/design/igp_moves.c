#include "design/igp_moves.h"

#include "igp/metric_moves.h"

DesignMover design_mover_new(const IgpSearch *search, bool chooses_metrics, Random *random,
                             const double *metric, const TrackedSet *tracked)
{
    const Graph *graph = &search->problem->graph;
    DesignMover mover = {search, chooses_metrics, random, metric, .tracked = tracked};
    for (int e = 0; e < graph->link_count; e++) {
        if (search->candidate[graph->links[e].arc] < INFINITY)
            PUSH(mover.candidates, e);
        if (search->optional[e])
            PUSH(mover.optional, e);
    }
    return mover;
}

void design_mover_free(DesignMover *mover)
{
    free(mover->candidates.at);
    free(mover->optional.at);
}

static bool is_in_move(const DesignMover *mover, int e)
{
    for (int i = 0; i < mover->move_size; i++)
        if (mover->search->problem->graph.arcs[mover->move[i].arc].link == e)
            return true;
    return false;
}

static bool is_open(const DesignMover *mover, int e)
{
    return mover->metric[mover->search->problem->graph.links[e].arc] < INFINITY;
}

static const LoadTracker *any_tracker(DesignMover *mover)
{
    return &mover->tracked->states.at[random_below(mover->random, mover->tracked->states.count)].tracker;
}

static void toggle_link(DesignMover *mover, int e)
{
    const GraphLink *ends = &mover->search->problem->graph.links[e];
    const LoadTracker *tracker = any_tracker(mover);
    double chosen = metric_nearby(EQUAL_METRIC, mover->random);
    if (tracker->row[ends->b] >= 0 && random_below(mover->random, 2)) {
        double distance = tracker_distances(tracker, ends->b)[ends->a];
        chosen = isinf(distance) ? chosen : metric_allowed(distance - random_below(mover->random, 3));
    }
    for (int a = ends->arc; a <= ends->arc + (ends->model != LINKS_DIRECTED); a++)
        mover->move[mover->move_size++] =
            (MetricChange){a, is_open(mover, e)        ? (double)INFINITY
                              : mover->chooses_metrics ? chosen
                                                       : mover->search->candidate[a]};
}

static void change_metric(DesignMover *mover, int e)
{
    const GraphLink *ends = &mover->search->problem->graph.links[e];
    Random *random = mover->random;
    const LoadTracker *tracker = any_tracker(mover);
    int back = ends->model != LINKS_DIRECTED && random_below(random, 2), arc = ends->arc + back;
    double metric = random_below(random, 4) == 0 && tracker->metric[arc] < INFINITY
                        ? metric_at_breakpoint(tracker, arc, random_below(random, 2), random)
                        : metric_nearby(mover->metric[arc], random);
    mover->move[mover->move_size++] = (MetricChange){arc, metric};
    if (ends->model != LINKS_DIRECTED && random_below(random, 2))
        mover->move[mover->move_size++] = (MetricChange){ends->arc + !back, metric};
}

static int random_link(DesignMover *mover, const Ints *links)
{
    return links->at[random_below(mover->random, links->count)];
}

static int link_beside(DesignMover *mover, int e)
{
    const Adjacency *adjacency = &mover->search->adjacency;
    uint64_t bits = random_bits(mover->random);
    int v = bits & 1 ? adjacency->graph->links[e].a : adjacency->graph->links[e].b;
    const int *start = bits & 2 ? adjacency->out_start : adjacency->in_start;
    if (start[v] == start[v + 1])
        return e;
    int j = start[v] + random_below(mover->random, start[v + 1] - start[v]);
    return adjacency->graph->arcs[(bits & 2 ? adjacency->out : adjacency->in)[j].arc].link;
}

void design_mover_propose(DesignMover *mover)
{
    Random *random = mover->random;
    bool toggles = !mover->chooses_metrics || (mover->optional.count && random_below(random, 4) == 0);
    int e = random_link(mover, toggles ? &mover->optional : &mover->candidates);
    for (int i = 0; i < 4 && !toggles && !is_open(mover, e); i++)
        e = random_link(mover, &mover->candidates);
    mover->move_size = 0;
    for (int i = 0; i < MOST_METRIC_CHANGES / 2; i++) {
        bool was_open = is_open(mover, e), is_new = !is_in_move(mover, e);
        if (is_new && mover->search->optional[e] && (toggles || !was_open))
            toggle_link(mover, e);
        else if (is_new && mover->chooses_metrics && was_open)
            change_metric(mover, e);
        if (random_below(random, toggles ? 2 : 5))
            break;
        int first = e;
        for (int tries = 0; tries < 4 && (e == first || (is_open(mover, e) == was_open) == toggles); tries++)
            e = link_beside(mover, random_below(random, 4) ? first : e);
    }
}

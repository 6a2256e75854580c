/*
 * Simulated annealing on which links are bought and on their metrics. A link's cost is a staircase in its
 * need, so the energy adds a slope: a link whose last module is nearly empty is then worth more than one
 * where it is full. Each thread runs a chain on the working set, and between stages their best designs are
 * replayed.
 */
#include "design/igp_moves.h"

#include "base/message.h"
#include "base/pool.h"
#include "base/vector.h"
#include "igp/metric_moves.h"
#include "igp/schedule.h"

/* Temperatures and penalties are in typical costs of a module. */
#define FIRST_TEMPERATURE 0.3
#define LAST_TEMPERATURE 0.06
#define LAST_LINEAR_TEMPERATURE 1e-4
#define PENALTY 8.0

#define SLOPE_SHARE 0.65 /* of the way from the staircase to the straight line below it */

enum { MOVES_BETWEEN_LOOKS = 16 };

typedef struct {
    double need, normal_load;
    double cost, energy;
    bool fits; /* enough can be bought */
} LinkCost;

typedef struct {
    const IgpSearch *search;
    double unit; /* the typical cost of a module */
    Random random;
    double *metric;
    bool restarted;
    TrackedSet tracked;
    DesignMover mover;

    Reals peaks;                                       /* by tracked state and link: the greatest load */
    LinkCost *links, *tried;                           /* by link */
    double *counts, *old_counts, *nodes, *tried_nodes; /* with hardware: the modules, and each node's cost */
    Ints touched;                                      /* links, by the move */
    bool *is_touched;

    double *best, *best_needs;
    double best_cost; /* with penalties */
} DesignChain;

static double link_peak(const Graph *graph, const LoadTracker *tracker, int e)
{
    int first = graph->links[e].lane * tracker->width;
    int count = tracker->width * (graph->links[e].model == LINKS_BIDIRECTED ? 2 : 1);
    return vector_max_sum(tracker->load + first, tracker->change + first, count);
}

/* The link's cost with the move that is being tried. With hardware it sets the link's counts. */
static LinkCost cost_of_link(DesignChain *chain, int e, bool afresh)
{
    const DesignProblem *problem = chain->search->problem;
    const GraphLink *ends = &problem->graph.links[e];
    LinkCost link = {0};
    for (int i = 0; i < chain->tracked.states.count; i++) {
        const TrackedState *state = &chain->tracked.states.at[i];
        const bool *changed = state->tracker.lane_is_changed + ends->lane;
        double peak = afresh || changed[0] || changed[ends->model == LINKS_BIDIRECTED]
                          ? link_peak(&problem->graph, &state->tracker, e)
                          : chain->peaks.at[i * problem->graph.link_count + e];
        link.need = greater(link.need, peak / state->state->utilization);
        link.normal_load = state->state->failure.kind == FAILURE_NONE ? peak : link.normal_load;
    }
    link.need = link.need > 10 * TOLERANCE_ROUNDING * problem->total ? link.need : 0;
    const DesignProblem *priced = &chain->search->with_ports;
    double most = offers_most_capacity(problem, e), covered = lesser(link.need, most);
    double modules = offers_cover(priced, e, covered, problem->rules.catalogue ? chain->counts : NULL);
    if (problem->rules.catalogue)
        modules = offers_cost(problem, e, chain->counts);
    link.fits = link.need <= most * (1 + TOLERANCE_LOAD);
    link.cost =
        modules + problem->links[e].routing_cost * link.normal_load +
        (link.fits ? 0 : PENALTY * chain->unit * (0.25 + (link.need - most) / (most > 0 ? most : link.need)));
    link.energy = link.cost;
    if (modules > 0)
        link.energy +=
            SLOPE_SHARE *
            lesser(offers_unit_cost(priced, e) * (covered - problem->links[e].installed) - modules, 0);
    return link;
}

static double cost_of_node(const DesignChain *chain, int v)
{
    const DesignProblem *problem = chain->search->problem;
    double cost = equip_node(problem, v, chain->counts, NULL, NULL);
    if (cost < INFINITY)
        return cost;
    cost = 0;
    for (int kind = ITEM_NODE; kind <= ITEM_CARD; kind++)
        for (int i = 0; i < problem->rules.catalogue->items[kind].count; i++)
            cost += problem->rules.catalogue->items[kind].at[i].cost;
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->graph.links[e].a == v || problem->graph.links[e].b == v)
            cost += offers_cost(&chain->search->with_ports, e, chain->counts);
    return 2 * cost + PENALTY * chain->unit;
}

/* Of two designs that cost the same, the first stays. One that strands traffic is never the best. */
static void note_if_best(DesignChain *chain)
{
    const Graph *graph = &chain->search->problem->graph;
    double cost = vector_sum(chain->nodes, graph->node_count);
    for (int e = 0; e < graph->link_count; e++)
        cost += chain->links[e].fits ? chain->links[e].cost : (double)INFINITY;
    for (int i = 0; i < chain->tracked.states.count; i++)
        cost += chain->tracked.states.at[i].stranded ? (double)INFINITY : 0;
    if (cost >= chain->best_cost * (1 - TOLERANCE_LOAD))
        return;
    chain->best_cost = cost;
    COPY(chain->best, chain->metric, graph->arc_count);
    for (int e = 0; e < graph->link_count; e++)
        chain->best_needs[e] = chain->links[e].need;
}

static void measure(DesignChain *chain)
{
    const DesignProblem *problem = chain->search->problem;
    int links = problem->graph.link_count;
    RESERVE(chain->peaks, chain->tracked.states.count * links);
    for (int e = 0; e < links; e++) {
        chain->links[e] = cost_of_link(chain, e, true);
        for (int i = 0; i < chain->tracked.states.count; i++)
            chain->peaks.at[i * links + e] =
                link_peak(&problem->graph, &chain->tracked.states.at[i].tracker, e);
    }
    for (int v = 0; problem->rules.catalogue && v < problem->graph.node_count; v++)
        chain->nodes[v] = chain->tried_nodes[v] = cost_of_node(chain, v);
    COPY(chain->old_counts, chain->counts, problem->offers.count);
    chain->best_cost = INFINITY;
    note_if_best(chain);
}

/* Tries the move in each state, unless one strands more traffic. Sets *tried, and returns the rise of that.
 */
static int try_states(DesignChain *chain, int *tried)
{
    const Graph *graph = &chain->search->problem->graph;
    int more = 0;
    for (*tried = 0; *tried < chain->tracked.states.count && more <= 0; ++*tried) {
        TrackedState *state = &chain->tracked.states.at[*tried];
        tracked_state_try(state, chain->mover.move, chain->mover.move_size);
        more += tracked_state_stranded(state) - state->stranded;
        for (int j = 0; j < state->tracker.changed_lanes.count; j++) {
            int e = graph->lane_link[state->tracker.changed_lanes.at[j]];
            if (!chain->is_touched[e])
                PUSH(chain->touched, e);
            chain->is_touched[e] = true;
        }
    }
    return more;
}

static double tried_rise(DesignChain *chain)
{
    const DesignProblem *problem = chain->search->problem;
    double rise = 0;
    for (int i = 0; i < chain->touched.count; i++) {
        int e = chain->touched.at[i];
        chain->tried[e] = cost_of_link(chain, e, false);
        rise += chain->tried[e].energy - chain->links[e].energy;
    }
    for (int i = 0; problem->rules.catalogue && i < chain->touched.count; i++) {
        const LinkOffers *own = &problem->links[chain->touched.at[i]];
        const GraphLink *ends = &problem->graph.links[chain->touched.at[i]];
        bool differs = false;
        for (int j = own->first; j < own->end; j++)
            differs |= chain->counts[j] != chain->old_counts[j];
        for (int side = 0; differs && side < 2; side++) {
            int v = side ? ends->a : ends->b;
            double cost = cost_of_node(chain, v);
            rise += cost - chain->tried_nodes[v];
            chain->tried_nodes[v] = cost;
            chain->tracked.retired_work += 20;
        }
    }
    chain->tracked.retired_work += chain->touched.count;
    return rise;
}

static void keep_move(DesignChain *chain)
{
    const Graph *graph = &chain->search->problem->graph;
    for (int i = 0; i < chain->tracked.states.count; i++) {
        TrackedState *state = &chain->tracked.states.at[i];
        for (int j = 0; j < state->tracker.changed_lanes.count; j++) {
            int e = graph->lane_link[state->tracker.changed_lanes.at[j]];
            chain->peaks.at[i * graph->link_count + e] = link_peak(graph, &state->tracker, e);
        }
        state->stranded = tracked_state_stranded(state);
        tracker_keep(&state->tracker);
    }
    for (int i = 0; i < chain->touched.count; i++)
        chain->links[chain->touched.at[i]] = chain->tried[chain->touched.at[i]];
    for (int i = 0; i < chain->mover.move_size; i++)
        chain->metric[chain->mover.move[i].arc] = chain->mover.move[i].metric;
}

static void try_move(DesignChain *chain, double allowed)
{
    const DesignProblem *problem = chain->search->problem;
    int tried, more_stranded = try_states(chain, &tried);
    bool kept = more_stranded <= 0 && (tried_rise(chain) <= allowed || more_stranded < 0);
    if (kept)
        keep_move(chain);
    while (!kept && tried--)
        tracker_undo(&chain->tracked.states.at[tried].tracker);
    if (problem->rules.catalogue) {
        COPY(kept ? chain->old_counts : chain->counts, kept ? chain->counts : chain->old_counts,
             problem->offers.count);
        COPY(kept ? chain->nodes : chain->tried_nodes, kept ? chain->tried_nodes : chain->nodes,
             problem->graph.node_count);
    }
    if (kept && chain->touched.count)
        note_if_best(chain);
    while (chain->touched.count)
        chain->is_touched[chain->touched.at[--chain->touched.count]] = false;
}

/* ---- The rounds ---- */

typedef struct {
    DesignChain *chains;
    Stage stage;
} Annealing;

static void run_chain(void *context, int item, int worker)
{
    (void)worker;
    Stage stage = ((Annealing *)context)->stage;
    DesignChain *chain = &((Annealing *)context)->chains[item];
    const IgpSearch *search = chain->search;
    tracked_set_update(&chain->tracked, &search->igp, &search->working, chain->metric, chain->restarted);
    chain->restarted = false;
    measure(chain);
    bool smooth = search->problem->linear || search->problem->rules.routing_costs;
    double last = smooth ? LAST_LINEAR_TEMPERATURE : LAST_TEMPERATURE;
    double temperature = chain->unit * stage_value(stage, FIRST_TEMPERATURE, last);
    double end = tracked_set_work(&chain->tracked) + stage.work;
    for (int moves = 0; chain->best_cost > search->enough; moves++) {
        if (moves % MOVES_BETWEEN_LOOKS == 0 &&
            (tracked_set_work(&chain->tracked) >= end || deadline_passed(stage.deadline)))
            break;
        design_mover_propose(&chain->mover);
        try_move(chain, -temperature * log(1 - random_real(&chain->random)));
    }
}

/* The mean cost of a link's cheapest purchase, but no more than the mean that a link of the best design
 * costs. */
static double typical_cost(const IgpSearch *search)
{
    const DesignProblem *problem = &search->with_ports;
    double sum = 0, count = 0, open = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const LinkOffers *own = &problem->links[e];
        double least = INFINITY;
        for (int j = own->first; j < own->end; j++)
            least = problem->offers.at[j].cost < 1e50 ? lesser(least, problem->offers.at[j].cost + own->setup)
                                                      : least;
        sum += least < INFINITY ? least : 0;
        count += least < INFINITY;
        open += search->metric[problem->graph.links[e].arc] < INFINITY;
    }
    double mean = search->cost / greater(open, 1), unit = sum > 0 ? lesser(sum / count, mean) : mean;
    return unit > 0 && unit < INFINITY ? unit : 1;
}

static void chain_make(DesignChain *chain, const IgpSearch *search, bool chooses_metrics, uint64_t seed)
{
    const Graph *graph = &search->problem->graph;
    int links = graph->link_count, offers = search->problem->offers.count;
    *chain = (DesignChain){search,
                           .random = {seed},
                           .metric = NEW(double, graph->arc_count),
                           .links = NEW(LinkCost, links),
                           .tried = NEW(LinkCost, links),
                           .counts = NEW(double, offers),
                           .old_counts = NEW(double, offers),
                           .nodes = NEW(double, graph->node_count),
                           .tried_nodes = NEW(double, graph->node_count),
                           .is_touched = NEW(bool, links),
                           .best = NEW(double, graph->arc_count),
                           .best_needs = NEW(double, links)};
    chain->mover = design_mover_new(search, chooses_metrics, &chain->random, chain->metric, &chain->tracked);
}

static void chain_free(DesignChain *chain)
{
    void *arrays[] = {chain->metric,     chain->links,      chain->tried,       chain->counts,
                      chain->old_counts, chain->nodes,      chain->tried_nodes, chain->is_touched,
                      chain->best,       chain->best_needs, chain->peaks.at,    chain->touched.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    tracked_set_free(&chain->tracked);
    design_mover_free(&chain->mover);
}

/* From the links of the best design, or from all; chosen metrics start equal. */
static void restart(DesignChain *chain, bool from_best)
{
    const IgpSearch *search = chain->search;
    const double *from = from_best && search->cost < INFINITY ? search->metric : search->candidate;
    for (int a = 0; a < search->problem->graph.arc_count; a++)
        chain->metric[a] = chain->mover.chooses_metrics && from[a] < INFINITY ? EQUAL_METRIC : from[a];
    chain->unit = typical_cost(search);
    chain->restarted = true;
}

void igp_anneal(IgpSearch *search, bool chooses_metrics, const Limits *limits, double work)
{
    const Graph *graph = &search->problem->graph;
    Pool *pool = pool_new(limits->threads);
    int count = pool_size(pool);
    Annealing annealing = {.chains = NEW(DesignChain, count)};
    Random seeds = {limits->seed};
    for (int c = 0; c < count; c++)
        chain_make(&annealing.chains[c], search, chooses_metrics, random_bits(&seeds));
    double choices = chooses_metrics ? graph->arc_count : annealing.chains[0].mover.optional.count;
    double size = choices * graph->node_count;
    Schedule schedule = {limits->deadline, 50 * size,
                         100 * size * choices * graph->node_count * sqrt(search->problem->states.count),
                         .most = work};
    Progress progress = progress_start();
    for (double before = 0; choices > 0 && search->working.count && search->cost > search->enough &&
                            schedule_next_round(&schedule, search->cost < before);) {
        before = search->cost * (1 - TOLERANCE_OPTIMAL);
        for (int c = 0; c < count; c++)
            restart(&annealing.chains[c], (c + schedule.round) % 2);
        for (int stage = 0;
             stage < STAGES && search->cost > search->enough && !deadline_passed(limits->deadline); stage++) {
            annealing.stage = schedule_stage(&schedule, stage);
            pool_for(pool, count, run_chain, &annealing);
            for (int c = 0; c < count; c++) {
                const DesignChain *chain = &annealing.chains[c];
                if (chain->best_cost <
                    search->cost * (search->problem->rules.catalogue ? 1.05 : 1 - TOLERANCE_LOAD))
                    igp_search_try(search, chain->best, chain->best_needs, limits->deadline);
            }
            progress_show(&progress, "round %d of annealing, cost %.7g", schedule.round,
                          search->cost + search->problem->sunk_cost);
        }
    }
    search->work += tracked_set_work(&annealing.chains[0].tracked);
    for (int c = 0; c < count; c++)
        chain_free(&annealing.chains[c]);
    free(annealing.chains);
    pool_free(pool);
}

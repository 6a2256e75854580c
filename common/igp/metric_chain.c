/*
 * The energy is a norm of the fills of all lanes in all scenarios, since their maximum alone is flat almost
 * everywhere. The norm rises, and the temperature falls, from stage to stage. A lane that stays the fullest
 * weighs more and more, as in Morris's breakout method (1993), until the chain leaves that local optimum.
 */
#include "igp/metric_chain.h"

#include "base/vector.h"
#include "igp/metric_moves.h"

#define FIRST_TEMPERATURE 0.0012 /* as a share of the norm */
#define LAST_TEMPERATURE 0.0002
#define FEW_ARCS 70.0 /* with fewer than these every move is large, and the first temperature higher */

/* After this share of a round the power is high, and all lanes weigh the same. */
#define POLISH_FROM 0.7
#define FIRST_POWER 6
#define MIDDLE_POWER 12
#define POLISH_POWER 32
#define LAST_POWER 128
#define PULL 0.1 /* in temperatures, for each unit that a metric is from EQUAL_METRIC */
#define NEGLIGIBLE_TERM 1e-14

#define NEARLY_FULLEST 0.995
#define WEIGHT_GROWTH 1.3 /* of such a lane, at each weighing */
#define GREATEST_WEIGHT 1e3
#define WEIGHT_DECAY 0.98 /* of what every lane weighs above 1 */

enum { MOVES_BETWEEN_WEIGHINGS = 100 };
enum { MOVES_BETWEEN_LOOKS = 16 }; /* at the clock */

/* Of a hundred moves: those on a full arc, on or near one, and on two arcs at once. */
enum { ON_HOT_ARC = 15, NEAR_HOT_ARC = 45, ON_TWO_ARCS = 25 };

/* One state's part of the energy. */
typedef struct {
    double *scale, *term, *peak; /* by lane: from load to fill; the sum of powers; the greatest fill */
    double sum;
} StateEnergy;

struct MetricChain {
    const MetricSpace *space;
    Random random;
    double *metric, *best;
    bool restarted;
    TrackedSet tracked;
    Ints changed; /* the links that differ from today's, where changes count */

    LIST(StateEnergy) energies;
    double *weight; /* by lane */
    int squarings;
    double unit, floor; /* fills are in this unit; those below the floor add nothing */
    double energy, fill;
    int hottest; /* the state with the greatest share of the energy */

    MetricChange move[MOST_METRIC_CHANGES];
    int move_size;
    uint64_t moves; /* so far */
};

MetricChain *metric_chain_new(const MetricSpace *space, uint64_t seed)
{
    MetricChain *chain = NEW(MetricChain, 1);
    int arcs = space->problem->graph->arc_count;
    *chain = (MetricChain){space, {seed}, NEW(double, arcs), .best = NEW(double, arcs)};
    chain->weight = NEW(double, arcs);
    return chain;
}

void metric_chain_free(MetricChain *chain)
{
    for (int i = 0; i < chain->energies.count; i++)
        free(chain->energies.at[i].scale);
    tracked_set_free(&chain->tracked);
    free(chain->energies.at);
    free(chain->changed.at);
    free(chain->metric);
    free(chain->best);
    free(chain->weight);
    free(chain);
}

static bool link_differs(const Graph *graph, int link, const double *a, const double *b)
{
    int arc = graph->links[link].arc, back = arc + (graph->links[link].model != LINKS_DIRECTED);
    return a[arc] != b[arc] || a[back] != b[back];
}

int igp_changed_links(const Graph *graph, const double *before, const double *after)
{
    int count = 0;
    for (int e = 0; e < graph->link_count; e++)
        count += link_differs(graph, e, before, after);
    return count;
}

static void list_changed(MetricChain *chain)
{
    const MetricSpace *space = chain->space;
    chain->changed.count = 0;
    for (int e = 0; space->rules.changes >= 0 && e < space->problem->graph->link_count; e++)
        if (link_differs(space->problem->graph, e, space->rules.today, chain->metric))
            PUSH(chain->changed, e);
}

void metric_chain_restart(MetricChain *chain, const double *metric)
{
    COPY(chain->metric, metric, chain->space->problem->graph->arc_count);
    vector_fill(chain->weight, 1, chain->space->problem->graph->lane_count);
    chain->restarted = true;
    list_changed(chain);
}

/* ---- The energy ---- */

/* The lane's term with the change that is being tried, and its greatest fill. */
static inline double lane_term(const MetricChain *chain, const LoadTracker *tracker, int lane, double scale,
                               double *peak)
{
    double term = 0;
    *peak = 0;
    for (int c = lane * tracker->width; c < (lane + 1) * tracker->width; c++) {
        double fill = (tracker->load[c] + tracker->change[c]) * scale;
        *peak = greater(*peak, fill);
        if (fill < chain->floor)
            continue;
        for (int i = 0; i < chain->squarings; i++)
            fill *= fill;
        term += fill;
    }
    return term * chain->weight[lane];
}

static void add_up(MetricChain *chain)
{
    int lanes = chain->space->problem->graph->lane_count;
    chain->energy = chain->fill = 0;
    for (int i = 0; i < chain->energies.count; i++) {
        const StateEnergy *energy = &chain->energies.at[i];
        chain->energy += energy->sum;
        chain->fill = greater(chain->fill, chain->unit * vector_max(energy->peak, lanes));
        chain->hottest = energy->sum > chain->energies.at[chain->hottest].sum ? i : chain->hottest;
    }
}

static void measure(MetricChain *chain, double unit)
{
    const IgpProblem *problem = chain->space->problem;
    int lanes = problem->graph->lane_count;
    chain->unit = unit;
    for (int i = 0; i < chain->tracked.states.count; i++) {
        const TrackedState *state = &chain->tracked.states.at[i];
        if (i == chain->energies.count) {
            double *room = NEW(double, 3 * lanes);
            PUSH(chain->energies, (StateEnergy){room, room + lanes, room + 2 * lanes, 0});
        }
        StateEnergy *energy = &chain->energies.at[i];
        for (int lane = 0; lane < lanes; lane++) {
            double capacity = problem->capacity[problem->graph->lane_link[lane]];
            energy->scale[lane] = capacity > 0 ? 1 / (capacity * state->state->utilization * unit) : 0;
            energy->term[lane] =
                lane_term(chain, &state->tracker, lane, energy->scale[lane], &energy->peak[lane]);
        }
        energy->sum = vector_sum(energy->term, lanes);
    }
    add_up(chain);
}

/* Makes the greatest fill the unit, so that the powers neither overflow nor vanish. */
static void rescale(MetricChain *chain)
{
    measure(chain, 1);
    if (chain->fill > 0)
        measure(chain, chain->fill);
}

static void weigh_lanes(MetricChain *chain)
{
    double least = NEARLY_FULLEST * chain->fill / chain->unit;
    for (int lane = 0; lane < chain->space->problem->graph->lane_count; lane++) {
        bool is_full = false;
        for (int i = 0; i < chain->energies.count; i++)
            is_full |= chain->energies.at[i].peak[lane] >= least;
        double weight = 1 + (chain->weight[lane] - 1) * WEIGHT_DECAY;
        chain->weight[lane] = is_full ? lesser(weight * WEIGHT_GROWTH, GREATEST_WEIGHT) : weight;
    }
    rescale(chain);
}

static double tried_energy(const MetricChain *chain, int i)
{
    const LoadTracker *tracker = &chain->tracked.states.at[i].tracker;
    const StateEnergy *energy = &chain->energies.at[i];
    double sum = energy->sum, peak;
    for (int j = 0; j < tracker->changed_lanes.count; j++) {
        int lane = tracker->changed_lanes.at[j];
        sum += lane_term(chain, tracker, lane, energy->scale[lane], &peak) - energy->term[lane];
    }
    return sum;
}

static void keep_move(MetricChain *chain)
{
    for (int i = 0; i < chain->energies.count; i++) {
        LoadTracker *tracker = &chain->tracked.states.at[i].tracker;
        StateEnergy *energy = &chain->energies.at[i];
        for (int j = 0; j < tracker->changed_lanes.count; j++) {
            int lane = tracker->changed_lanes.at[j];
            energy->term[lane] = lane_term(chain, tracker, lane, energy->scale[lane], &energy->peak[lane]);
        }
        if (tracker->changed_lanes.count)
            energy->sum = vector_sum(energy->term, tracker->lanes);
        tracker_keep(tracker);
    }
    for (int i = 0; i < chain->move_size; i++)
        chain->metric[chain->move[i].arc] = chain->move[i].metric;
    list_changed(chain);
    add_up(chain);
    if (chain->energy < 1e-3 || chain->energy > 1e9)
        rescale(chain);
}

/* Keeps the move if the energy is then at most `limit`. The hottest state comes first, to refuse early. */
static bool try_move(MetricChain *chain, double limit)
{
    int count = chain->energies.count, tried = 0;
    double energy = 0;
    for (; tried < count && energy <= limit; tried++) {
        int i = (chain->hottest + tried) % count;
        tracked_state_try(&chain->tracked.states.at[i], chain->move, chain->move_size);
        energy += tried_energy(chain, i);
    }
    if (energy <= limit) {
        keep_move(chain);
        return true;
    }
    while (tried--)
        tracker_undo(&chain->tracked.states.at[(chain->hottest + tried) % count].tracker);
    return false;
}

/* ---- The moves ---- */

static void set_arc(MetricChain *chain, int arc, double metric)
{
    int i = 0;
    while (i < chain->move_size && chain->move[i].arc != arc)
        i++;
    chain->move[i] = (MetricChange){arc, metric};
    chain->move_size += i == chain->move_size;
}

static void set_metric(MetricChain *chain, int arc, double metric, bool both_ways)
{
    set_arc(chain, arc, metric);
    if ((both_ways || chain->space->rules.symmetric) && chain->space->opposite[arc] >= 0)
        set_arc(chain, chain->space->opposite[arc], metric);
}

static void restore_link(MetricChain *chain, int link)
{
    const MetricSpace *space = chain->space;
    const GraphLink *ends = &space->problem->graph->links[link];
    set_arc(chain, ends->arc, space->rules.today[ends->arc]);
    int back = space->opposite[ends->arc];
    if (back >= 0 && (ends->model != LINKS_DIRECTED || space->rules.symmetric))
        set_arc(chain, back, space->rules.today[back]);
}

/* The count of changed links after the move. */
static int changes_after_move(MetricChain *chain)
{
    const Graph *graph = chain->space->problem->graph;
    double before[MOST_METRIC_CHANGES];
    int count = chain->changed.count;
    for (int i = 0; i < chain->move_size; i++) {
        int arc = chain->move[i].arc;
        before[i] = chain->metric[arc];
        count -= link_differs(graph, graph->arcs[arc].link, chain->space->rules.today, chain->metric);
        chain->metric[arc] = chain->move[i].metric;
        count += link_differs(graph, graph->arcs[arc].link, chain->space->rules.today, chain->metric);
    }
    for (int i = 0; i < chain->move_size; i++)
        chain->metric[chain->move[i].arc] = before[i];
    return count;
}

/* An arc, by its share of the energy. Sets *state to where it is hot. */
static int hot_arc(MetricChain *chain, int *state)
{
    const Graph *graph = chain->space->problem->graph;
    double rest = random_real(&chain->random) * chain->energy;
    int i = 0, lane = 0;
    for (; i + 1 < chain->energies.count && rest >= chain->energies.at[i].sum; i++)
        rest -= chain->energies.at[i].sum;
    for (; lane + 1 < graph->lane_count && rest >= chain->energies.at[i].term[lane]; lane++)
        rest -= chain->energies.at[i].term[lane];
    const GraphLink *link = &graph->links[graph->lane_link[lane]];
    *state = i;
    return link->arc +
           (link->model == LINKS_UNDIRECTED ? random_below(&chain->random, 2) : lane - link->lane);
}

/* An arc a few steps from this one. */
static int nearby_arc(MetricChain *chain, int arc)
{
    const Adjacency *adjacency = chain->space->problem->adjacency;
    do {
        uint64_t bits = random_bits(&chain->random);
        const Arc *ends = &adjacency->graph->arcs[arc];
        int v = bits & 1 ? ends->tail : ends->head;
        const int *start = bits & 2 ? adjacency->out_start : adjacency->in_start;
        if (start[v] < start[v + 1])
            arc = (bits & 2 ? adjacency->out
                            : adjacency->in)[start[v] + random_below(&chain->random, start[v + 1] - start[v])]
                      .arc;
    } while (random_below(&chain->random, 2));
    return arc;
}

static void change_arc(MetricChain *chain, int arc, int state, bool is_hot)
{
    Random *random = &chain->random;
    const LoadTracker *tracker = &chain->tracked.states.at[state].tracker;
    double metric = chain->metric[arc];
    bool counted = chain->space->rules.changes >= 0;
    int kind = random_below(random, 8);
    if (isinf(metric))
        return;
    if (kind < (counted ? 4 : is_hot ? 2 : 1) && tracker->metric[arc] < INFINITY)
        metric = metric_at_breakpoint(tracker, arc, is_hot || random_below(random, 2), random);
    else if (counted && kind < 7)
        metric = metric_allowed(metric * exp((kind == 6 ? 6 : 1.5) * (2 * random_real(random) - 1)));
    else
        metric = metric_nearby(metric, random);
    set_metric(chain, arc, metric, counted && random_below(random, 3) == 0);
}

/* Gives up changes at random until the move is within the limit. False where that fails. */
static bool keep_to_limit(MetricChain *chain)
{
    int limit = chain->space->rules.changes;
    while (limit >= 0 && changes_after_move(chain) > limit) {
        if (!chain->changed.count || chain->move_size + 2 > MOST_METRIC_CHANGES ||
            random_below(&chain->random, 8) == 0)
            return false;
        restore_link(chain, chain->changed.at[random_below(&chain->random, chain->changed.count)]);
    }
    return true;
}

static bool propose(MetricChain *chain)
{
    const MetricSpace *space = chain->space;
    Random *random = &chain->random;
    int state = chain->hottest, kind = random_below(random, 100);
    int arc = space->open_arcs.at[random_below(random, space->open_arcs.count)];
    bool is_hot = kind < ON_HOT_ARC;
    chain->move_size = 0;
    if (kind < NEAR_HOT_ARC) {
        arc = hot_arc(chain, &state);
        arc = is_hot ? arc : nearby_arc(chain, arc);
    } else if (kind >= 70 && chain->changed.count) {
        int e = chain->changed.at[random_below(random, chain->changed.count)];
        const GraphLink *link = &space->problem->graph->links[e];
        arc = link->arc + (link->model != LINKS_DIRECTED && kind % 2);
        if (kind >= 95) {
            restore_link(chain, e);
            return true;
        }
    }
    if (is_hot && random_below(random, 2)) {
        MetricChange changes[MOST_SPLITS];
        int count = metrics_that_split(&chain->tracked.states.at[state].tracker, arc, random, changes);
        for (int i = 0; i < count; i++)
            set_metric(chain, arc = changes[i].arc, changes[i].metric, false);
    } else {
        change_arc(chain, arc, state, is_hot);
    }
    if (random_below(random, 100) < ON_TWO_ARCS)
        change_arc(chain, nearby_arc(chain, arc), state, false);
    return chain->move_size && keep_to_limit(chain);
}

/*
 * The greatest energy at which the move is kept. Metrics that do not matter would drift apart, and ties
 * become rare, so there is a slight pull towards equal ones.
 */
static double allowed_energy(MetricChain *chain, double temperature)
{
    double allowed = -log(1 - random_real(&chain->random));
    for (int i = 0; i < chain->move_size && chain->space->rules.changes < 0; i++)
        allowed -= PULL * (fabs(chain->move[i].metric - EQUAL_METRIC) -
                           fabs(chain->metric[chain->move[i].arc] - EQUAL_METRIC));
    return chain->energy * exp(temperature * allowed);
}

const double *metric_chain_run(MetricChain *chain, Stage stage, double *fill)
{
    const MetricSpace *space = chain->space;
    int arcs = space->problem->graph->arc_count;
    tracked_set_update(&chain->tracked, space->problem, &space->working, chain->metric, chain->restarted);
    chain->restarted = false;
    bool polishing = stage.progress > POLISH_FROM;
    Stage part = {.progress = polishing ? (stage.progress - POLISH_FROM) / (1 - POLISH_FROM)
                                        : stage.progress / POLISH_FROM};
    chain->squarings = (int)lround(log2(polishing ? stage_value(part, POLISH_POWER, LAST_POWER)
                                                  : stage_value(part, FIRST_POWER, MIDDLE_POWER)));
    if (polishing)
        vector_fill(chain->weight, 1, space->problem->graph->lane_count);
    double power = ldexp(1, chain->squarings), end = tracked_set_work(&chain->tracked) + stage.work;
    double temperature =
        power * stage_value(stage, FIRST_TEMPERATURE * greater(1, pow(FEW_ARCS / space->open_arcs.count, 2)),
                            LAST_TEMPERATURE);
    chain->floor = pow(NEGLIGIBLE_TERM, 1 / power);
    rescale(chain);
    *fill = chain->fill;
    COPY(chain->best, chain->metric, arcs);
    for (int moves = 0; *fill > space->rules.enough; moves++) {
        if (moves % MOVES_BETWEEN_LOOKS == 0 &&
            (tracked_set_work(&chain->tracked) + moves >= end || deadline_passed(stage.deadline)))
            break;
        if (!polishing && ++chain->moves % MOVES_BETWEEN_WEIGHINGS == 0)
            weigh_lanes(chain);
        if (propose(chain) && try_move(chain, allowed_energy(chain, temperature)) &&
            chain->fill < *fill * (1 - TOLERANCE_LOAD)) {
            *fill = chain->fill;
            COPY(chain->best, chain->metric, arcs);
        }
    }
    return chain->best;
}

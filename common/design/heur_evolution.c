/*
 * An evolutionary algorithm on a pool of designs, after Rothberg (2007). A descent from the incumbent ends in
 * whichever local optimum is near. This has three ways out, each followed by a descent in small sub-MIPs:
 *
 *     a new design   is built from scratch by another heuristic;
 *     crossover      lets a design take over the parts in which another is better;
 *     mutation       forces a module off or onto one link, and mends the design around it.
 *
 * While a design is being worked on it stands in for the incumbent, so the other heuristics serve unchanged.
 */
#include "design/heuristics.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* It starts once the other heuristics have had their chance. */
#define FIRST_WORK (0.5 * WORK_A_SECOND)

/* A sub-MIP gets this much work for each link of the network, or else this share of the work so far. */
#define LINK_WORK (1e-4 * WORK_A_SECOND)
#define WORK_SHARE 3e-4

/* In the mean cost of a link: how much dearer a mutation may start, and usually end, than its parent. */
#define LEEWAY 2
#define TEMPERATURE 0.1

/* The chances that a mutation takes a module away, and that a sub-MIP is RINS and not a region. */
#define REMOVAL_CHANCE 0.7
#define RINS_CHANCE 0.33

enum {
    MOST_DESIGNS = 5,
    STALE_SUB_MIPS = 300, /* the least work without a gain after which a pool is given up */
    FORCED_STEPS = 4,     /* the sub-MIPs that may not undo a mutation */
    BUILD_STEPS = 20      /* the rounds in which a builder must find a design */
};

typedef enum { TASK_NEW, TASK_CROSSOVER, TASK_MUTATION, TASK_KINDS } TaskKind;

static const struct {
    double share; /* of the work */
    int patience; /* the sub-MIPs in a row that may fail */
} task_kinds[] = {[TASK_NEW] = {0.25, 12}, [TASK_CROSSOVER] = {0.1, 6}, [TASK_MUTATION] = {0.65, 4}};

static const Heuristic *const builders[] = {&heur_link_exchange, &heur_rounding, &heur_slope_scaling};

/* The making of one design, which takes many calls. */
typedef struct {
    TaskKind kind;
    Design design; /* its counts are NULL between tasks */
    int steps, failures;
    int builder;        /* of a new design */
    double *mate;       /* of a crossover: the other parent, by column */
    Design parent;      /* of a mutation, */
    BoundChange forced; /* with the change that it makes, */
    int centre;         /* on this link; otherwise -1 */
} EvolutionTask;

typedef struct {
    LIST(Design) pool;
    EvolutionTask task;
    double work[TASK_KINDS];
    double incumbent_cost, best_cost; /* the last seen, and the pool's least; or 0 */
    double renewed_at, gained_at;     /* in the sum of `work` */
    void *builder_states[LENGTH(builders)];
    double builder_costs[LENGTH(builders)]; /* where each one's last descent ended, or 0 */
    double region_size, rins_size, crossover_size;
} Evolution;

static Design copy_of(const DesignProblem *problem, const Design *design)
{
    Design copy = design_new(problem);
    design_copy(problem, &copy, design);
    return copy;
}

/* Takes over the design. A full pool gives up its dearest. */
static void add_to_pool(Evolution *state, const DesignProblem *problem, Design design)
{
    Design *pool = state->pool.at;
    int dearest = 0;
    bool wanted = design.cost < INFINITY;
    for (int i = 0; i < state->pool.count; i++) {
        wanted &= memcmp(pool[i].counts, design.counts, (size_t)problem->offers.count * sizeof(double)) != 0;
        dearest = pool[i].cost > pool[dearest].cost ? i : dearest;
    }
    if (wanted && state->pool.count < MOST_DESIGNS) {
        PUSH(state->pool, design);
    } else if (wanted && design.cost < pool[dearest].cost) {
        design_free(&pool[dearest]);
        pool[dearest] = design;
    } else {
        design_free(&design);
    }
}

/* An incumbent that was found elsewhere joins the pool. */
static void take_in_incumbent(Evolution *state, const DesignWorker *worker)
{
    if (state->incumbent_cost == 0 || worker->incumbent.cost < state->incumbent_cost)
        add_to_pool(state, worker->problem, copy_of(worker->problem, &worker->incumbent));
    state->incumbent_cost = worker->incumbent.cost;
}

/* A pool ends as variants of one design. Once it has gained nothing for half its life, a new one starts. */
static void renew_stale_pool(Evolution *state, int links)
{
    double now = vector_sum(state->work, TASK_KINDS);
    for (int i = 0; i < state->pool.count; i++)
        if (state->best_cost == 0 || state->pool.at[i].cost < state->best_cost) {
            state->best_cost = state->pool.at[i].cost;
            state->gained_at = now;
        }
    if (now - state->gained_at <
        greater(state->gained_at - state->renewed_at, STALE_SUB_MIPS * LINK_WORK * links))
        return;
    while (state->pool.count)
        design_free(&state->pool.at[--state->pool.count]);
    state->best_cost = 0;
    state->gained_at = state->renewed_at = now;
}

/* Takes a design out of the pool: the better of two. */
static Design take_parent(Evolution *state, Random *random)
{
    int first = random_below(random, state->pool.count), second = random_below(random, state->pool.count);
    int chosen = state->pool.at[first].cost < state->pool.at[second].cost ? first : second;
    Design parent = state->pool.at[chosen];
    state->pool.at[chosen] = state->pool.at[--state->pool.count];
    return parent;
}

/* Each builder once, and then mostly the one whose designs end best. The last one always applies. */
static int choose_builder(const Evolution *state, MipWorker *mip)
{
    int chosen = LENGTH(builders) - 1;
    double least = INFINITY;
    for (int b = 0; b < LENGTH(builders); b++) {
        double cost = state->builder_costs[b] * (1 + 0.02 * random_real(&mip->random));
        if (cost < least && (!builders[b]->plugin.applies || builders[b]->plugin.applies(mip))) {
            least = cost;
            chosen = b;
        }
    }
    return chosen;
}

/* One link must have a module less of some size, or one more. Dear modules are taken away more often. */
static void choose_mutation(EvolutionTask *task, DesignWorker *worker)
{
    const DesignProblem *problem = worker->problem;
    const MipModel *model = worker->mip->model;
    Random *random = &worker->mip->random;
    double *x = NEW(double, model->width), best = 0;
    bool removes = random_real(random) < REMOVAL_CHANCE;
    master_columns(worker->master, task->design.counts, x);
    for (int j = 0; j < problem->offers.count; j++) {
        int e = problem->offers.at[j].link;
        bool possible =
            removes ? x[j] > 0 : x[j] < model->upper.at[j] && (j == problem->links[e].first || x[j - 1] > 0);
        double weight = removes ? sqrt(fabs(model->cost.at[j])) : 1;
        double lot = possible ? weight / -log(random_real(random)) : 0;
        if (lot > best) {
            best = lot;
            task->centre = e;
            task->forced = (BoundChange){removes ? x[j] - 1 : x[j] + 1, j, removes};
        }
    }
    free(x);
}

static void start_task(Evolution *state, DesignWorker *worker)
{
    MipWorker *mip = worker->mip;
    EvolutionTask *task = &state->task;
    take_in_incumbent(state, worker);
    renew_stale_pool(state, worker->problem->graph.link_count);
    *task = (EvolutionTask){.kind = TASK_NEW, .centre = -1};
    for (TaskKind kind = 0; kind < TASK_KINDS; kind++)
        if (state->work[kind] / task_kinds[kind].share <
                state->work[task->kind] / task_kinds[task->kind].share &&
            state->pool.count > (kind == TASK_CROSSOVER))
            task->kind = kind;
    task->design = task->kind == TASK_NEW ? design_new(worker->problem) : take_parent(state, &mip->random);
    if (task->kind == TASK_NEW) {
        task->builder = choose_builder(state, mip);
    } else if (task->kind == TASK_CROSSOVER) {
        task->mate = NEW(double, mip->model->width);
        master_columns(worker->master, state->pool.at[random_below(&mip->random, state->pool.count)].counts,
                       task->mate);
    } else {
        task->parent = copy_of(worker->problem, &task->design);
        choose_mutation(task, worker);
        task->design.cost *= 1 + (double)LEEWAY / worker->problem->graph.link_count;
    }
}

static void build(Evolution *state, MipWorker *mip, double until)
{
    const Heuristic *builder = builders[state->task.builder];
    void **own = &state->builder_states[state->task.builder];
    if (!*own)
        *own = NEW(char, builder->plugin.state_size);
    builder->run(mip, *own, until);
}

static void improve(Evolution *state, DesignWorker *worker)
{
    const EvolutionTask *task = &state->task;
    bool mutates = task->centre >= 0 && task->steps == 0;
    bool by_region = task->mate || mutates || random_real(&worker->mip->random) > RINS_CHANCE;
    double *distance = by_region ? distances_from_centres(worker, task->centre) : distances_from_root(worker);
    if (task->centre >= 0)
        distance[task->centre] = -INFINITY;
    Neighbourhood neighbourhood = {
        distance, task->mate, task->centre >= 0 && task->steps < FORCED_STEPS ? &task->forced : NULL,
        greater(LINK_WORK * worker->problem->graph.link_count, WORK_SHARE * mip_work(worker->mip))};
    double passing_size = state->region_size; /* a mutation's first sub-MIP says little about the others */
    search_neighbourhood(worker, neighbourhood,
                         task->mate  ? &state->crossover_size
                         : mutates   ? &passing_size
                         : by_region ? &state->region_size
                                     : &state->rins_size);
    free(distance);
}

/* Exchanges the worker's incumbent for the design. */
static void swap_incumbent(DesignWorker *worker, Design *design)
{
    MipWorker *mip = worker->mip;
    Design other = worker->incumbent;
    worker->incumbent = *design;
    *design = other;
    mip->incumbent.cost = mip->cutoff = INFINITY;
    if (isinf(worker->incumbent.cost))
        return;
    double *x = NEW(double, mip->model->width);
    master_point(worker->master, &worker->incumbent, x);
    mip_set_incumbent(mip, worker->incumbent.cost, x);
    free(x);
}

static void task_free(EvolutionTask *task)
{
    design_free(&task->design);
    design_free(&task->parent);
    free(task->mate);
    *task = (EvolutionTask){0};
}

/* A child takes its parent's place in the pool, unless it is dearer by more than a small random margin. */
static void end_task(Evolution *state, DesignWorker *worker, bool has_child)
{
    EvolutionTask *task = &state->task;
    double margin =
        -TEMPERATURE / worker->problem->graph.link_count * log(1 - random_real(&worker->mip->random));
    if (task->kind == TASK_NEW)
        state->builder_costs[task->builder] = lesser(task->design.cost, 1.1 * worker->incumbent.cost);
    bool reverts =
        task->kind == TASK_MUTATION && (!has_child || task->design.cost > task->parent.cost * (1 + margin));
    Design *kept = reverts ? &task->parent : &task->design;
    add_to_pool(state, worker->problem, *kept);
    *kept = (Design){0};
    task_free(task);
}

static void run(MipWorker *mip, void *own, double until)
{
    DesignWorker *worker = mip->context;
    Evolution *state = own;
    EvolutionTask *task = &state->task;
    if (!task->design.counts)
        start_task(state, worker);
    double cost = task->design.cost, work = mip_work(mip), cutoff = mip->cutoff;
    swap_incumbent(worker, &task->design);
    if (isinf(cost))
        build(state, mip, until);
    else
        improve(state, worker);
    swap_incumbent(worker, &task->design);
    mip->cutoff = cutoff;
    if (task->design.cost < worker->incumbent.cost)
        state->incumbent_cost = task->design.cost;
    design_adopt(worker, &task->design);
    state->work[task->kind] += mip_work(mip) - work + 1;

    bool improved = task->design.cost < cost * (1 - TOLERANCE_OPTIMAL);
    bool has_child = task->kind != TASK_MUTATION || task->steps > 0 || improved;
    task->steps++;
    task->failures = improved ? 0 : task->failures + 1;
    if (!has_child || task->failures >= (isinf(cost) ? BUILD_STEPS : task_kinds[task->kind].patience))
        end_task(state, worker, has_child);
}

static bool applies(const MipWorker *mip)
{
    return mip_work(mip) > FIRST_WORK && has_neighbourhoods(mip) && !design_of(mip)->problem->linear;
}

static void release(void *own)
{
    Evolution *state = own;
    for (int b = 0; b < LENGTH(builders); b++) {
        if (state->builder_states[b] && builders[b]->plugin.release)
            builders[b]->plugin.release(state->builder_states[b]);
        free(state->builder_states[b]);
    }
    for (int i = 0; i < state->pool.count; i++)
        design_free(&state->pool.at[i]);
    free(state->pool.at);
    task_free(&state->task);
}

const Heuristic heur_evolution = {{"evolution", sizeof(Evolution), release, applies}, run, .weight = 10};

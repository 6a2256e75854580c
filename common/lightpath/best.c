/*
 * The default method. A design for one routing serves every looser one, so each variant starts from the
 * stricter variants' designs, made exactly as they would be on their own. Then it cannot cost more.
 *
 *     static unsplittable ---> static splittable ---> dynamic splittable
 *                         `--> dynamic unsplittable -'
 */
#include "lightpath/method.h"

#include "base/pool.h"
#include "base/vector.h"
#include "flow/groom.h"
#include "lightpath/thin.h"
#include "lp/lp.h"

/* Work without a gain, in about seconds, after which each part gives up. */
#define GROOM_EFFORT 0.6
#define THIN_EFFORT 1.5
#define PROOF_EFFORT 1.0

/*
 * In nodes. On a larger mesh the branch-and-cut only gives the bound: were its designs taken, every looser
 * variant would have to run it again.
 */
enum { SMALL_MESH = 6 };

/* In matrices times the square of the pairs. */
#define LARGE_SERIES 3e7

static void show(const Task *task, const Answer *answer, const char *doing)
{
    progress_show(task->progress, "%.0f transceivers, bound %.0f; %s for %s%s routing",
                  LIGHTPATH_COST * answer->topology.total, LIGHTPATH_COST * answer->bound, doing,
                  task->model.unsplittable ? "unsplittable " : "", routing_names[task->model.routing]);
}

static Purchase buy_lightpaths(void *context, int link, double need)
{
    (void)context;
    (void)link;
    return (Purchase){ceil(need), ceil(need)};
}

static void search_variant(const Task *task, Answer *answer)
{
    const Mesh *mesh = task->mesh;
    double enough = answer_enough(task, answer);
    if (task_is_over(task, answer))
        return;
    show(task, answer, "searching");
    if (task->model.routing == ROUTING_DYNAMIC || !task->model.unsplittable) {
        double effort = THIN_EFFORT * task->effort * (task->model.unsplittable ? 0.5 : 1);
        ThinGoal goal = {task->model, enough, effort, task->limits.seed, task->limits.deadline};
        thin_out(mesh, &goal, &answer->topology);
        return;
    }
    GroomGoal goal = {.buy = buy_lightpaths,
                      .enough = enough,
                      .effort = GROOM_EFFORT * task->effort,
                      .seed = task->limits.seed,
                      .deadline = task->limits.deadline};
    Paths routing = {0};
    groom(&mesh->demands, &mesh->series, &goal, &routing);
    topology_keep_better(&answer->topology, topology_of_routing(mesh, routing));
}

/*
 * For dynamic routing, step 1 of the published method takes minutes on a large series. There it is left out
 * where rounding alone would undo it: where step 2, even on the envelope, wastes over twice what lies between
 * the present design and the bound.
 */
static bool three_step_has_a_chance(const Task *task, const Answer *answer)
{
    const Series *series = &task->mesh->series;
    if (task->model.routing == ROUTING_STATIC ||
        (double)series->width * series->width * series->count < LARGE_SERIES)
        return true;
    Task fixed = *task;
    fixed.model.routing = ROUTING_STATIC;
    Topology topology = three_step_topology(&fixed);
    double *envelope = series_envelope(series), waste = topology.total - vector_sum(envelope, series->width);
    free(envelope);
    topology_free(&topology);
    return waste < 2 * (answer->topology.total - answer->bound);
}

static bool settle_variant(const Task *task, bool last, Answer *answer, Error *error)
{
    Task part = task_part(task, 0.7);
    search_variant(&part, answer);
    if (!task_is_over(task, answer) && three_step_has_a_chance(task, answer)) {
        show(task, answer, "trying three-step");
        part = task_part(task, 0.8);
        if (topology_keep_better(&answer->topology, three_step_topology(&part))) {
            part = task_part(task, 0.6);
            search_variant(&part, answer);
        }
    }
    bool small = task->mesh->nodes <= SMALL_MESH;
    if (task_is_over(task, answer) || !(small || last))
        return true;
    show(task, answer, "bounding");
    return branch_and_cut(task, PROOF_EFFORT * task->effort, !small, answer, error);
}

/* One variant's turn, with an answer of its own, since its bound says nothing about a looser one. */
typedef struct {
    Task task;
    bool fully; /* otherwise with the searches alone */
    bool last;  /* it is the variant that was asked for */
    Answer answer;
    Error error;
} Turn;

static Turn turn_new(const Task *task, Routing routing, bool unsplittable, bool fully, const Answer *start)
{
    bool last = routing == task->model.routing && unsplittable == task->model.unsplittable;
    Turn turn = {task_part(task, last                         ? 1
                                 : routing == ROUTING_DYNAMIC ? 0.6
                                                              : 0.4),
                 fully,
                 last,
                 {topology_copy(task->mesh, &start->topology), start->bound},
                 {0}};
    turn.task.model.routing = routing;
    turn.task.model.unsplittable = unsplittable;
    return turn;
}

static void take_turn(void *turns, int item, int worker)
{
    Turn *turn = (Turn *)turns + item;
    Progress silent = {0};
    Task task = turn->task;
    task.progress = worker == 0 ? task.progress : &silent;
    if (turn->fully)
        settle_variant(&task, turn->last, &turn->answer, &turn->error);
    else
        search_variant(&task, &turn->answer);
}

/* Takes one turn, or two side by side, and keeps the best topology. */
static bool take_turns(const Task *task, Turn *turns, int count, Answer *answer, Error *error)
{
    Pool *pool = pool_new(lp_usable_threads(count < task->limits.threads ? count : task->limits.threads));
    pool_for(pool, count, take_turn, turns);
    pool_free(pool);
    for (Turn *turn = turns; turn < turns + count; turn++) {
        topology_keep_better(&answer->topology, turn->answer.topology);
        if (turn->last)
            answer->bound = turn->answer.bound;
        if (turn->error.status != STATUS_DONE)
            *error = turn->error;
    }
    return error->status == STATUS_DONE;
}

static bool run_variants(const Task *asked, bool fully, Answer *answer, Error *error)
{
    Task task = *asked;
    if (task.mesh->series.count == 1)
        task.model.routing = ROUTING_STATIC; /* there is no other matrix to reroute for */
    bool dynamic = task.model.routing == ROUTING_DYNAMIC, split = !task.model.unsplittable;
    Turn turns[2] = {turn_new(&task, ROUTING_STATIC, true, fully, answer)};
    if (!take_turns(&task, turns, 1, answer, error))
        return false;
    if (dynamic && split) {
        turns[0] = turn_new(&task, ROUTING_STATIC, false, fully, answer);
        turns[1] = turn_new(&task, ROUTING_DYNAMIC, true, fully, answer);
        if (!take_turns(&task, turns, 2, answer, error))
            return false;
    }
    if (!dynamic && !split)
        return true;
    turns[0] = turn_new(&task, task.model.routing, !split, fully, answer);
    return take_turns(&task, turns, 1, answer, error);
}

void search_topology(const Task *task, Answer *answer)
{
    run_variants(task, false, answer, &(Error){0});
}

bool method_best(const Task *task, Answer *answer, Error *error)
{
    return run_variants(task, true, answer, error);
}

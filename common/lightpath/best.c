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
#include "lightpath/thin.h"
#include "lp/lp.h"
#include "routing/groom.h"

/* Work without a gain, in about seconds, after which each part gives up. */
#define GROOM_EFFORT 0.6
#define THIN_EFFORT 1.5
#define PROOF_EFFORT 1.0

/*
 * In nodes. Above the first size the branch-and-cut only gives the bound: were its designs taken, every
 * looser variant would have to run it again. Above the second, one of its LPs outlasts the whole search.
 */
enum { SMALL_MESH = 6, LARGE_MESH = 22 };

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

typedef struct {
    Task task;
    Answer answer;
    bool published; /* whether to try three-step too */
} Variant;

/* The variants that the task needs, strictest first. The last is the task itself. */
typedef struct {
    Variant at[4];
    int count;
} Variants;

static void design_variant(void *variants, int item, int worker)
{
    Variant *variant = (Variant *)variants + item;
    Answer *answer = &variant->answer;
    Progress silent = {0};
    Task task = variant->task;
    task.progress = worker == 0 ? task.progress : &silent;
    Task part = task_part(&task, variant->published ? 0.7 : 1);
    search_variant(&part, answer);
    if (!variant->published || task_is_over(&task, answer) || !three_step_has_a_chance(&task, answer))
        return;
    show(&task, answer, "trying three-step");
    part = task_part(&task, 0.8);
    if (topology_keep_better(&answer->topology, three_step_topology(&part)))
        search_variant(&task, answer);
}

/* Designs one variant, or two side by side, from the answer so far, which takes the best of them. */
static void design_variants(const Task *task, Variant *variants, int count, Answer *answer)
{
    for (int i = 0; i < count; i++)
        variants[i].answer = (Answer){topology_copy(task->mesh, &answer->topology), answer->bound};
    Pool *pool = pool_new(lp_usable_threads(count < task->limits.threads ? count : task->limits.threads));
    pool_for(pool, count, design_variant, variants);
    pool_free(pool);
    for (int i = 0; i < count; i++) {
        Topology made = variants[i].answer.topology;
        bool wanted_later = task->mesh->nodes <= SMALL_MESH;
        variants[i].answer.topology = wanted_later ? topology_copy(task->mesh, &made) : (Topology){0};
        topology_keep_better(&answer->topology, made);
    }
}

static void add_variant(Variants *variants, const Task *task, Routing routing, bool unsplittable,
                        double share, bool published)
{
    Variant *variant = &variants->at[variants->count++];
    *variant = (Variant){.task = task_part(task, share), .published = published};
    variant->task.model.routing = routing;
    variant->task.model.unsplittable = unsplittable;
}

static void design_all(const Task *task, bool published, Variants *variants, Answer *answer)
{
    /* With one matrix there is no other to reroute for. */
    bool dynamic = task->model.routing == ROUTING_DYNAMIC && task->mesh->series.count > 1;
    bool split = !task->model.unsplittable;
    add_variant(variants, task, ROUTING_STATIC, true, dynamic || split ? 0.3 : 0.9, published);
    design_variants(task, variants->at, 1, answer);
    if (dynamic && split) {
        add_variant(variants, task, ROUTING_STATIC, false, 0.35, published);
        add_variant(variants, task, ROUTING_DYNAMIC, true, 0.65, published);
        design_variants(task, variants->at + 1, 2, answer);
    }
    if (dynamic || split) {
        add_variant(variants, task, dynamic ? ROUTING_DYNAMIC : ROUTING_STATIC, !split, 0.9, published);
        design_variants(task, variants->at + variants->count - 1, 1, answer);
    }
}

static void variants_free(Variants *variants)
{
    for (int i = 0; i < variants->count; i++)
        topology_free(&variants->at[i].answer.topology);
}

void search_topology(const Task *task, Answer *answer)
{
    Variants variants = {0};
    design_all(task, false, &variants, answer);
    variants_free(&variants);
}

/* More where a proof is likely: on a small mesh, unless every matrix needs single paths of its own. */
static double proof_effort(const Task *task)
{
    bool hardest = task->model.routing == ROUTING_DYNAMIC && task->model.unsplittable;
    return PROOF_EFFORT * task->effort * (task->mesh->nodes > SMALL_MESH ? 1 : hardest ? 0.5 : 3);
}

/* Without a proof for the task itself, a stricter variant's branch-and-cut might find something better. */
static bool prove(const Task *task, Variants *variants, Answer *answer, Error *error)
{
    bool small = task->mesh->nodes <= SMALL_MESH, ok = true;
    if (task_is_over(task, answer) || task->mesh->nodes > LARGE_MESH)
        return true;
    Variant *variant = variants->at + variants->count - 1;
    variant->task.limits = task->limits;
    show(task, answer, "bounding");
    ok = branch_and_cut(&variant->task, proof_effort(&variant->task), !small, answer, error);
    while (ok && small && variant > variants->at && !task_is_over(task, answer)) {
        (--variant)->task.limits = task->limits;
        ok = branch_and_cut(&variant->task, proof_effort(&variant->task), false, &variant->answer, error);
        topology_keep_better(&answer->topology, topology_copy(task->mesh, &variant->answer.topology));
    }
    return ok;
}

bool method_best(const Task *task, Answer *answer, Error *error)
{
    Variants variants = {0};
    design_all(task, true, &variants, answer);
    bool ok = prove(task, &variants, answer, error);
    variants_free(&variants);
    return ok;
}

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
#include "lightpath/local_search.h"
#include "lp/lp.h"
#include "routing/groom.h"

/* Work without a gain, in about seconds, after which each part gives up. */
#define GROOM_EFFORT 0.6
#define SEARCH_EFFORT 1.5
#define PROOF_EFFORT 1.0

/*
 * In nodes. Above the first size the branch-and-cut only gives the bound: were its designs taken, every
 * looser variant would have to run it again. Above the second, one of its LPs outlasts the whole search.
 */
enum { SMALL_MESH = 6, LARGE_MESH = 22 };

/* In matrices times the square of the pairs. */
#define LARGE_SERIES 3e7

static void show(const LightpathProblem *problem, const LightpathSolution *solution, const char *doing)
{
    progress_show(problem->progress, "%.0f transceivers, bound %.0f; %s for %s%s routing",
                  LIGHTPATH_COST * solution->topology.total, LIGHTPATH_COST * solution->bound, doing,
                  problem->model.unsplittable ? "unsplittable " : "", routing_names[problem->model.routing]);
}

static Purchase buy_lightpaths(void *context, int link, double need)
{
    (void)context;
    (void)link;
    return (Purchase){ceil(need), ceil(need)};
}

static void search_variant(const LightpathProblem *problem, LightpathSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    double enough = good_enough(problem, solution);
    if (problem_is_over(problem, solution))
        return;
    show(problem, solution, "searching");
    if (problem->model.routing == ROUTING_DYNAMIC || !problem->model.unsplittable) {
        double effort = SEARCH_EFFORT * problem->effort * (problem->model.unsplittable ? 0.5 : 1);
        TopologyGoal goal = {problem->model, enough, effort, problem->limits.seed, problem->limits.deadline};
        topology_improve(mesh, &goal, &solution->topology);
        return;
    }
    GroomGoal goal = {.buy = buy_lightpaths,
                      .enough = enough,
                      .effort = GROOM_EFFORT * problem->effort,
                      .seed = problem->limits.seed,
                      .deadline = problem->limits.deadline};
    Paths routing = {0};
    groom(&mesh->demands, &mesh->series, &goal, &routing);
    topology_keep_better(&solution->topology, topology_of_routing(mesh, routing));
}

/*
 * For dynamic routing, step 1 of the published method takes minutes on a large series. There it is left out
 * where rounding alone would undo it: where step 2, even on the envelope, wastes over twice what lies between
 * the present design and the bound.
 */
static bool three_step_has_a_chance(const LightpathProblem *problem, const LightpathSolution *solution)
{
    const Series *series = &problem->mesh->series;
    if (problem->model.routing == ROUTING_STATIC ||
        (double)series->width * series->width * series->count < LARGE_SERIES)
        return true;
    LightpathProblem fixed = *problem;
    fixed.model.routing = ROUTING_STATIC;
    Topology topology = three_step_topology(&fixed);
    double *envelope = series_envelope(series), waste = topology.total - vector_sum(envelope, series->width);
    free(envelope);
    topology_free(&topology);
    return waste < 2 * (solution->topology.total - solution->bound);
}

typedef struct {
    LightpathProblem problem;
    LightpathSolution solution;
    bool published; /* whether to try three-step too */
} RoutingVariant;

/* The variants that the problem needs, strictest first. The last is the problem itself. */
typedef struct {
    RoutingVariant at[4];
    int count;
} RoutingVariants;

static void design_variant(void *variants, int item, int worker)
{
    RoutingVariant *variant = (RoutingVariant *)variants + item;
    LightpathSolution *solution = &variant->solution;
    Progress silent = {0};
    LightpathProblem problem = variant->problem;
    problem.progress = worker == 0 ? problem.progress : &silent;
    LightpathProblem part = problem_part(&problem, variant->published ? 0.7 : 1);
    search_variant(&part, solution);
    if (!variant->published || problem_is_over(&problem, solution) ||
        !three_step_has_a_chance(&problem, solution))
        return;
    show(&problem, solution, "trying three-step");
    part = problem_part(&problem, 0.8);
    if (topology_keep_better(&solution->topology, three_step_topology(&part)))
        search_variant(&problem, solution);
}

/* Designs one variant, or two side by side, from the solution so far, which takes the best of them. */
static void design_variants(const LightpathProblem *problem, RoutingVariant *variants, int count,
                            LightpathSolution *solution)
{
    for (int i = 0; i < count; i++)
        variants[i].solution =
            (LightpathSolution){topology_copy(problem->mesh, &solution->topology), solution->bound};
    Pool *pool =
        pool_new(lp_usable_threads(count < problem->limits.threads ? count : problem->limits.threads));
    pool_for(pool, count, design_variant, variants);
    pool_free(pool);
    for (int i = 0; i < count; i++) {
        Topology made = variants[i].solution.topology;
        bool wanted_later = problem->mesh->nodes <= SMALL_MESH;
        variants[i].solution.topology = wanted_later ? topology_copy(problem->mesh, &made) : (Topology){0};
        topology_keep_better(&solution->topology, made);
    }
}

static void add_variant(RoutingVariants *variants, const LightpathProblem *problem, Routing routing,
                        bool unsplittable, double share, bool published)
{
    RoutingVariant *variant = &variants->at[variants->count++];
    *variant = (RoutingVariant){.problem = problem_part(problem, share), .published = published};
    variant->problem.model.routing = routing;
    variant->problem.model.unsplittable = unsplittable;
}

static void design_all(const LightpathProblem *problem, bool published, RoutingVariants *variants,
                       LightpathSolution *solution)
{
    /* With one matrix there is no other to reroute for. */
    bool dynamic = problem->model.routing == ROUTING_DYNAMIC && problem->mesh->series.count > 1;
    bool split = !problem->model.unsplittable;
    add_variant(variants, problem, ROUTING_STATIC, true, dynamic || split ? 0.3 : 0.9, published);
    design_variants(problem, variants->at, 1, solution);
    if (dynamic && split) {
        add_variant(variants, problem, ROUTING_STATIC, false, 0.35, published);
        add_variant(variants, problem, ROUTING_DYNAMIC, true, 0.65, published);
        design_variants(problem, variants->at + 1, 2, solution);
    }
    if (dynamic || split) {
        add_variant(variants, problem, dynamic ? ROUTING_DYNAMIC : ROUTING_STATIC, !split, 0.9, published);
        design_variants(problem, variants->at + variants->count - 1, 1, solution);
    }
}

static void variants_free(RoutingVariants *variants)
{
    for (int i = 0; i < variants->count; i++)
        topology_free(&variants->at[i].solution.topology);
}

void search_topology(const LightpathProblem *problem, LightpathSolution *solution)
{
    RoutingVariants variants = {0};
    design_all(problem, false, &variants, solution);
    variants_free(&variants);
}

/* More where a proof is likely: on a small mesh, unless every matrix needs single paths of its own. */
static double proof_effort(const LightpathProblem *problem)
{
    bool hardest = problem->model.routing == ROUTING_DYNAMIC && problem->model.unsplittable;
    return PROOF_EFFORT * problem->effort * (problem->mesh->nodes > SMALL_MESH ? 1 : hardest ? 0.5 : 3);
}

/* Without a proof for the problem itself, a stricter variant's branch-and-cut might find something better. */
static bool prove(const LightpathProblem *problem, RoutingVariants *variants, LightpathSolution *solution,
                  Error *error)
{
    bool small = problem->mesh->nodes <= SMALL_MESH, ok = true;
    if (problem_is_over(problem, solution) || problem->mesh->nodes > LARGE_MESH)
        return true;
    RoutingVariant *variant = variants->at + variants->count - 1;
    variant->problem.limits = problem->limits;
    show(problem, solution, "bounding");
    ok = branch_and_cut(&variant->problem, proof_effort(&variant->problem), !small, solution, error);
    while (ok && small && variant > variants->at && !problem_is_over(problem, solution)) {
        (--variant)->problem.limits = problem->limits;
        ok = branch_and_cut(&variant->problem, proof_effort(&variant->problem), false, &variant->solution,
                            error);
        topology_keep_better(&solution->topology, topology_copy(problem->mesh, &variant->solution.topology));
    }
    return ok;
}

bool method_best(const LightpathProblem *problem, LightpathSolution *solution, Error *error)
{
    RoutingVariants variants = {0};
    design_all(problem, true, &variants, solution);
    bool ok = prove(problem, &variants, solution, error);
    variants_free(&variants);
    return ok;
}

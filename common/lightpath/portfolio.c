/*
 * The default method. A design for one routing serves every looser one, so each variant takes in the stricter
 * variants' designs, made exactly as they would be on their own. Then it cannot cost more.
 *
 *     static unsplittable ---> static splittable ---> dynamic splittable
 *                         `--> dynamic unsplittable -'
 *
 * Dynamic splittable routing is searched before the middle two, which are then cut short where they cannot
 * win.
 */
#include "lightpath/method.h"

#include "base/pool.h"
#include "base/vector.h"
#include "lightpath/local_search.h"
#include "lp/lp.h"
#include "routing/groom.h"

/* Work without a gain, in about seconds, after which each part gives up. */
#define GROOM_EFFORT 0.6
#define SEARCH_EFFORT 2.0
#define PROOF_EFFORT 1.0

/*
 * In nodes. Above the first size the branch-and-cut's designs are taken only for dynamic splittable routing:
 * for any other, every looser variant would have to run it again. Above the second, one of its LPs outlasts
 * the whole search. Above the third, so does moving lightpaths one at a time, and only grooming is left.
 */
enum { SMALL_MESH = 6, LARGE_MESH = 22, HUGE_MESH = 100 };

/* In matrices times the square of the pairs. For a stricter variant than the one asked for, a tenth of it. */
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

static void groom_topology(const LightpathProblem *problem, LightpathSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    GroomGoal goal = {.buy = buy_lightpaths,
                      .enough = good_enough(problem, solution),
                      .effort = GROOM_EFFORT * problem->effort,
                      .seed = problem->limits.seed,
                      .deadline = problem->limits.deadline};
    Paths routing = {0};
    if (mesh->nodes > HUGE_MESH) /* its own start would take a path search on the full mesh for each pair */
        paths_mix(&routing, topology_routing(&solution->topology, 0), 1);
    if (isfinite(groom(&mesh->demands, &mesh->series, &goal, &routing)))
        topology_keep_better(&solution->topology, topology_of_routing(mesh, &routing));
    paths_free(&routing);
}

static void search_variant(const LightpathProblem *problem, LightpathSolution *solution)
{
    bool is_static = problem->model.routing == ROUTING_STATIC, single = problem->model.unsplittable;
    if (problem_is_over(problem, solution))
        return;
    show(problem, solution, "searching");
    if (is_static && single) {
        groom_topology(problem, solution);
        return;
    }
    if (is_static && !solution->is_relaxed) {
        LightpathProblem part = problem_part(problem, 0.8);
        bound_and_dive(&part, solution);
    }
    double effort = SEARCH_EFFORT * problem->effort * (single ? 0.5 : solution->is_relaxed ? 0.1 : 1);
    TopologyGoal goal = {problem->model, good_enough(problem, solution), effort, problem->limits.seed,
                         problem->limits.deadline};
    if (problem->mesh->nodes <= HUGE_MESH)
        topology_improve(problem->mesh, &goal, &solution->topology);
}

/*
 * For dynamic routing, step 1 of the published method takes minutes on a large series. There it is left out
 * where rounding alone would undo it: where step 2, even on the envelope, wastes over twice what lies between
 * the present design and the bound.
 */
static bool three_step_has_a_chance(const LightpathProblem *problem, const LightpathSolution *solution,
                                    double cutoff)
{
    const Series *series = &problem->mesh->series;
    if (problem->mesh->nodes > HUGE_MESH)
        return false;
    if (problem->model.routing == ROUTING_STATIC || (double)series->width * series->width * series->count <
                                                        (isinf(cutoff) ? LARGE_SERIES : LARGE_SERIES / 10))
        return true;
    LightpathProblem fixed = *problem;
    fixed.model.routing = ROUTING_STATIC;
    VirtualTopology topology = three_step_topology(&fixed);
    double *envelope = series_envelope(series), waste = topology.total - vector_sum(envelope, series->width);
    free(envelope);
    virtual_topology_free(&topology);
    return waste < 2 * (lesser(solution->topology.total, cutoff) - solution->bound);
}

typedef struct {
    LightpathProblem problem;
    LightpathSolution solution;
    bool published; /* whether to try three-step too */
    double cutoff;  /* the lightpaths of a looser variant's design, or INFINITY */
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
    if (isfinite(variant->cutoff) && problem.model.routing == ROUTING_STATIC &&
        problem.mesh->nodes <= LARGE_MESH)
        bound_by_relaxation(&problem, variant->cutoff, solution);
    if (solution->bound >= variant->cutoff)
        return;
    LightpathProblem part = problem_part(&problem, variant->published ? 0.7 : 1);
    search_variant(&part, solution);
    if (!variant->published || problem_is_over(&problem, solution) ||
        !three_step_has_a_chance(&problem, solution, variant->cutoff))
        return;
    show(&problem, solution, "trying three-step");
    part = problem_part(&problem, 0.8);
    if (topology_keep_better(&solution->topology, three_step_topology(&part)))
        search_variant(&problem, solution);
}

/* Designs one variant, or two side by side, from `start`. The solution takes the best of them. */
static void design_variants(RoutingVariant *variants, int count, const VirtualTopology *start,
                            LightpathSolution *solution)
{
    const LightpathProblem *problem = &variants->problem;
    for (int i = 0; i < count; i++)
        variants[i].solution =
            (LightpathSolution){.topology = topology_copy(problem->mesh, start), .bound = solution->bound};
    Pool *pool =
        pool_new(lp_usable_threads(count < problem->limits.threads ? count : problem->limits.threads));
    pool_for(pool, count, design_variant, variants);
    pool_free(pool);
    for (int i = 0; i < count; i++)
        topology_keep_better(&solution->topology,
                             topology_copy(problem->mesh, &variants[i].solution.topology));
}

static RoutingVariant variant_of(const LightpathProblem *problem, Routing routing, bool unsplittable,
                                 double share, bool published)
{
    RoutingVariant variant = {
        .problem = problem_part(problem, share), .published = published, .cutoff = INFINITY};
    variant.problem.model.routing = routing;
    variant.problem.model.unsplittable = unsplittable;
    return variant;
}

/* After dynamic splittable routing. Where one of them wins, that search goes on from there. */
static void design_middle_variants(const LightpathProblem *problem, RoutingVariant *at,
                                   LightpathSolution *solution)
{
    double cutoff = solution->topology.total;
    at[1] = variant_of(problem, ROUTING_STATIC, false, 0.35, at->published);
    at[2] = variant_of(problem, ROUTING_DYNAMIC, true, 0.5, at->published);
    at[1].cutoff = at[2].cutoff = cutoff;
    design_variants(at + 1, 2, &at->solution.topology, solution);
    LightpathProblem rest = problem_part(problem, 0.6);
    if (solution->topology.total < cutoff)
        search_variant(&rest, solution);
}

static void design_all(const LightpathProblem *problem, bool published, RoutingVariants *variants,
                       LightpathSolution *solution)
{
    /* With one matrix there is no other to reroute for. */
    bool dynamic = problem->model.routing == ROUTING_DYNAMIC && problem->mesh->series.count > 1;
    bool split = !problem->model.unsplittable;
    variants->count = (1 + dynamic) * (1 + split);
    RoutingVariant *first = variants->at, *last = first + variants->count - 1;
    *first = variant_of(problem, ROUTING_STATIC, true, dynamic || split ? 0.3 : 0.9, published);
    design_variants(first, 1, &solution->topology, solution);
    if (last == first)
        return;
    *last = variant_of(problem, dynamic ? ROUTING_DYNAMIC : ROUTING_STATIC, !split,
                       dynamic && split ? 0.6 : 0.9, published);
    design_variants(last, 1, &solution->topology, solution);
    solution->bound = last->solution.bound;
    solution->is_relaxed = last->solution.is_relaxed;
    if (dynamic && split)
        design_middle_variants(problem, first, solution);
}

static void variants_free(RoutingVariants *variants)
{
    for (int i = 0; i < variants->count; i++)
        virtual_topology_free(&variants->at[i].solution.topology);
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
    RoutingModel model = variant->problem.model;
    if (model.routing == ROUTING_STATIC && model.unsplittable)
        bound_and_dive(&variant->problem, solution);
    if (!small && solution->is_relaxed)
        return true;
    bool loosest = model.routing == ROUTING_DYNAMIC && !model.unsplittable;
    ok = branch_and_cut(&variant->problem, proof_effort(&variant->problem), !small && !loosest, solution,
                        error);
    while (ok && small && variant > variants->at && !problem_is_over(problem, solution)) {
        (--variant)->problem.limits = problem->limits;
        if (variant->solution.bound >= solution->topology.total)
            continue;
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

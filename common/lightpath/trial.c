#include "lightpath/trial.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include "lightpath/shortfall.h"
#include "routing/pricer.h"
#include "routing/single.h"

/* On a larger mesh one LP takes as long as a thousand repairs. */
enum { MOST_LP_LANES = 400 };

/* Work that routing the whole series may take even after the deadline, so that a search is not lost. */
#define GRACE 3e8

static bool is_static(const Trial *trial)
{
    return trial->model.routing == ROUTING_STATIC;
}

static void make_hard(Trial *trial, int matrix)
{
    if (trial->is_hard[matrix])
        return;
    trial->is_hard[matrix] = true;
    PUSH(trial->hard, matrix);
    trial->columns.count = 0;
}

static void move_to_front(Ints *items, int place)
{
    int item = items->at[place];
    memmove(items->at + 1, items->at, (size_t)place * sizeof item);
    items->at[0] = item;
}

void trial_restore(Trial *trial, const Topology *topology)
{
    for (int i = 0; i < (is_static(trial) ? 1 : trial->hard.count); i++) {
        int matrix = is_static(trial) ? 0 : trial->hard.at[i];
        paths_clear(&trial->routings[matrix]);
        paths_mix(&trial->routings[matrix], topology_routing(topology, matrix), 1);
    }
}

/*
 * The first hard matrices are the largest and each node's busiest.
 * One routing must meet each pair's peak as well.
 */
static void choose_hard(Trial *trial)
{
    const Mesh *mesh = trial->mesh;
    double *peaks = NEW(double, 2 * mesh->nodes), *envelope = series_envelope(&mesh->series);
    int *busiest = NEW(int, 2 * mesh->nodes);
    mesh_node_peaks(mesh, peaks, busiest);
    make_hard(trial, mesh_largest_matrix(mesh));
    for (int i = 0; i < 2 * mesh->nodes; i++)
        make_hard(trial, busiest[i]);
    for (int t = 0; t < mesh->series.count && is_static(trial); t++)
        for (int d = 0; d < mesh->series.width; d++)
            if (series_row(&mesh->series, t)[d] == envelope[d]) {
                envelope[d] = INFINITY;
                make_hard(trial, t);
            }
    free(peaks);
    free(envelope);
    free(busiest);
}

Trial trial_new(const Mesh *mesh, RoutingModel model, const Topology *start, uint64_t seed, Deadline deadline)
{
    Trial trial = {.mesh = mesh,
                   .model = model,
                   .deadline = deadline,
                   .use_lp = mesh->lanes <= MOST_LP_LANES,
                   .is_hard = NEW(bool, mesh->series.count),
                   .routings = NEW(Paths, mesh->series.count),
                   .repair = repair_new(mesh, model.unsplittable, seed),
                   .rmp = rmp_new(&mesh->demands),
                   .objection.lengths = NEW(double, mesh->lanes),
                   .usage = NEW(double, mesh->lanes)};
    trial.patience = trial.use_lp && !model.unsplittable && !is_static(&trial) ? 60 : 400;
    choose_hard(&trial);
    trial_restore(&trial, start);
    return trial;
}

void trial_free(Trial *trial)
{
    for (int t = 0; t < trial->mesh->series.count; t++)
        paths_free(&trial->routings[t]);
    void *arrays[] = {trial->hard.at,    trial->is_hard,           trial->routings,
                      trial->columns.at, trial->objection.lengths, trial->usage};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    repair_free(trial->repair);
    rmp_free(trial->rmp);
    paths_free(&trial->attempt);
}

static void object_by_metric(Trial *trial, int count)
{
    const Mesh *mesh = trial->mesh;
    Objection *objection = &trial->objection;
    COPY(objection->lengths, rmp_bound_lengths(trial->rmp), mesh->lanes);
    objection->need = vector_sum(rmp_bound_prices(trial->rmp), mesh->demands.count);
    objection->proven = true;
    if (count > 1)
        return;
    /* With one matrix the lengths are a metric, which holds for every other matrix too. */
    double *prices = NEW(double, mesh->demands.count);
    Pricer *pricer = pricer_new(&mesh->demands);
    pricer_all(pricer, objection->lengths, prices);
    for (int i = 0; i < trial->hard.count; i++)
        objection->need =
            greater(objection->need,
                    vector_dot(prices, series_row(&mesh->series, trial->hard.at[i]), mesh->demands.count));
    pricer_free(pricer);
    free(prices);
}

/* A lightpath more helps where the repair was stuck, or on a new lane that bypasses such lanes. */
static void object_by_pressure(Trial *trial, const double *lightpaths)
{
    const Mesh *mesh = trial->mesh;
    Objection *objection = &trial->objection;
    const double *pressure = repair_pressures(trial->repair);
    double *open = NEW(double, mesh->lanes), top = greater(1, vector_max(pressure, mesh->lanes));
    for (int lane = 0; lane < mesh->lanes; lane++)
        open[lane] = lightpaths[lane] > 0 ? pressure[lane] / top : INFINITY;
    Shortest shortest = shortest_new(&mesh->graph);
    for (int lane = 0; lane < mesh->lanes; lane++) {
        const Arc *arc = &mesh->graph.arcs[lane];
        if (lane % (mesh->nodes - 1) == 0)
            shortest_tree(&shortest, open, arc->tail, -1);
        objection->lengths[lane] =
            lesser(1, lightpaths[lane] > 0 ? open[lane] : shortest.distance[arc->head]);
    }
    objection->need = vector_dot(objection->lengths, lightpaths, mesh->lanes) + 0.5;
    objection->proven = false;
    trial->work += 2.0 * mesh->nodes * mesh->lanes;
    shortest_free(&shortest);
    free(open);
}

static const double *hard_columns(Trial *trial)
{
    const Series *series = &trial->mesh->series;
    int count = trial->hard.count;
    if (!trial->columns.count) {
        RESERVE(trial->columns, series->width * count);
        trial->columns.count = series->width * count;
        for (int i = 0; i < count; i++)
            for (int d = 0; d < series->width; d++)
                trial->columns.at[d * count + i] = series_row(series, trial->hard.at[i])[d];
    }
    return trial->columns.at;
}

/* Repairs again, from `attempt`. */
static bool repair_attempt(Trial *trial, RepairJob job)
{
    job.start = &trial->attempt;
    return repair_run(trial->repair, &job, &trial->work) != REPAIR_STUCK;
}

/* Whether the LP shows that no routing serves the matrices. Leaves its best routing in `attempt`. */
static bool lp_refutes(Trial *trial, const double *lightpaths, const int *matrices, int count)
{
    double shortfall = shortfall_solve(trial->rmp, trial->mesh, lightpaths, matrices, count, &trial->attempt,
                                       trial->deadline, &trial->work);
    if (shortfall > TOLERANCE_INTEGER)
        object_by_metric(trial, count);
    return shortfall > TOLERANCE_INTEGER;
}

/* After a repair was stuck: a far longer one, and then an exact method. */
static bool search_thoroughly(Trial *trial, RepairJob job, int matrix)
{
    repair_routing(trial->repair, &trial->attempt);
    job.patience *= 20;
    if (repair_attempt(trial, job))
        return true;
    if (trial->model.unsplittable) {
        Single *single = single_new(&trial->mesh->demands);
        single_route(single, job.lightpaths, job.volumes, NULL, SINGLE_EFFORT_USUAL, trial->deadline,
                     &trial->attempt);
        single_free(single);
    } else {
        lp_refutes(trial, job.lightpaths, &matrix, 1);
    }
    return repair_attempt(trial, job);
}

/* Seeks one routing for the matrices, which are one or all the hard ones. Leaves its best in the repair. */
static RepairOutcome route(Trial *trial, const double *lightpaths, const int *matrices, int count,
                           const Paths *start)
{
    RepairJob job = {lightpaths,
                     count > 1 ? hard_columns(trial) : series_row(&trial->mesh->series, *matrices), count,
                     start, trial->patience};
    RepairOutcome outcome = repair_run(trial->repair, &job, &trial->work);
    if (outcome != REPAIR_STUCK)
        return outcome;
    if (trial->thorough)
        return search_thoroughly(trial, job, *matrices) ? REPAIR_DONE : REPAIR_STUCK;
    if (trial->use_lp) {
        /* The LP of the largest matrix alone is far cheaper, and often enough to refute. */
        if (count > 1 && lp_refutes(trial, lightpaths, matrices, 1))
            return REPAIR_STUCK;
        bool refuted = lp_refutes(trial, lightpaths, matrices, count);
        job.patience = refuted ? 0 : job.patience;
        if (!trial->model.unsplittable && repair_attempt(trial, job))
            return REPAIR_DONE;
        if (refuted)
            return REPAIR_STUCK;
    }
    object_by_pressure(trial, lightpaths);
    return REPAIR_STUCK;
}

bool trial_passes(Trial *trial, const double *lightpaths)
{
    int lanes = trial->mesh->lanes, routings = is_static(trial) ? 1 : trial->hard.count;
    double *mean = NEW(double, 2 * lanes), *peak = mean + lanes;
    bool passes = true;
    for (int i = 0; i < routings && passes; i++) {
        Paths *routing = &trial->routings[is_static(trial) ? 0 : trial->hard.at[i]];
        RepairOutcome outcome =
            route(trial, lightpaths, &trial->hard.at[i], is_static(trial) ? trial->hard.count : 1, routing);
        passes = outcome != REPAIR_STUCK;
        if (outcome == REPAIR_DONE)
            repair_routing(trial->repair, routing);
        if (!passes)
            move_to_front(&trial->hard, i);
        vector_add(mean, 1.0 / routings, repair_peaks(trial->repair), lanes);
        vector_raise(peak, repair_peaks(trial->repair), lanes);
    }
    for (int lane = 0; lane < lanes && passes; lane++)
        trial->usage[lane] = (mean[lane] + peak[lane]) / 2;
    free(mean);
    return passes;
}

/* Makes the worst matrix of each overloaded lane hard, and mends the routing for them, until none is left. */
static bool complete_static(Trial *trial, const double *lightpaths, bool grow, Topology *result)
{
    const Mesh *mesh = trial->mesh;
    double *load = NEW(double, mesh->lanes), *peak = NEW(double, mesh->lanes);
    int *worst = NEW(int, mesh->lanes);
    bool fits = true;
    for (int known = 0; fits && known < trial->hard.count && !deadline_passed(trial->deadline);) {
        known = trial->hard.count;
        CLEAR(peak, mesh->lanes);
        for (int t = 0; t < mesh->series.count; t++) {
            paths_load(trial->routings, &mesh->graph, series_row(&mesh->series, t), load);
            for (int lane = 0; lane < mesh->lanes; lane++)
                worst[lane] = load[lane] > peak[lane] ? t : worst[lane];
            vector_raise(peak, load, mesh->lanes);
        }
        trial->work += 2.0 * mesh->series.count * (trial->routings->arcs.count + mesh->lanes);
        for (int lane = 0; lane < mesh->lanes; lane++)
            if (lightpaths_for(peak[lane]) > lightpaths[lane])
                make_hard(trial, worst[lane]);
        fits = known == trial->hard.count || trial_passes(trial, lightpaths);
    }
    topology_add_routing(result, trial->routings);
    free(load);
    free(peak);
    free(worst);
    return fits || grow;
}

/* The matrix joins the hard ones. `lightpaths` grow to what its best routing needs. */
static void admit_failure(Trial *trial, int matrix, double *lightpaths)
{
    repair_routing(trial->repair, &trial->routings[matrix]);
    if (!trial->is_hard[matrix]) {
        make_hard(trial, matrix);
        move_to_front(&trial->hard, trial->hard.count - 1);
    }
    for (int lane = 0; lane < trial->mesh->lanes; lane++)
        lightpaths[lane] = greater(lightpaths[lane], lightpaths_for(repair_peaks(trial->repair)[lane]));
}

static bool complete_dynamic(Trial *trial, const Topology *near, bool grow, Topology *result)
{
    double grace = trial->work + GRACE;
    int *copy_of = NEW(int, near->routings.count); /* its position in the result, from 1 */
    bool ok = true;
    for (int t = 0; t < trial->mesh->series.count && ok; t++) {
        int origin = near->routing_of[t];
        bool hard = trial->is_hard[t];
        const Paths *start = hard ? &trial->routings[t] : &near->routings.at[origin];
        RepairOutcome outcome = route(trial, result->lightpaths, &t, 1, start);
        if (outcome == REPAIR_NEEDLESS && !hard) {
            if (!copy_of[origin])
                copy_of[origin] = 1 + topology_add_routing(result, start);
            result->routing_of[t] = copy_of[origin] - 1;
        } else {
            repair_routing(trial->repair, &trial->attempt);
            result->routing_of[t] = topology_add_routing(result, &trial->attempt);
        }
        if (outcome == REPAIR_STUCK)
            admit_failure(trial, t, result->lightpaths);
        ok = (grow || outcome != REPAIR_STUCK) && (trial->work < grace || !deadline_passed(trial->deadline));
    }
    free(copy_of);
    return ok;
}

bool trial_complete(Trial *trial, const double *lightpaths, const Topology *near, bool grow, Topology *result)
{
    *result = topology_new(trial->mesh);
    COPY(result->lightpaths, lightpaths, trial->mesh->lanes);
    trial->objection.need = 0;
    bool ok = is_static(trial) ? complete_static(trial, lightpaths, grow, result)
                               : complete_dynamic(trial, near, grow, result);
    if (ok)
        topology_size(trial->mesh, result);
    else
        topology_free(result);
    return ok;
}

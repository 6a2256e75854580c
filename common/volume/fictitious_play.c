/*
 * The search for problems too large for any LP, by fictitious play. Each lane keeps the running mean of its
 * worst matrices, and a length that rises while it is overloaded. The routing that is cheapest against those
 * gives a bound, and a little of it is blended in.
 */
#include "volume/master.h"

#include "base/vector.h"

/* In the means of all lanes. Past it the overflow arcs go without, and then all lanes share one matrix. */
#define MOST_VOLUMES 2e7

typedef struct {
    RobustMaster *master;
    double weight;    /* of the newest round in the means */
    double **volumes; /* by lane and commodity */
    int own_means;    /* the lanes from here on keep the centre, to save memory */
    double *newest, *matrix;
    double *lengths;
} FictitiousPlay;

static void take_worst(void *context, int lane, const Ramps *ramps, const Worst *worst)
{
    FictitiousPlay *play = context;
    const RobustProblem *problem = &play->master->problem;
    int count = play->master->demands.count;
    if (lane >= play->own_means)
        return;
    worst_filled(problem->polytope, ramps, worst->matrix, play->matrix);
    split_matrix(&problem->split, play->matrix, problem->polytope->width, play->newest);
    vector_scale(play->volumes[lane], 1 - play->weight, count);
    vector_add(play->volumes[lane], play->weight, play->newest, count);
}

static void move_lengths(FictitiousPlay *play, double pace)
{
    const RobustMaster *master = play->master;
    const Lanes *lanes = master->problem.lanes;
    bool by_cost = master->problem.objective == OBJECTIVE_COST;
    double level = by_cost ? 1 : master->last.congestion, *lengths = play->lengths, most = 0;
    double least = 1e-3 * vector_max(lanes->price, lanes->link_lanes);
    for (int lane = 0; lane < lanes->link_lanes; lane++) {
        double capacity = lanes->capacity[lane];
        if (capacity <= 0 || isinf(capacity))
            continue;
        double factor = exp(pace * lesser(master->last.reserved[lane] / (level * capacity) - 1, 1));
        lengths[lane] =
            by_cost ? greater(greater(lengths[lane], factor > 1 ? least : 0) * factor, lanes->price[lane])
                    : greater(lengths[lane], 1e-9 / capacity) * factor;
        most = greater(most, lengths[lane] * capacity);
    }
    if (!by_cost && most > 0)
        vector_scale(lengths, 1 / most, lanes->link_lanes);
}

void solve_by_fictitious_play(RobustMaster *master, int rounds)
{
    const RobustProblem *problem = &master->problem;
    const Lanes *lanes = problem->lanes;
    int count = master->demands.count, lane_count = lanes->graph.lane_count;
    double *centre = NEW(double, count);
    split_matrix(&problem->split, problem->polytope->centre, problem->polytope->width, centre);
    int own_means = (double)lane_count * count <= MOST_VOLUMES          ? lane_count
                    : (double)lanes->link_lanes * count <= MOST_VOLUMES ? lanes->link_lanes
                                                                        : 0;
    FictitiousPlay play = {.master = master,
                           .volumes = NEW(double *, lane_count),
                           .own_means = own_means,
                           .newest = NEW(double, count),
                           .matrix = NEW(double, problem->polytope->width),
                           .lengths = NEW(double, lane_count)};
    for (int lane = 0; lane < lane_count; lane++)
        play.volumes[lane] = lane < play.own_means ? CLONE(centre, count) : centre;
    Paths routing = {0}, cheapest = {0};
    paths_mix(&routing, &master->penalised.paths, 1);
    for (int round = 0; round < rounds && !robust_is_over(master); round++) {
        play.weight = 2.0 / (round + 3);
        robust_evaluate(master, &routing, &(WorstCallback){take_worst, &play});
        move_lengths(&play, 2 / sqrt(round + 4));
        if (!own_means && !lanes->capacitated) /* no length can move */
            break;
        if (!own_means)
            robust_metric_bound(master, play.lengths, &cheapest);
        else if (!robust_lagrangian_bound(master, play.lengths, play.volumes, &cheapest))
            break;
        paths_blend(&routing, &cheapest, 2.0 / (round + 8), &master->last.paths, master->least_share);
    }
    for (int lane = 0; lane < play.own_means; lane++)
        free(play.volumes[lane]);
    void *arrays[] = {play.volumes, play.newest, play.matrix, play.lengths, centre};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&routing);
    paths_free(&cheapest);
}

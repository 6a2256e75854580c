/*
 * The search for problems too large for any LP, by fictitious play. Each lane keeps the running mean of its
 * worst matrices, and a length that rises while it is overloaded. The routing that is cheapest against those
 * gives a bound, and a little of it is blended in.
 */
#include "volume/contest.h"

#include "base/vector.h"

#define MOST_VOLUMES 2e7 /* in the means of all lanes; past it the overflow arcs go without */

typedef struct {
    Contest *contest;
    double weight;    /* of the newest round in the means */
    double **volumes; /* by lane and commodity */
    int own_means;    /* the lanes from here on keep the centre, to save memory */
    double *newest, *matrix;
    double *lengths;
} Averages;

static void take_worst(void *context, int lane, const Ramps *ramps, const Worst *worst)
{
    Averages *averages = context;
    const Task *task = &averages->contest->task;
    int count = averages->contest->demands.count;
    if (lane >= averages->own_means)
        return;
    worst_filled(task->polytope, ramps, worst->matrix, averages->matrix);
    split_matrix(&task->split, averages->matrix, task->polytope->width, averages->newest);
    vector_scale(averages->volumes[lane], 1 - averages->weight, count);
    vector_add(averages->volumes[lane], averages->weight, averages->newest, count);
}

static void move_lengths(Averages *averages, double pace)
{
    const Contest *contest = averages->contest;
    const Lanes *lanes = contest->task.lanes;
    bool by_cost = contest->task.objective == OBJECTIVE_COST;
    double level = by_cost ? 1 : contest->last.congestion, *lengths = averages->lengths, most = 0;
    double least = 1e-3 * vector_max(lanes->price, lanes->link_lanes);
    for (int lane = 0; lane < lanes->link_lanes; lane++) {
        double capacity = lanes->capacity[lane];
        if (capacity <= 0 || isinf(capacity))
            continue;
        double factor = exp(pace * lesser(contest->last.reserved[lane] / (level * capacity) - 1, 1));
        lengths[lane] =
            by_cost ? greater(greater(lengths[lane], factor > 1 ? least : 0) * factor, lanes->price[lane])
                    : greater(lengths[lane], 1e-9 / capacity) * factor;
        most = greater(most, lengths[lane] * capacity);
    }
    if (!by_cost && most > 0)
        vector_scale(lengths, 1 / most, lanes->link_lanes);
}

void solve_by_averages(Contest *contest, int rounds)
{
    const Task *task = &contest->task;
    const Lanes *lanes = task->lanes;
    int count = contest->demands.count, lane_count = lanes->graph.lane_count;
    double *centre = NEW(double, count);
    split_matrix(&task->split, task->polytope->centre, task->polytope->width, centre);
    Averages averages = {.contest = contest,
                         .volumes = NEW(double *, lane_count),
                         .own_means =
                             (double)lane_count * count <= MOST_VOLUMES ? lane_count : lanes->link_lanes,
                         .newest = NEW(double, count),
                         .matrix = NEW(double, task->polytope->width),
                         .lengths = NEW(double, lane_count)};
    for (int lane = 0; lane < lane_count; lane++)
        averages.volumes[lane] = lane < averages.own_means ? CLONE(centre, count) : centre;
    Paths routing = {0}, cheapest = {0};
    paths_mix(&routing, &contest->nearest.paths, 1);
    for (int round = 0; round < rounds && !contest_is_over(contest); round++) {
        averages.weight = 2.0 / (round + 3);
        contest_offer(contest, &routing, &(Watcher){take_worst, &averages});
        move_lengths(&averages, 2 / sqrt(round + 4));
        contest_prove(contest, averages.lengths, averages.volumes, &cheapest);
        paths_blend(&routing, &cheapest, 2.0 / (round + 8), &contest->last.paths, contest->least_share);
    }
    for (int lane = 0; lane < averages.own_means; lane++)
        free(averages.volumes[lane]);
    void *arrays[] = {averages.volumes, averages.newest, averages.matrix, averages.lengths, centre};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&routing);
    paths_free(&cheapest);
}

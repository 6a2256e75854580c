/*
 * The step of ADMM that sets the capacities. A link is continuous until its turn comes to be rounded. It then
 * takes the purchase with the least cost plus penalty, and can only grow afterwards; the links that are left
 * make up for it.
 */
#include "routing/admm_state.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* Every hop costs this share of its link's weight, so that paths stay short. */
#define HOP_SHARE 1e-4

/* The routings aim this share under a rounded capacity, since they reach their aim only in the limit. */
#define ROUNDING_MARGIN 0.01

/* Purchases are sought at this many needs, up to twice the continuous capacity. */
enum { NEEDS_TRIED = 40 };

/* The sum of the link's multipliers if its capacity were x. With `update` they take those values. */
static double sum_multipliers(Admm *admm, int e, double x, bool update)
{
    const GraphLink *link = &admm->oracle->work->graph->links[e];
    double sum = 0;
    for (int state = 0; state < admm->states; state++)
        for (int lane = link->lane; lane <= link->lane + (link->model == LINKS_BIDIRECTED); lane++) {
            double *multiplier = &state_row(admm, admm->multiplier, state)[lane];
            double value =
                greater(0, *multiplier + admm->stiffness[e] * (state_row(admm, admm->load, state)[lane] - x));
            if (update)
                *multiplier = value;
            sum += value;
        }
    return sum;
}

static double greatest_load(const Admm *admm, int e)
{
    const GraphLink *link = &admm->oracle->work->graph->links[e];
    double most = 0;
    for (int state = 0; state < admm->states; state++) {
        const double *load = state_row(admm, admm->load, state) + link->lane;
        most = greater(most, greater(load[0], load[link->model == LINKS_BIDIRECTED]));
    }
    return most;
}

static double penalty_at(const Admm *admm, int e, double x)
{
    const GraphLink *link = &admm->oracle->work->graph->links[e];
    double sum = 0;
    for (int state = 0; state < admm->states; state++)
        for (int lane = link->lane; lane <= link->lane + (link->model == LINKS_BIDIRECTED); lane++) {
            double value =
                greater(0, state_row(admm, admm->multiplier, state)[lane] +
                               admm->stiffness[e] * (state_row(admm, admm->load, state)[lane] - x));
            sum += value * value;
        }
    return sum / (2 * admm->stiffness[e]);
}

double admm_cost(const Admm *admm)
{
    const DimensionGoal *goal = admm->goal;
    double cost = 0;
    for (int e = 0; e < admm->oracle->work->graph->link_count; e++) {
        double load = greatest_load(admm, e);
        cost += load > goal->most[e] ? INFINITY
                : goal->buy          ? goal->buy(goal->context, e, load).cost
                                     : link_weight(admm, e) * greater(0, load - goal->least[e]);
    }
    return cost;
}

/* Where the multipliers sum to the weight. */
static double continuous_capacity(Admm *admm, int e, double high)
{
    double low = admm->goal->least[e];
    high = lesser(admm->goal->most[e], high);
    for (int halvings = 0; halvings < 24 && low < high; halvings++)
        *(sum_multipliers(admm, e, (low + high) / 2, false) > link_weight(admm, e) ? &low : &high) =
            (low + high) / 2;
    return greater(low, high);
}

static void round_capacity(Admm *admm, int e, double load)
{
    const DimensionGoal *goal = admm->goal;
    double least = INFINITY, tried = -1, before = admm->rounded[e];
    for (int i = 0; i <= NEEDS_TRIED; i++) {
        double need = lesser(goal->most[e], greater(before, 2 * load * i / NEEDS_TRIED));
        if (need <= tried)
            continue;
        Purchase purchase = goal->buy(goal->context, e, need);
        tried = lesser(purchase.capacity, goal->most[e]);
        double value = purchase.cost + penalty_at(admm, e, tried * (1 - ROUNDING_MARGIN));
        if (value < least && tried > 0) {
            least = value;
            admm->rounded[e] = tried;
        }
        if (tried > load / (1 - ROUNDING_MARGIN) && purchase.cost > least)
            break;
    }
}

static void order_links(Admm *admm)
{
    int links = admm->oracle->work->graph->link_count;
    double *weight = NEW(double, links);
    for (int e = 0; e < links; e++)
        weight[e] = link_weight(admm, e);
    sort_descending(weight, links, admm->order);
    free(weight);
}

void admm_update_capacities(Admm *admm, double softness, double rounded_share)
{
    const Graph *graph = admm->oracle->work->graph;
    int links = graph->link_count;
    double *peak = NEW(double, links), mean_weight = 0;
    for (int e = 0; e < links; e++) {
        peak[e] = greatest_load(admm, e);
        mean_weight += link_weight(admm, e) / links;
    }
    double mean_peak = vector_sum(peak, links) / links;
    mean_peak = mean_peak > 0 ? mean_peak : 1;
    mean_weight = mean_weight > 0 ? mean_weight : 1;
    if (admm->iteration == 0)
        order_links(admm);
    for (int i = 0; i < links; i++) {
        int e = admm->order[i];
        const GraphLink *link = &graph->links[e];
        double usual = link_weight(admm, e) > 0 ? link_weight(admm, e) : mean_weight;
        admm->stiffness[e] = usual / (softness * (peak[e] + mean_peak) / 2);
        admm->hop_length[link->lane] = admm->hop_length[link->lane + (link->model == LINKS_BIDIRECTED)] =
            HOP_SHARE * usual;
        if (i < rounded_share * links)
            round_capacity(admm, e, peak[e]);
        admm->x[e] = admm->rounded[e] >= 0
                         ? admm->rounded[e] * (1 - ROUNDING_MARGIN)
                         : continuous_capacity(admm, e, peak[e] + 2 * usual / admm->stiffness[e]);
        sum_multipliers(admm, e, admm->x[e], true);
    }
    admm->oracle->work->work += 100.0 * admm->states * admm->lanes;
    free(peak);
}

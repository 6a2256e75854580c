/* From an inequality in the planner's terms to a clean row in the pool. */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

/*
 * Relative to the largest coefficient.
 * A smaller one is rounded away, in the direction that keeps the row true.
 */
#define SMALLEST 1e-7

static void tidy(Search *search, double *lower)
{
    const Model *model = search->model;
    double *row = search->row;
    for (int j = 0; j < model->width; j++) {
        if (row[j] == 0 || fabs(row[j]) >= SMALLEST ||
            (!model_is_integer(model, j) && fabs(row[j]) > TOLERANCE_ROUNDING))
            continue;
        double most = greater(0, row[j]) * model->upper.at[j];
        row[j] = most > TOLERANCE_ROUNDING ? greater(row[j], SMALLEST) : 0;
        *lower -= most > TOLERANCE_ROUNDING ? 0 : most;
    }
}

bool cut_submit(Search *search, double lower, bool always)
{
    const Model *model = search->model;
    double *row = search->row, largest = 0;
    for (int j = 0; j < model->width; j++)
        largest = greater(largest, fabs(row[j]));
    double scale = largest > 0 ? 1 / largest : 1 / greater(fabs(lower), TOLERANCE_ROUNDING);
    vector_scale(row, scale, model->width);
    lower *= scale;
    tidy(search, &lower);
    double missing = lower - vector_dot(row, search->lp.x, model->width);
    double enough = search->problem->linear ? 5 * TOLERANCE_LOAD * greater(1, lower)
                    : always                ? TOLERANCE_INTEGER
                                            : 100 * TOLERANCE_CUT;
    bool violated = missing > enough;
    if (violated || always) {
        Row *made = row_new(row, model->width, lower, INFINITY);
        made->origin = search->separating;
        cutpool_add(&search->pool, made, true);
        free(made);
    }
    search->violated += violated;
    search->work += 12 * model->width;
    CLEAR(row, model->width);
    return violated;
}

bool cut_submit_counts(Search *search, const Ints *links, const double *value, double lower, bool always)
{
    for (int i = 0; i < links->count; i++) {
        const LinkOffers *link = &search->problem->links[links->at[i]];
        for (int j = link->first; j < link->end; j++)
            model_add_count(search->model, search->row, j, value[j]);
    }
    return cut_submit(search, lower, always);
}

bool cut_submit_cover(Search *search, const Knapsack *cover, bool always)
{
    const DesignProblem *problem = search->problem;
    for (int i = 0; i < cover->links.count; i++) {
        const LinkOffers *link = &problem->links[cover->links.at[i]];
        int open = search->model->open[cover->links.at[i]];
        double given = 0;
        for (int j = link->first; j < link->end; j++)
            given += cover->value[j] * search->counts[j];
        bool by_opening = open >= 0 && link->first < link->end &&
                          (isinf(cover->value[link->first]) ||
                           cover->need * search->lp.x[open] < given * (1 - TOLERANCE_CUT));
        if (by_opening)
            search->row[open] += cover->need;
        for (int j = link->first; j < link->end && !by_opening; j++)
            model_add_count(search->model, search->row, j, cover->value[j]);
    }
    return cut_submit(search, cover->need, always);
}

bool cut_submit_open(Search *search, const Ints *links, int least)
{
    for (int i = 0; i < links->count; i++) {
        int e = links->at[i], open = search->model->open[e];
        const LinkOffers *link = &search->problem->links[e];
        if (link->installed > 0 || (open < 0 && link->first < link->end))
            least--;
        else if (open >= 0)
            search->row[open] = 1;
    }
    return cut_submit(search, least, false);
}

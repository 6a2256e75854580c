#include "design/model.h"

#include "base/vector.h"

int model_add_column(Model *model, double cost, double upper)
{
    PUSH(model->cost, cost);
    PUSH(model->upper, upper);
    return model->width++;
}

void model_add_row(Model *model, double *row, double lower, double upper)
{
    double largest = 0;
    for (int j = 0; j < model->width; j++)
        largest = greater(largest, fabs(row[j]));
    if (largest == 0 && lower <= 0 && upper >= 0)
        return;
    double scale = largest > 0 ? 1 / largest : 1;
    vector_scale(row, scale, model->width);
    PUSH(model->rows, row_new(row, model->width, lower * scale, upper * scale));
    CLEAR(row, model->width);
}

static bool is_first(const Model *model, int offer)
{
    return model->problem->links[model->problem->offers.at[offer].link].first == offer;
}

static bool is_last(const Model *model, int offer)
{
    return model->problem->links[model->problem->offers.at[offer].link].end == offer + 1;
}

void model_add_count(const Model *model, double *row, int offer, double value)
{
    row[offer] += value;
    if (!is_last(model, offer))
        row[offer + 1] -= value;
}

void model_counts(const Model *model, const double *x, double *counts)
{
    for (int j = 0; j < model->problem->offers.count; j++)
        counts[j] = is_last(model, j) ? x[j] : greater(0, x[j] - x[j + 1]);
}

void model_columns(const Model *model, const double *counts, double *x)
{
    const DesignProblem *problem = model->problem;
    for (int j = problem->offers.count - 1; j >= 0; j--)
        x[j] = counts[j] + (is_last(model, j) ? 0 : x[j + 1]);
    for (int e = 0; e < problem->graph.link_count; e++)
        if (model->open[e] >= problem->offers.count)
            x[model->open[e]] = x[problem->links[e].first] > 0;
}

static void add_link_columns(Model *model)
{
    const DesignProblem *problem = model->problem;
    const Offer *offers = problem->offers.at;
    for (int j = 0; j < problem->offers.count; j++)
        model_add_column(model, offers[j].cost - (is_first(model, j) ? 0 : offers[j - 1].cost),
                         offers[j].most);
    for (int j = problem->offers.count - 1; j >= 0 && !problem->single_module; j--)
        if (!is_last(model, j))
            model->upper.at[j] =
                lesser(offers[j].most + model->upper.at[j + 1], ceil(problem->total / offers[j].capacity));
    for (int e = 0; e < problem->graph.link_count; e++) {
        const LinkOffers *link = &problem->links[e];
        model->open[e] = link->first == link->end || problem->linear ? -1 : link->first;
        if (link->first == link->end || link->setup == 0)
            continue;
        if (problem->single_module)
            model->cost.at[link->first] += link->setup;
        else
            model->open[e] = model_add_column(model, link->setup, 1);
    }
}

static void add_link_rows(Model *model, double *row)
{
    const DesignProblem *problem = model->problem;
    for (int j = 0; j < problem->offers.count; j++) {
        if (!is_last(model, j)) {
            model_add_count(model, row, j, 1);
            model_add_row(model, row, 0, problem->single_module ? INFINITY : problem->offers.at[j].most);
        }
        int open = model->open[problem->offers.at[j].link];
        if (open < problem->offers.count)
            continue;
        row[open] = problem->offers.at[j].most;
        model_add_count(model, row, j, -1);
        model_add_row(model, row, 0, INFINITY);
        if (is_first(model, j) && !problem->linear) {
            row[j] = 1;
            row[open] = -1;
            model_add_row(model, row, 0, INFINITY);
        }
    }
}

/* The geometric mean, so that one absurd price does not push the rest below the tolerances. */
static double typical_cost(const Model *model)
{
    double sum = 0;
    int count = 0;
    for (int j = 0; j < model->width; j++)
        if (model->cost.at[j] != 0) {
            sum += log2(fabs(model->cost.at[j]));
            count++;
        }
    return count ? exp2(round(sum / count)) : 1;
}

void model_make(Model *model, const DesignProblem *problem)
{
    *model = (Model){.problem = problem, .open = NEW(int, problem->graph.link_count)};
    RESERVE(model->cost, 1);
    RESERVE(model->upper, 1);
    add_link_columns(model);
    model_add_hardware_columns(model);
    model_add_tally_columns(model);
    model_add_path_columns(model);
    model->cost_unit = typical_cost(model);
    vector_scale(model->cost.at, 1 / model->cost_unit, model->width);
    double *row = NEW(double, model->width);
    add_link_rows(model, row);
    model_add_hardware_rows(model, row);
    model_add_tally_rows(model, row);
    model_add_path_rows(model, row);
    free(row);
}

void model_free(Model *model)
{
    for (int i = 0; i < model->rows.count; i++)
        free(model->rows.at[i]);
    free(model->rows.at);
    free(model->cost.at);
    free(model->upper.at);
    free(model->open);
    free(model->routed.at);
}

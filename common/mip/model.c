#include "mip/model.h"

#include "base/vector.h"

int mip_add_column(MipModel *model, double cost, double upper, bool integer)
{
    PUSH(model->cost, cost);
    PUSH(model->upper, upper);
    PUSH(model->integer, integer);
    return model->width++;
}

void mip_add_row(MipModel *model, double *coefficients, double lower, double upper)
{
    double largest = 0;
    for (int j = 0; j < model->width; j++)
        largest = greater(largest, fabs(coefficients[j]));
    if (largest == 0 && lower <= 0 && upper >= 0)
        return;
    double scale = largest > 0 ? 1 / largest : 1;
    vector_scale(coefficients, scale, model->width);
    PUSH(model->rows, row_new(coefficients, model->width, lower * scale, upper * scale));
    CLEAR(coefficients, model->width);
}

void mip_add_terms(MipModel *model, const Term *terms, int count, double lower, double upper)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = greater(largest, fabs(terms[i].value));
    Row *row = memory_new(1, sizeof *row + (size_t)count * sizeof *terms);
    row->lower = lower / largest;
    row->upper = upper / largest;
    for (int i = 0; i < count; i++)
        if (terms[i].value != 0)
            row->terms[row->count++] = (Term){terms[i].index, terms[i].value / largest};
    PUSH(model->rows, row);
}

/*
 * The geometric mean, so that one absurd price does not push the rest below the tolerances. Those are
 * absolute below 1, so the unit is never more than a solution's cost.
 */
static double typical_cost(const MipModel *model, double expected_cost)
{
    double sum = 0;
    int count = 0;
    for (int j = 0; j < model->width; j++)
        if (model->cost.at[j] != 0) {
            sum += log2(fabs(model->cost.at[j]));
            count++;
        }
    double exponent = count ? round(sum / count) : 0;
    return exp2(expected_cost > 0 ? lesser(exponent, floor(log2(expected_cost))) : exponent);
}

void mip_model_finish(MipModel *model, double expected_cost)
{
    RESERVE(model->cost, 1);
    RESERVE(model->upper, 1);
    model->cost_unit = typical_cost(model, expected_cost);
    vector_scale(model->cost.at, 1 / model->cost_unit, model->width);
}

void mip_model_free(MipModel *model)
{
    for (int i = 0; i < model->rows.count; i++)
        free(model->rows.at[i]);
    free(model->rows.at);
    free(model->cost.at);
    free(model->upper.at);
    free(model->integer.at);
    *model = (MipModel){0};
}

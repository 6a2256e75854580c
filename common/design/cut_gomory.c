/*
 * Gomory's mixed-integer cuts. The tableau only suggests weights for the binding rows. The equation is summed
 * from the rows themselves and shifted by the model's own bounds, so the cut holds everywhere, even if the
 * tableau has drifted.
 */
#include "design/cuts.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_DENOMINATOR = 24 };

/* A right-hand side nearer a whole number than this makes a weak cut with wild coefficients. */
#define AWAY 0.02

/* The least factor that makes the row's activity a whole number, or 0. */
static int denominator_of(const Model *model, const Row *row)
{
    for (int factor = 1; factor <= MOST_DENOMINATOR; factor++) {
        int i = 0;
        while (i < row->count && model_is_integer(model, row->terms[i].index) &&
               fraction_of(factor * row->terms[i].value) < 0.01 * TOLERANCE_ROUNDING)
            i++;
        if (i == row->count)
            return factor;
    }
    return 0;
}

/*
 * A binding row as sum of terms = side + way x slack, where the slack x denominator is whole if that is not
 * 0.
 */
typedef struct {
    const Row *row;
    int place, denominator;
    double side, way;
} Binding;

typedef LIST(Binding) Bindings;

static Bindings list_bindings(const Search *search)
{
    Bindings bindings = {0};
    for (int j = 0; j < search->lp.active; j++) {
        const Variable *variable = &search->lp.nonbasic[j];
        if (!variable->row)
            continue;
        bool low = variable->value == variable->lower;
        Binding binding = {variable->row, j, denominator_of(search->model, variable->row),
                           low ? variable->row->lower : variable->row->upper, low ? 1 : -1};
        if (binding.denominator && fraction_of(binding.denominator * binding.side) < TOLERANCE_INTEGER)
            binding.side = round(binding.denominator * binding.side) / binding.denominator;
        else
            binding.denominator = 0;
        PUSH(bindings, binding);
    }
    return bindings;
}

static double strengthen(double value, double part, bool whole)
{
    if (!whole)
        return value > 0 ? value / part : -value / (1 - part);
    double own = value - floor(value);
    return lesser(own / part, (1 - own) / (1 - part));
}

static void cut_from_row(Search *search, const Bindings *bindings, const double *weights, double *sum)
{
    const Model *model = search->model;
    double side = 0, size = 1;
    CLEAR(sum, model->width);
    for (int b = 0; b < bindings->count; b++) {
        const Binding *binding = &bindings->at[b];
        double weight = weights[binding->place];
        for (int i = 0; i < binding->row->count && weight != 0; i++)
            sum[binding->row->terms[i].index] += weight * binding->row->terms[i].value;
        side += weight * binding->side;
        size += fabs(weight * binding->side);
        search->work += weight != 0 ? 8 * binding->row->count : 2;
    }
    for (int j = 0; j < model->width; j++)
        if (search->lp.x[j] > model->upper.at[j] - TOLERANCE_INTEGER)
            side -= sum[j] * model->upper.at[j];
    double part = side - floor(side), lower = 1;
    if (part < AWAY || part > 1 - AWAY || size > 1e5)
        return;
    for (int j = 0; j < model->width; j++) {
        bool high = search->lp.x[j] > model->upper.at[j] - TOLERANCE_INTEGER;
        double value = strengthen(high ? -sum[j] : sum[j], part, model_is_integer(model, j));
        search->row[j] = high ? -value : value;
        lower -= high ? value * model->upper.at[j] : 0;
    }
    for (int b = 0; b < bindings->count; b++) {
        const Binding *binding = &bindings->at[b];
        double scale = binding->denominator ? binding->denominator : 1;
        double value =
            binding->way * scale *
            strengthen(-binding->way * weights[binding->place] / scale, part, binding->denominator);
        for (int i = 0; i < binding->row->count && value != 0; i++)
            search->row[binding->row->terms[i].index] += value * binding->row->terms[i].value;
        lower += value * binding->side;
    }
    search->work += 40 * model->width;
    cut_submit(search, lower - TOLERANCE_LOAD * (size + fabs(lower)), false);
}

void separate_gomory(Search *search)
{
    const Tableau *lp = &search->lp;
    double *fractions = NEW(double, lp->basic.count), *sum = NEW(double, lp->width);
    int *order = NEW(int, lp->basic.count);
    for (int i = 0; i < lp->basic.count; i++)
        if (!lp->basic.at[i].row && model_is_integer(search->model, lp->basic.at[i].column))
            fractions[i] = fraction_of(lp->basic.at[i].value);
    sort_descending(fractions, lp->basic.count, order);
    Bindings bindings = list_bindings(search);
    for (int i = 0; i < lp->basic.count && i < (search->at_root ? 50 : 5) && fractions[order[i]] > AWAY; i++)
        cut_from_row(search, &bindings, tableau_entries(lp, order[i]), sum);
    free(bindings.at);
    free(fractions);
    free(sum);
    free(order);
}

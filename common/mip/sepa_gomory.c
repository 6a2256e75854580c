/*
 * Gomory's mixed-integer cuts (1960), from the tableau rows of the most fractional columns. The tableau only
 * suggests weights for the binding rows. The equation is summed from the rows themselves and shifted by the
 * model's own bounds, so the cut holds everywhere, even if the tableau has drifted.
 */
#include "mip/worker.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { ROOT_ROWS = 50, NODE_ROWS = 5 };

/* A right-hand side nearer a whole number than this makes a weak cut with wild coefficients. */
#define AWAY 0.02

/*
 * A binding row as sum of terms = side + way x slack, where the slack x denominator is whole if that is not
 * 0.
 */
typedef struct {
    const Row *row;
    int place, denominator;
    double side, way;
} BindingRow;

typedef LIST(BindingRow) BindingRows;

static BindingRows list_bindings(const MipWorker *worker)
{
    BindingRows bindings = {0};
    for (int j = 0; j < worker->lp.active; j++) {
        const Variable *variable = &worker->lp.nonbasic[j];
        if (!variable->row)
            continue;
        bool low = variable->value == variable->lower;
        BindingRow binding = {variable->row, j, worker->pool.cuts.at[variable->row->slot].denominator,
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

static void cut_from_row(MipWorker *worker, const BindingRows *bindings, const double *weights, double *sum)
{
    const MipModel *model = worker->model;
    double side = 0, size = 1;
    CLEAR(sum, model->width);
    for (int b = 0; b < bindings->count; b++) {
        const BindingRow *binding = &bindings->at[b];
        double weight = weights[binding->place];
        for (int i = 0; i < binding->row->count && weight != 0; i++)
            sum[binding->row->terms[i].index] += weight * binding->row->terms[i].value;
        side += weight * binding->side;
        size += fabs(weight * binding->side);
        worker->work += weight != 0 ? 8 * binding->row->count : 2;
    }
    for (int j = 0; j < model->width; j++)
        if (worker->lp.x[j] > model->upper.at[j] - TOLERANCE_INTEGER)
            side -= sum[j] * model->upper.at[j];
    double part = side - floor(side), lower = 1;
    if (part < AWAY || part > 1 - AWAY || size > 1e5)
        return;
    for (int j = 0; j < model->width; j++) {
        bool high = worker->lp.x[j] > model->upper.at[j] - TOLERANCE_INTEGER;
        double value = strengthen(high ? -sum[j] : sum[j], part, mip_is_integer(model, j));
        worker->cut[j] = high ? -value : value;
        lower -= high ? value * model->upper.at[j] : 0;
    }
    for (int b = 0; b < bindings->count; b++) {
        const BindingRow *binding = &bindings->at[b];
        double scale = binding->denominator ? binding->denominator : 1;
        double value =
            binding->way * scale *
            strengthen(-binding->way * weights[binding->place] / scale, part, binding->denominator);
        for (int i = 0; i < binding->row->count && value != 0; i++)
            worker->cut[binding->row->terms[i].index] += value * binding->row->terms[i].value;
        lower += value * binding->side;
    }
    worker->work += 40 * model->width;
    mip_submit_cut(worker, lower - TOLERANCE_LOAD * (size + fabs(lower)), false);
}

static void separate(MipWorker *worker, void *state)
{
    (void)state;
    const Tableau *lp = &worker->lp;
    double *fractions = NEW(double, lp->basic.count), *sum = NEW(double, lp->width);
    int *order = NEW(int, lp->basic.count);
    for (int i = 0; i < lp->basic.count; i++)
        if (!lp->basic.at[i].row && mip_is_integer(worker->model, lp->basic.at[i].column))
            fractions[i] = fraction_of(lp->basic.at[i].value);
    sort_descending(fractions, lp->basic.count, order);
    BindingRows bindings = list_bindings(worker);
    for (int i = 0;
         i < lp->basic.count && i < (worker->at_root ? ROOT_ROWS : NODE_ROWS) && fractions[order[i]] > AWAY;
         i++)
        cut_from_row(worker, &bindings, tableau_entries(lp, order[i]), sum);
    free(bindings.at);
    free(fractions);
    free(sum);
    free(order);
}

const Separator sepa_gomory = {.plugin = {.name = "gomory"}, .separate = separate, .share = 0.03};

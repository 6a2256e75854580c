/* Mehrotra's predictor and corrector, with Gondzio's further correctors towards the central path. */
#include "lp/interior.h"

#include "base/vector.h"

#define COLUMN_DAMPING 1e-7 /* keeps a weight finite, and a step bounded where the optimal face is not */
#define ROW_DAMPING 1e-11
#define SETBACK 30 /* a step that multiplies the error by this is undone, and the damping multiplied */
#define MOST_STIFFNESS 1e6
#define FIRST_VALUE 0.3
#define FIRST_PRODUCT 2
#define EXACT 1e-12

enum { CORRECTORS = 4, MOST_STEPS = 250, PATIENCE = 12 };

/* Values, dual values and reduced costs; or a direction for them, with the steps that it allows. */
typedef struct {
    double *x, *y, *z;
    double primal_step, dual_step;
} Iterate;

struct Interior {
    Newton newton;
    double *cost, *limit;
    Iterate point, direction, trial;
    double *primal, *dual; /* the residuals */
    double *weight, *target, *right;
    double mean_product, primal_error, error, least_error;
    double stiffness; /* a factor on both dampings */
    int steps, idle_steps;
};

static Iterate point_new(const Newton *newton)
{
    return (Iterate){NEW(double, newton->columns), NEW(double, newton->rows), NEW(double, newton->columns), 0,
                     0};
}

static void measure(Interior *interior)
{
    const Newton *newton = &interior->newton;
    const Iterate *point = &interior->point;
    COPY(interior->primal, interior->limit, newton->rows);
    newton_multiply(newton, point->x, -1, interior->primal);
    double primal = 0, dual = 0;
    for (int r = 0; r < newton->rows; r++)
        primal = greater(primal, fabs(interior->primal[r]) / (1 + fabs(interior->limit[r])));
    for (int j = 0; j < newton->columns; j++) {
        interior->dual[j] = interior->cost[j] - newton_column_dot(newton, j, point->y) - point->z[j];
        dual = greater(dual, fabs(interior->dual[j]) / (1 + fabs(interior->cost[j])));
    }
    double products = vector_dot(point->x, point->z, newton->columns);
    double objective = fabs(vector_dot(interior->cost, point->x, newton->columns));
    interior->mean_product = products / newton->columns;
    interior->primal_error = primal;
    interior->error = greater(products / (objective + 1e-3), greater(primal, dual));
    interior->idle_steps = interior->error < 0.9 * interior->least_error ? 0 : interior->idle_steps + 1;
    if (!interior->idle_steps)
        interior->least_error = interior->error;
}

Interior *interior_new(const Program *program, Staging staging)
{
    Interior *interior = NEW(Interior, 1);
    Newton newton = newton_new(program, staging);
    *interior = (Interior){.newton = newton,
                           .cost = NEW(double, newton.columns),
                           .limit = NEW(double, newton.rows),
                           .point = point_new(&newton),
                           .direction = point_new(&newton),
                           .trial = point_new(&newton),
                           .primal = NEW(double, newton.rows),
                           .dual = NEW(double, newton.columns),
                           .weight = NEW(double, newton.columns),
                           .target = NEW(double, newton.columns),
                           .right = NEW(double, newton.columns),
                           .stiffness = 1,
                           .least_error = INFINITY};
    for (int j = 0; j < program->columns.count; j++)
        interior->cost[j] = program->columns.at[j].cost;
    for (int r = 0; r < newton.rows; r++)
        interior->limit[r] = program->rows.at[r].limit;
    for (int j = 0; j < newton.columns; j++) {
        bool is_slack = j >= program->columns.count;
        interior->point.x[j] =
            FIRST_VALUE + (is_slack ? fabs(interior->limit[newton.terms[newton.start[j]].index]) : 0);
        interior->point.z[j] = FIRST_PRODUCT / interior->point.x[j] + interior->cost[j];
    }
    measure(interior);
    return interior;
}

void interior_free(Interior *interior)
{
    if (!interior)
        return;
    Iterate *points[] = {&interior->point, &interior->direction, &interior->trial};
    for (int i = 0; i < LENGTH(points); i++) {
        free(points[i]->x);
        free(points[i]->y);
        free(points[i]->z);
    }
    void *arrays[] = {interior->cost,   interior->limit,  interior->primal, interior->dual,
                      interior->weight, interior->target, interior->right};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    newton_free(&interior->newton);
    free(interior);
}

/* The direction that removes the residuals and changes each product x z by its `target`. */
static void find_direction(Interior *interior, double accuracy, Iterate *direction)
{
    const Iterate *point = &interior->point;
    int columns = interior->newton.columns;
    for (int j = 0; j < columns; j++)
        interior->right[j] = interior->dual[j] - interior->target[j] / point->x[j];
    newton_solve(&interior->newton, interior->primal, interior->right, accuracy, direction->x, direction->y);
    double primal = 1, dual = 1; /* the fastest fall, as a share of the value */
    for (int j = 0; j < columns; j++) {
        double inverse = 1 / (point->x[j] * point->z[j]);
        double shift = direction->x[j] * point->z[j], rest = interior->target[j] - shift;
        direction->z[j] = rest * inverse * point->z[j];
        primal = greater(primal, -shift * inverse);
        dual = greater(dual, -rest * inverse);
    }
    direction->primal_step = 1 / primal;
    direction->dual_step = 1 / dual;
}

static double product_after(const Interior *interior, int j, double primal_step, double dual_step)
{
    return (interior->point.x[j] + primal_step * interior->direction.x[j]) *
           (interior->point.z[j] + dual_step * interior->direction.z[j]);
}

/* Sets the direction, and returns the product that it aims at. */
static double predict_and_correct(Interior *interior, double accuracy)
{
    const Iterate *point = &interior->point;
    Iterate *direction = &interior->direction;
    int columns = interior->newton.columns;
    for (int j = 0; j < columns; j++)
        interior->target[j] = -point->x[j] * point->z[j];
    find_direction(interior, INFINITY, direction);
    double predicted = 0;
    for (int j = 0; j < columns; j++)
        predicted += product_after(interior, j, direction->primal_step, direction->dual_step);
    double fall = predicted / columns / interior->mean_product,
           aim = fall * fall * fall * interior->mean_product;
    for (int j = 0; j < columns; j++)
        interior->target[j] += aim - direction->x[j] * direction->z[j];
    find_direction(interior, accuracy, direction);
    return aim;
}

/* Tries for longer steps, by pulling in the products that those would take far from the aim. */
static bool centre(Interior *interior, double aim, double accuracy)
{
    Iterate before = interior->direction;
    if (lesser(before.primal_step, before.dual_step) > 0.9)
        return false;
    double primal = lesser(1, 1.5 * before.primal_step + 0.1), dual = lesser(1, 1.5 * before.dual_step + 0.1);
    for (int j = 0; j < interior->newton.columns; j++) {
        double product = product_after(interior, j, primal, dual);
        interior->target[j] += greater(lesser(greater(product, 0.1 * aim), 10 * aim) - product, -10 * aim);
    }
    find_direction(interior, accuracy, &interior->trial);
    if (interior->trial.primal_step + interior->trial.dual_step <
        1.01 * (before.primal_step + before.dual_step))
        return false;
    interior->direction = interior->trial;
    interior->trial = before;
    return true;
}

/* False where the deadline cut it short. */
static bool choose_direction(Interior *interior, Deadline deadline)
{
    Newton *newton = &interior->newton;
    const Iterate *point = &interior->point;
    for (int j = 0; j < newton->columns; j++)
        interior->weight[j] =
            point->x[j] / (point->z[j] + interior->stiffness * COLUMN_DAMPING * point->x[j]);
    if (deadline_passed(deadline) ||
        !newton_factor(newton, interior->weight, interior->stiffness * ROW_DAMPING, deadline))
        return false;
    double accuracy =
        interior->error > 1e-3 ? INFINITY : greater(0.1 * interior->primal_error, 0.01 * interior->error);
    double aim = predict_and_correct(interior, accuracy);
    for (int i = 0; i < CORRECTORS && centre(interior, aim, accuracy); i++)
        continue;
    return true;
}

/* False, with the point as it was, where rounding has spoilt the direction. */
static bool move(Interior *interior)
{
    const Newton *newton = &interior->newton;
    const Iterate *direction = &interior->direction;
    Iterate before = interior->point, after = interior->trial;
    double error = interior->error, share = greater(0.95, lesser(0.9995, 1 - sqrt(error)));
    if (!isfinite(vector_dot(direction->x, direction->z, newton->columns)))
        return false;
    COPY(after.x, before.x, newton->columns);
    COPY(after.y, before.y, newton->rows);
    COPY(after.z, before.z, newton->columns);
    vector_add(after.x, share * direction->primal_step, direction->x, newton->columns);
    vector_add(after.y, share * direction->dual_step, direction->y, newton->rows);
    vector_add(after.z, share * direction->dual_step, direction->z, newton->columns);
    interior->point = after;
    measure(interior);
    bool sound = error > 1 || interior->error < SETBACK * error;
    interior->trial = sound ? before : after;
    if (!sound) {
        interior->point = before;
        measure(interior);
    }
    return sound;
}

bool interior_step(Interior *interior, Deadline deadline)
{
    if (interior->error < EXACT || interior->idle_steps >= PATIENCE || interior->steps++ >= MOST_STEPS)
        return false;
    while (interior->stiffness <= MOST_STIFFNESS && choose_direction(interior, deadline)) {
        if (move(interior))
            return true;
        interior->stiffness *= SETBACK;
    }
    return false;
}

const double *interior_values(const Interior *interior)
{
    return interior->point.x;
}

const double *interior_reduced_costs(const Interior *interior)
{
    return interior->point.z;
}

const double *interior_duals(const Interior *interior)
{
    return interior->point.y;
}

double interior_error(const Interior *interior)
{
    return interior->error;
}

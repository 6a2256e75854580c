#include "lp/tableau.h"

#include <limits.h>

#include "base/random.h"
#include "base/vector.h"
#include "lp/wide.h"

#define FEASIBLE 1e-9 /* relative to a bound, or to 1 */
#define DUAL_FEASIBLE 1e-11
#define PIVOT 1e-7
#define NEGLIGIBLE 1e-13 /* an entry that is only rounding */
#define SKEW 2e-8
#define AGREEMENT 1e-7 /* between the tableau and the rows, beyond which the tableau is rebuilt */

Row *row_new(const double *coefficients, int width, double lower, double upper)
{
    size_t count = 0;
    for (int j = 0; j < width; j++)
        count += coefficients[j] != 0;
    Row *row = memory_new(1, sizeof *row + count * sizeof(Term));
    row->lower = lower;
    row->upper = upper;
    for (int j = 0; j < width; j++)
        if (coefficients[j] != 0)
            row->terms[row->count++] = (Term){j, coefficients[j]};
    return row;
}

Row *row_clone(const Row *row)
{
    return memory_clone(row, 1, sizeof *row + (size_t)row->count * sizeof(Term));
}

double row_activity(const Row *row, const double *x)
{
    double sum = 0;
    for (int i = 0; i < row->count; i++)
        sum += row->terms[i].value * x[row->terms[i].index];
    return sum;
}

Tableau tableau_new(int width, const double *cost)
{
    Tableau tableau = {.width = width,
                       .active = width,
                       .x = NEW(double, width),
                       .reduced = NEW(double, width),
                       .cost = cost,
                       .skewed = NEW(double, width),
                       .nonbasic = NEW(Variable, width),
                       .slope = NEW(double, width),
                       .point = NEW(double, width),
                       .way = NEW(double, width),
                       .able = NEW(int, width),
                       .place = NEW(int, width)};
    Random random = {1};
    for (int j = 0; j < width; j++) {
        /* Downward, so that the prices found also bound the true costs. */
        double skew = SKEW * (0.2 + 0.8 * random_real(&random));
        tableau.slope[j] = tableau.skewed[j] = cost[j] != 0 ? cost[j] - skew * fabs(cost[j]) : skew / 32;
        tableau.nonbasic[j].column = j;
        tableau.place[j] = ~j;
    }
    return tableau;
}

void tableau_free(Tableau *tableau)
{
    void *arrays[] = {tableau->x,        tableau->reduced,    tableau->skewed, tableau->basic.at,
                      tableau->nonbasic, tableau->entries.at, tableau->slope,  tableau->point,
                      tableau->place,    tableau->way,        tableau->able};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *tableau = (Tableau){0};
}

void tableau_copy(Tableau *to, const Tableau *from)
{
    int rows = to->basic.count = from->basic.count, active = to->active = from->active;
    RESERVE(to->basic, rows);
    RESERVE(to->entries, rows * active);
    COPY(to->basic.at, from->basic.at, rows);
    COPY(to->entries.at, from->entries.at, rows * active);
    COPY(to->nonbasic, from->nonbasic, from->width);
    COPY(to->slope, from->slope, active);
    COPY(to->place, from->place, from->width);
    to->frozen_cost = from->frozen_cost;
    to->pivots = 0;
    to->work += rows * active + 8 * from->width;
}

void tableau_set_bounds(Tableau *tableau, int column, double lower, double upper)
{
    Variable *variable = tableau_column(tableau, column);
    variable->lower = lower;
    variable->upper = upper;
}

/* Expresses a basic row in the nonbasic variables. What the frozen columns add comes off its bounds. */
static void fill_entries(Tableau *tableau, int basic)
{
    Variable *variable = &tableau->basic.at[basic];
    const Row *row = variable->row;
    double *entries = tableau_entries(tableau, basic), frozen = 0;
    CLEAR(entries, tableau->active);
    for (int i = 0; i < row->count; i++) {
        int place = tableau->place[row->terms[i].index];
        if (place >= 0) {
            vector_add(entries, row->terms[i].value, tableau_entries(tableau, place), tableau->active);
            tableau->work += tableau->active + 20;
        } else if (~place < tableau->active) {
            entries[~place] += row->terms[i].value;
        } else {
            frozen += row->terms[i].value * tableau->nonbasic[~place].lower;
        }
    }
    variable->lower = row->lower - frozen;
    variable->upper = row->upper - frozen;
    tableau->work += 10 * row->count;
}

void tableau_add_row(Tableau *tableau, const Row *row)
{
    PUSH(tableau->basic, (Variable){.column = -1, .row = row});
    RESERVE(tableau->entries, tableau->basic.count * tableau->active);
    fill_entries(tableau, tableau->basic.count - 1);
}

const Row *tableau_drop_row(Tableau *tableau, int idle, int *next)
{
    for (; *next < tableau->basic.count; ++*next) {
        Variable *variable = &tableau->basic.at[*next];
        const Row *row = variable->row;
        if (!row || variable->idle <= idle)
            continue;
        int last = --tableau->basic.count;
        *variable = tableau->basic.at[last];
        COPY(tableau_entries(tableau, *next), tableau_entries(tableau, last), tableau->active);
        if (!variable->row)
            tableau->place[variable->column] = *next;
        return row;
    }
    return NULL;
}

static ALWAYS_INLINE void add_multiple(double *restrict to, double factor, const double *restrict from,
                                       int count)
{
    int j = 0;
    for (; j + 8 <= count; j += 8) {
        for (int lane = 0; lane < 4; lane++)
            to[j + lane] += factor * from[j + lane];
        for (int lane = 4; lane < 8; lane++)
            to[j + lane] += factor * from[j + lane];
    }
    for (; j < count; j++)
        to[j] += factor * from[j];
}

/* Puts the new row of the entering variable into all others. Returns how many it touched. */
static ALWAYS_INLINE int eliminate(Tableau *tableau, int leaving, int entering, double change)
{
    const double *own = tableau_entries(tableau, leaving);
    int touched = 0, rows = tableau->basic.count, width = tableau->active;
    for (int i = 0; i <= rows; i++) {
        double *entries = i < rows ? tableau_entries(tableau, i) : tableau->slope;
        double factor = entries[entering];
        if (i == leaving)
            continue;
        if (fabs(factor) < NEGLIGIBLE) {
            entries[entering] = 0;
            continue;
        }
        add_multiple(entries, factor, own, width);
        entries[entering] = factor * own[entering];
        *(i < rows ? &tableau->basic.at[i].value : &tableau->objective) += factor * change;
        touched++;
    }
    return touched;
}

static int eliminate_plain(Tableau *tableau, int leaving, int entering, double change)
{
    return eliminate(tableau, leaving, entering, change);
}

WIDE_VECTORS static int eliminate_wide(Tableau *tableau, int leaving, int entering, double change)
{
    return eliminate(tableau, leaving, entering, change);
}

/* Exchanges a basic variable with a nonbasic one, whose value changes by `change`. */
static void pivot(Tableau *tableau, int leaving, int entering, double change)
{
    int width = tableau->active;
    double *own = tableau_entries(tableau, leaving), inverse = 1 / own[entering];
    Variable left = tableau->basic.at[leaving], entered = tableau->nonbasic[entering];
    left.value += change * own[entering];
    entered.value += change;
    vector_scale(own, -inverse, width);
    own[entering] = inverse;
    int touched =
        2 + (has_wide_vectors() ? eliminate_wide : eliminate_plain)(tableau, leaving, entering, change);
    left.idle = entered.idle = 0;
    tableau->basic.at[leaving] = entered;
    tableau->nonbasic[entering] = left;
    if (!entered.row)
        tableau->place[entered.column] = leaving;
    if (!left.row)
        tableau->place[left.column] = ~entering;
    tableau->pivots++;
    tableau->work += (touched + 16) * (width + 24);
}

typedef enum { FREEZE_NONE, FREEZE_SAME, FREEZE_FIXED } Freezing;

/* Makes every row basic, those that bound first, and returns how many did. Leaves the entries void. */
static int unpivot(Tableau *tableau, Freezing freezing)
{
    int width = tableau->width, rows = 0, active = 0, frozen = width;
    Variable *columns = NEW(Variable, width), *all = NEW(Variable, tableau->basic.count);
    tableau->frozen_cost = 0;
    for (int j = 0; j < width; j++) {
        const Variable *column = tableau_column(tableau, j);
        bool freeze = freezing == FREEZE_FIXED
                          ? column->lower == column->upper
                          : freezing == FREEZE_SAME && ~tableau->place[j] >= tableau->active;
        columns[freeze ? --frozen : active++] = *column;
        tableau->frozen_cost += freeze ? tableau->skewed[j] * column->lower : 0;
        if (tableau->nonbasic[j].row)
            all[rows++] = tableau->nonbasic[j];
    }
    int binding = rows;
    for (int i = 0; i < tableau->basic.count; i++)
        if (tableau->basic.at[i].row)
            all[rows++] = tableau->basic.at[i];
    COPY(tableau->nonbasic, columns, width);
    COPY(tableau->basic.at, all, rows);
    for (int j = 0; j < width; j++) {
        tableau->place[columns[j].column] = ~j;
        tableau->slope[j] = tableau->skewed[columns[j].column];
    }
    tableau->active = active;
    tableau->pivots = 0;
    RESERVE(tableau->entries, rows * active);
    free(columns);
    free(all);
    return binding;
}

void tableau_release_rows(Tableau *tableau, bool freeze)
{
    unpivot(tableau, freeze ? FREEZE_FIXED : FREEZE_NONE);
    for (int i = 0; i < tableau->basic.count; i++)
        tableau->basic.at[i].idle = INT_MAX;
}

/* Builds the entries anew from the rows: for the same basis, or else for the one with every row basic. */
static void rebuild(Tableau *tableau, bool same_basis, Deadline deadline)
{
    int rows = tableau->basic.count;
    bool *wanted = NEW(bool, tableau->width);
    for (int j = 0; j < tableau->width; j++)
        wanted[j] = same_basis && tableau->place[j] >= 0;
    int binding = tableau->basic.count = unpivot(tableau, FREEZE_SAME);
    for (int i = 0; i < binding; i++)
        fill_entries(tableau, i);
    for (int i = 0; i < binding && (i % 64 < 63 || !deadline_passed(deadline)); i++) {
        const double *entries = tableau_entries(tableau, i);
        int best = -1;
        for (int j = 0; j < tableau->active; j++)
            if (!tableau->nonbasic[j].row && wanted[tableau->nonbasic[j].column] &&
                fabs(entries[j]) > (best < 0 ? 0.01 * PIVOT : fabs(entries[best])))
                best = j;
        if (best >= 0)
            pivot(tableau, i, best, 0);
    }
    tableau->basic.count = rows;
    for (int i = binding; i < rows; i++)
        fill_entries(tableau, i);
    tableau->pivots = 0;
    free(wanted);
}

static void park(Tableau *tableau, int j, bool high)
{
    Variable *variable = &tableau->nonbasic[j];
    variable->value = high ? variable->upper : variable->lower;
    tableau->way[j] = variable->lower == variable->upper ? 0 : high ? -1 : 1;
}

/* Puts each nonbasic variable at the bound that its slope asks for, and computes the rest. */
static void find_values(Tableau *tableau)
{
    for (int j = 0; j < tableau->active; j++) {
        Variable *variable = &tableau->nonbasic[j];
        bool high = fabs(tableau->slope[j]) <= DUAL_FEASIBLE ? variable->value == variable->upper
                                                             : tableau->slope[j] < 0;
        park(tableau, j, high && variable->upper < INFINITY);
        tableau->point[j] = variable->value;
    }
    for (int i = 0; i < tableau->basic.count; i++)
        tableau->basic.at[i].value = vector_dot(tableau_entries(tableau, i), tableau->point, tableau->active);
    tableau->objective = tableau->frozen_cost + vector_dot(tableau->slope, tableau->point, tableau->active);
    tableau->work += (tableau->basic.count + 16) * tableau->active;
}

/* The steepest edge. */
static int choose_leaving(Tableau *tableau)
{
    int best = -1;
    double steepest = 0;
    for (int i = 0; i < tableau->basic.count; i++) {
        const Variable *variable = &tableau->basic.at[i];
        double missing =
            greater(0, greater(variable->lower - variable->value, variable->value - variable->upper));
        if (missing * missing <= steepest + FEASIBLE * FEASIBLE ||
            missing <= FEASIBLE * fabs(variable->value))
            continue;
        const double *entries = tableau_entries(tableau, i);
        double steepness = missing * missing / (1 + vector_dot(entries, entries, tableau->active));
        tableau->work += tableau->active;
        if (steepness > steepest) {
            steepest = steepness;
            best = i;
        }
    }
    return best;
}

/* Harris's ratio test, for a basic variable that must move in the direction `sign`. */
static int choose_entering(Tableau *tableau, int leaving, double sign)
{
    const double *entries = tableau_entries(tableau, leaving), *way = tableau->way;
    double *ratio = tableau->point, reach = INFINITY, largest = 0;
    int *able = tableau->able, count = 0, best = -1;
    /* Without a branch, which would be guessed wrong half the time. */
    for (int j = 0; j < tableau->active; j++) {
        able[count] = j;
        count += sign * way[j] * entries[j] > PIVOT;
    }
    for (int i = 0; i < count; i++) {
        double per_rate = 1 / fabs(entries[able[i]]);
        ratio[i] = greater(0, way[able[i]] * tableau->slope[able[i]]) * per_rate;
        reach = lesser(reach, ratio[i] + DUAL_FEASIBLE * per_rate);
    }
    for (int i = 0; i < count; i++)
        if (ratio[i] <= reach && fabs(entries[able[i]]) > largest) {
            largest = fabs(entries[able[i]]);
            best = able[i];
        }
    if (best >= 0 && way[best] * tableau->slope[best] < 0)
        tableau->slope[best] = 0;
    return best;
}

/* Takes `price` times the row off the reduced costs, and returns what that is worth at the row's bound. */
static double price_row(Tableau *tableau, const Row *row, double price)
{
    if (price == 0 || (price < 0 && isinf(row->upper)))
        return 0;
    for (int i = 0; i < row->count; i++)
        tableau->reduced[row->terms[i].index] -= price * row->terms[i].value;
    tableau->work += 4 * row->count;
    return price * (price > 0 ? row->lower : row->upper);
}

/* The least that the reduced costs can come to within the bounds. */
static double price_columns(const Tableau *tableau)
{
    double sum = 0;
    for (int j = 0; j < tableau->width; j++) {
        const Variable *column = tableau_column(tableau, j);
        sum += tableau->reduced[j] * (tableau->reduced[j] > 0 ? column->lower : column->upper);
    }
    return sum;
}

static double price_nonbasic_rows(Tableau *tableau, const double *prices, double factor)
{
    double sum = 0;
    for (int j = 0; j < tableau->active; j++)
        if (tableau->nonbasic[j].row)
            sum += price_row(tableau, tableau->nonbasic[j].row, factor * prices[j]);
    return sum;
}

static void prove_bound(Tableau *tableau)
{
    COPY(tableau->reduced, tableau->cost, tableau->width);
    double rows = price_nonbasic_rows(tableau, tableau->slope, 1);
    tableau->bound = rows + price_columns(tableau);
    tableau->work += 15 * tableau->width;
}

/* Farkas: the rows, weighted as in this row of the tableau, ask for more than the bounds can give. */
static bool prove_infeasible(Tableau *tableau, int leaving, double sign)
{
    const Variable *variable = &tableau->basic.at[leaving];
    CLEAR(tableau->reduced, tableau->width);
    double rows = price_nonbasic_rows(tableau, tableau_entries(tableau, leaving), -sign);
    if (variable->row)
        rows += price_row(tableau, variable->row, sign);
    return rows + price_columns(tableau) > 0.1 * FEASIBLE * greater(1, fabs(rows));
}

/* Reads the solution, and tells whether the rows bear it out. */
static bool confirm_optimum(Tableau *tableau)
{
    for (int j = 0; j < tableau->width; j++) {
        const Variable *column = tableau_column(tableau, j);
        tableau->x[j] = greater(column->lower, lesser(column->value, column->upper));
    }
    for (int i = 0; i < tableau->basic.count; i++) {
        Variable *variable = &tableau->basic.at[i];
        variable->idle = variable->value > variable->lower + AGREEMENT ? variable->idle + 1 : 0;
    }
    prove_bound(tableau);
    double cost = vector_dot(tableau->cost, tableau->x, tableau->width);
    return fabs(cost - tableau->bound) <= (tableau->pivots ? 4 : 400) * AGREEMENT * greater(1, fabs(cost));
}

static TableauStatus iterate(Tableau *tableau, double cutoff, int pivot_limit, Deadline deadline)
{
    find_values(tableau);
    for (int pivots = 0; pivots < pivot_limit && (pivots % 64 < 63 || !deadline_passed(deadline)); pivots++) {
        if (tableau->objective >= cutoff) {
            prove_bound(tableau);
            if (tableau->bound >= cutoff)
                return TABLEAU_CUT_OFF;
        }
        int leaving = choose_leaving(tableau);
        if (leaving < 0 && confirm_optimum(tableau))
            return tableau->bound >= cutoff ? TABLEAU_CUT_OFF : TABLEAU_OPTIMAL;
        if (leaving < 0)
            break;
        const Variable *variable = &tableau->basic.at[leaving];
        double sign = variable->value < variable->lower ? 1 : -1;
        double target = sign > 0 ? variable->lower : variable->upper, missing = target - variable->value;
        int entering = choose_entering(tableau, leaving, sign);
        if (entering < 0 && prove_infeasible(tableau, leaving, sign)) {
            tableau->bound = INFINITY;
            return TABLEAU_CUT_OFF;
        }
        if (entering < 0)
            break;
        pivot(tableau, leaving, entering, missing / tableau_entries(tableau, leaving)[entering]);
        park(tableau, entering, sign < 0);
    }
    prove_bound(tableau);
    return TABLEAU_UNFINISHED;
}

/* For a tableau in which every row is basic. */
static TableauStatus solve_on_glpk(Tableau *tableau, double cutoff, Deadline deadline)
{
    Lp *lp = lp_new();
    for (int j = 0; j < tableau->width; j++)
        lp_add_column(lp, tableau->cost[j], tableau_column(tableau, j)->lower,
                      tableau_column(tableau, j)->upper, NULL);
    for (int i = 0; i < tableau->basic.count; i++) {
        const Row *row = tableau->basic.at[i].row;
        lp_add_row(lp, row->lower, row->upper, &(Terms){(Term *)row->terms, row->count, row->count});
    }
    LpStatus status = lp_solve(lp, deadline);
    COPY(tableau->reduced, tableau->cost, tableau->width);
    double rows = 0;
    for (int i = 0; i < tableau->basic.count && status == LP_OPTIMAL; i++)
        rows += price_row(tableau, tableau->basic.at[i].row, lp_dual(lp, i));
    tableau->bound = status == LP_INFEASIBLE ? INFINITY : rows + price_columns(tableau);
    for (int j = 0; j < tableau->width; j++)
        tableau->x[j] = greater(tableau_column(tableau, j)->lower,
                                lesser(lp_value(lp, j), tableau_column(tableau, j)->upper));
    tableau->work += 100.0 * tableau->basic.count * tableau->basic.count * tableau->width;
    lp_free(lp);
    return tableau->bound >= cutoff ? TABLEAU_CUT_OFF
           : status == LP_OPTIMAL   ? TABLEAU_OPTIMAL
                                    : TABLEAU_UNFINISHED;
}

TableauStatus tableau_solve(Tableau *tableau, double cutoff, int pivot_limit, Deadline deadline)
{
    if (pivot_limit)
        return iterate(tableau, cutoff, pivot_limit, deadline);
    if (tableau->pivots > 300 + 4 * tableau->basic.count)
        rebuild(tableau, true, deadline);
    for (int attempt = 0; attempt < 3; attempt++) {
        TableauStatus status =
            iterate(tableau, cutoff, 200 + 5 * (tableau->basic.count + tableau->width), deadline);
        if (status != TABLEAU_UNFINISHED || deadline_passed(deadline))
            return status;
        rebuild(tableau, attempt == 0, deadline);
    }
    return solve_on_glpk(tableau, cutoff, deadline);
}

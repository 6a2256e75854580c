/*
 * A primal simplex with generalised upper bounds (Dantzig and Van Slyke). Each column in a group stands in
 * the working basis less its key. The inverse is explicit, but only a binding row has a column in it: for any
 * other row that column is a unit vector, since the row's own slack or excess is basic.
 */
#include "lp/grouped.h"

#include "base/vector.h"

#define FEASIBLE 1e-11   /* how far a step may take a basic value past its bound */
#define DRIFT 1e-8       /* how far rounding may have, before the basis is given up */
#define PROFITABLE 1e-11 /* a reduced cost, relative to the terms that it is the sum of */
#define PIVOT 1e-9       /* relative to the largest entry of its column */

#define SHORTLISTED 0.05 /* of the best gain */

/* A variable is a column j >= 0, or the slack or excess of row r, written ~r. */
typedef struct GroupedBasis {
    int size, group_room; /* positions, one a row; and the groups that the arrays have room for */
    int *variable;        /* by position */
    double *value, *step; /* by position: the basic values, and their change as the entering one grows by 1 */
    int *group;           /* by position; NO_GROUP for a supply, slack or excess */
    double *upper;        /* by position */
    int *position;        /* by row: of its basic slack or excess, or -1 where it binds */
    double *sign;         /* by row: 1 for the slack, -1 for the excess */
    double *price, *work; /* by row */
    double **inverse;     /* by row, where it binds */
    LIST(double *) spare;
    Ints binding;
    Ints shortlist; /* columns to price first, for as long as they gain more than `standard` */
    double standard;
    int *key;                     /* by group */
    double *key_value, *key_step; /* by group */
    double *key_price;            /* by group, valid where key_stamp equals stamp */
    unsigned *key_stamp, stamp;
    int next_column, pivots; /* where pricing goes on; and pivots since the inverse was rebuilt */
} Basis;

typedef struct {
    int variable;
    double direction; /* 1, or -1 for an excess or a column that leaves its upper bound */
    double gain;      /* the objective's fall for a unit of that move */
} Entering;

static void basis_free(Basis *basis)
{
    if (!basis)
        return;
    for (int r = 0; r < basis->size; r++)
        free(basis->inverse[r]);
    for (int i = 0; i < basis->spare.count; i++)
        free(basis->spare.at[i]);
    void *arrays[] = {basis->variable,  basis->value,      basis->step,  basis->group,     basis->upper,
                      basis->position,  basis->sign,       basis->price, basis->work,      basis->inverse,
                      basis->spare.at,  basis->binding.at, basis->key,   basis->key_value, basis->key_step,
                      basis->key_price, basis->key_stamp};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(basis->shortlist.at);
    free(basis);
}

static Basis *basis_new(int rows, int groups)
{
    Basis *basis = NEW(Basis, 1);
    *basis = (Basis){.size = rows,
                     .group_room = groups,
                     .variable = NEW(int, rows),
                     .value = NEW(double, rows),
                     .step = NEW(double, rows),
                     .group = NEW(int, rows),
                     .upper = NEW(double, rows),
                     .position = NEW(int, rows),
                     .sign = NEW(double, rows),
                     .price = NEW(double, rows),
                     .work = NEW(double, rows),
                     .inverse = NEW(double *, rows),
                     .key = NEW(int, groups),
                     .key_value = NEW(double, groups),
                     .key_step = NEW(double, groups),
                     .key_price = NEW(double, groups),
                     .key_stamp = NEW(unsigned, groups)};
    return basis;
}

void grouped_free(Grouped *lp)
{
    basis_free(lp->basis);
    free(lp->columns.at);
    free(lp->rows.at);
    free(lp->terms.at);
    *lp = (Grouped){0};
}

/* to += factor x the inverse's column for the row */
static void add_inverse(const Basis *basis, double *to, int row, double factor)
{
    if (basis->position[row] >= 0)
        to[basis->position[row]] += factor * basis->sign[row];
    else
        vector_add(to, factor, basis->inverse[row], basis->size);
}

static void scatter(const Grouped *lp, int j, double factor, double *to)
{
    const Term *term = lp->terms.at + lp->columns.at[j].first;
    for (const Term *end = term + lp->columns.at[j].count; term < end; term++)
        to[term->index] += factor * term->value;
}

/* Sets `to` to the inverse times `work`, and clears `work`. */
static void solve_work(Basis *basis, double *to)
{
    CLEAR(to, basis->size);
    for (int r = 0; r < basis->size; r++) {
        if (basis->work[r] != 0)
            add_inverse(basis, to, r, basis->work[r]);
        basis->work[r] = 0;
    }
}

/* Sets `step` to how fast each basic value falls as the variable moves in this direction. */
static void find_step(const Grouped *lp, int variable, double direction)
{
    Basis *basis = lp->basis;
    if (variable < 0) {
        basis->work[~variable] = direction;
    } else {
        scatter(lp, variable, direction, basis->work);
        if (lp->columns.at[variable].group != NO_GROUP)
            scatter(lp, basis->key[lp->columns.at[variable].group], -1, basis->work);
    }
    solve_work(basis, basis->step);
}

static void seat(const Grouped *lp, int position, int variable)
{
    Basis *basis = lp->basis;
    basis->variable[position] = variable;
    basis->group[position] = variable < 0 ? NO_GROUP : lp->columns.at[variable].group;
    basis->upper[position] = variable < 0 ? INFINITY : lp->columns.at[variable].upper;
}

static void release_row(Basis *basis, int index)
{
    int row = basis->binding.at[index];
    PUSH(basis->spare, basis->inverse[row]);
    basis->inverse[row] = NULL;
    basis->binding.at[index] = basis->binding.at[--basis->binding.count];
}

/* Puts the entering variable, whose `step` is known, at the position. Updates the inverse and the prices. */
static void exchange(Grouped *lp, int position, Entering entering)
{
    Basis *basis = lp->basis;
    int leaving = basis->variable[position];
    if (leaving < 0) {
        double *column =
            basis->spare.count ? basis->spare.at[--basis->spare.count] : NEW(double, basis->size);
        CLEAR(column, basis->size);
        column[position] = basis->sign[~leaving];
        basis->inverse[~leaving] = column;
        basis->position[~leaving] = -1;
        PUSH(basis->binding, ~leaving);
    }
    /* A column that comes down from its upper bound stands in the basis with its own sign. */
    double sign = entering.variable >= 0 ? entering.direction : 1, pivot = basis->step[position];
    for (int i = basis->binding.count - 1; i >= 0; i--) {
        int row = basis->binding.at[i];
        double *column = basis->inverse[row], ratio = column[position] / pivot;
        basis->price[row] += entering.gain * ratio;
        if (row == ~entering.variable) {
            release_row(basis, i);
            basis->position[row] = position;
            basis->sign[row] = entering.direction;
            basis->price[row] = entering.direction > 0 ? 0 : lp->rows.at[row].penalty;
        } else if (ratio != 0) {
            vector_add(column, -ratio, basis->step, basis->size);
            column[position] = sign * ratio;
        }
    }
    seat(lp, position, entering.variable);
    basis->pivots++;
    lp->work += (double)basis->binding.count * (basis->size + 40);
    basis->stamp++;
}

/* Rebuilds the inverse from the states. A basic column that finds no binding row to pivot on goes to zero. */
static void invert(Grouped *lp)
{
    Basis *basis = lp->basis;
    while (basis->binding.count)
        release_row(basis, 0);
    for (int r = 0; r < basis->size; r++) {
        seat(lp, r, ~r);
        basis->position[r] = r;
        basis->sign[r] = 1;
    }
    for (int j = 0; j < lp->columns.count; j++)
        if (lp->columns.at[j].state == KEY)
            basis->key[lp->columns.at[j].group] = j;
    for (int j = lp->columns.count - 1; j >= 0; j--) {
        if (lp->columns.at[j].state != BASIC)
            continue;
        find_step(lp, j, 1);
        int best = -1;
        for (int r = 0; r < basis->size; r++)
            if (lp->rows.at[r].binding && basis->position[r] >= 0 &&
                fabs(basis->step[r]) > (best < 0 ? 1e-14 : fabs(basis->step[best])))
                best = r;
        if (best < 0)
            lp->columns.at[j].state = AT_ZERO;
        else
            exchange(lp, best, (Entering){j, 1, 0});
    }
    basis->pivots = 0;
}

/* Turns a row's basic slack into its excess, or back, so that its value is not negative. */
static void flip_row(Basis *basis, int position)
{
    basis->sign[~basis->variable[position]] *= -1;
    basis->value[position] *= -1;
    for (int i = 0; i < basis->binding.count; i++)
        basis->inverse[basis->binding.at[i]][position] *= -1;
}

/* Computes the basic values afresh. False where a column's lies outside its bounds. */
static bool find_values(Grouped *lp)
{
    Basis *basis = lp->basis;
    for (int r = 0; r < basis->size; r++)
        basis->work[r] = lp->rows.at[r].limit;
    for (int j = 0; j < lp->columns.count; j++) {
        const GroupedColumn *column = &lp->columns.at[j];
        if (column->state == KEY || column->state == AT_UPPER)
            scatter(lp, j, column->state == KEY ? -1 : -column->upper, basis->work);
    }
    solve_work(basis, basis->value);
    vector_fill(basis->key_value, 1, lp->group_count);
    bool feasible = true;
    for (int i = 0; i < basis->size; i++) {
        if (basis->variable[i] < 0 && basis->value[i] < -10 * FEASIBLE)
            flip_row(basis, i);
        feasible &= basis->value[i] >= -DRIFT && basis->value[i] <= basis->upper[i] + DRIFT;
        if (basis->group[i] != NO_GROUP)
            basis->key_value[basis->group[i]] -= basis->value[i];
    }
    for (int i = 0; i < basis->size; i++)
        feasible &= basis->group[i] == NO_GROUP || basis->key_value[basis->group[i]] >= -DRIFT;
    return feasible;
}

static void find_prices(Grouped *lp)
{
    Basis *basis = lp->basis;
    double *cost = basis->step;
    for (int i = 0; i < basis->size; i++) {
        int variable = basis->variable[i];
        if (variable >= 0)
            cost[i] = lp->columns.at[variable].cost;
        else
            basis->price[~variable] = cost[i] =
                basis->sign[~variable] > 0 ? 0 : lp->rows.at[~variable].penalty;
    }
    for (int i = 0; i < basis->binding.count; i++) {
        int row = basis->binding.at[i];
        basis->price[row] = -vector_dot(cost, basis->inverse[row], basis->size);
    }
    basis->stamp++;
}

static void save_rows(Grouped *lp)
{
    for (int r = 0; r < lp->rows.count; r++)
        lp->rows.at[r].binding = lp->basis->position[r] < 0;
}

/* False where the states made no feasible basis, so that it had to start again from the keys. */
static bool refresh(Grouped *lp)
{
    invert(lp);
    bool kept = find_values(lp);
    if (!kept) {
        for (int j = 0; j < lp->columns.count; j++)
            if (lp->columns.at[j].state == BASIC)
                lp->columns.at[j].state = AT_ZERO;
        invert(lp);
        find_values(lp);
    }
    find_prices(lp);
    return kept;
}

static inline double column_price(const Grouped *lp, int j)
{
    const double *price = lp->basis->price;
    const Term *term = lp->terms.at + lp->columns.at[j].first;
    double sum = 0;
    for (const Term *end = term + lp->columns.at[j].count; term < end; term++)
        sum += price[term->index] * term->value;
    return sum;
}

/* What a unit of the column would gain, or 0 where that is no more than `least`. */
static inline double column_gain(Grouped *lp, int j, double least)
{
    Basis *basis = lp->basis;
    const GroupedColumn *column = &lp->columns.at[j];
    int g = column->group;
    double worth = -column->cost;
    lp->work += 8;
    if (column->state >= BASIC)
        return 0;
    if (g != NO_GROUP) {
        if (basis->key_stamp[g] != basis->stamp)
            basis->key_price[g] = column_price(lp, basis->key[g]);
        basis->key_stamp[g] = basis->stamp;
        worth = basis->key_price[g];
        if (worth <= least) /* a routing's price is not negative once the slacks are priced out */
            return 0;
    }
    double gain = (column->state == AT_UPPER ? -1 : 1) * (worth - column_price(lp, j));
    lp->work += 40 + 5 * column->count;
    return gain > least && gain > PROFITABLE * fabs(worth) ? gain : 0;
}

static void consider_column(const Grouped *lp, int j, double gain, Entering *best)
{
    if (gain > best->gain)
        *best = (Entering){j, lp->columns.at[j].state == AT_UPPER ? -1 : 1, gain};
}

/* Looks at columns in turn, until a fair number have been seen and one gains. Those near the best are
 * shortlisted. */
static void scan_columns(Grouped *lp, double least, Entering *best)
{
    Basis *basis = lp->basis;
    int count = lp->columns.count, fair = 64 + count / 8 + 2 * basis->binding.count;
    basis->shortlist.count = 0;
    for (int seen = 0; seen < count && (seen < fair || best->gain == least); seen++) {
        int j = basis->next_column < count ? basis->next_column : 0;
        basis->next_column = j + 1;
        double gain = column_gain(lp, j, greater(least, SHORTLISTED * best->gain));
        if (gain > 0)
            PUSH(basis->shortlist, j);
        consider_column(lp, j, gain, best);
    }
    basis->standard = greater(least, SHORTLISTED * best->gain);
}

static void scan_shortlist(Grouped *lp, Entering *best)
{
    Ints *shortlist = &lp->basis->shortlist;
    int kept = 0;
    for (int i = 0; i < shortlist->count; i++) {
        int j = shortlist->at[i];
        double gain = column_gain(lp, j, lp->basis->standard);
        shortlist->at[kept] = j;
        kept += gain > 0;
        consider_column(lp, j, gain, best);
    }
    shortlist->count = kept;
}

static bool choose_entering(Grouped *lp, Entering *best)
{
    Basis *basis = lp->basis;
    double highest = 0;
    for (int i = 0; i < basis->binding.count; i++)
        highest = greater(highest, fabs(basis->price[basis->binding.at[i]]));
    double least = 1e-3 * PROFITABLE * greater(highest, 1e-3);
    *best = (Entering){.gain = least};
    for (int i = 0; i < basis->binding.count; i++) {
        int row = basis->binding.at[i];
        double price = basis->price[row], over = price - lp->rows.at[row].penalty;
        if (greater(-price, over) > greater(best->gain, 0.1 * PROFITABLE * highest))
            *best = price < 0 ? (Entering){~row, 1, -price} : (Entering){~row, -1, over};
    }
    scan_shortlist(lp, best);
    if (basis->shortlist.count == 0 && (best->gain <= basis->standard || best->gain == least))
        scan_columns(lp, least, best);
    return best->gain > least;
}

/* What stops the entering variable: a position, the key of a group, or else its own bound. */
typedef struct {
    int position, group;
    double length, size;
} Blocker;

/* Harris's two passes: the first finds how far the move may go, the second the largest pivot within that. */
static inline void offer(Blocker *blocker, int pass, double *reach, double room, double rate, int position,
                         int group)
{
    room = greater(room, 0);
    if (pass == 0) {
        if (room + FEASIBLE < *reach * rate)
            *reach = (room + FEASIBLE) / rate;
    } else if (room <= *reach * rate && rate > blocker->size) {
        *blocker = (Blocker){position, group, room / rate, rate};
    }
}

static Blocker find_blocker(const Grouped *lp, int own_group, double own_range)
{
    Basis *basis = lp->basis;
    double largest = 0, reach = own_range;
    if (own_group != NO_GROUP)
        basis->key_step[own_group] = 1;
    for (int i = 0; i < basis->size; i++) {
        largest = greater(largest, fabs(basis->step[i]));
        if (basis->group[i] != NO_GROUP)
            basis->key_step[basis->group[i]] -= basis->step[i];
    }
    double tiny = lesser(PIVOT * largest, PIVOT);
    Blocker blocker = {-1, NO_GROUP, own_range, 0};
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < basis->size; i++) {
            double rate = basis->step[i];
            int g = basis->group[i];
            if (rate > tiny)
                offer(&blocker, pass, &reach, basis->value[i], rate, i, NO_GROUP);
            else if (rate < -tiny && basis->upper[i] < INFINITY)
                offer(&blocker, pass, &reach, basis->upper[i] - basis->value[i], -rate, i, NO_GROUP);
            if (g != NO_GROUP && basis->key_step[g] > tiny)
                offer(&blocker, pass, &reach, basis->key_value[g], basis->key_step[g], i, g);
        }
        if (own_group != NO_GROUP && blocker.group != own_group && basis->key_step[own_group] > tiny)
            offer(&blocker, pass, &reach, basis->key_value[own_group], basis->key_step[own_group], -1,
                  own_group);
    }
    return blocker;
}

/* Lets the group's basic column at the position be its key, and the old key take that position. */
static void swap_key(Grouped *lp, int position, int g)
{
    Basis *basis = lp->basis;
    for (int i = 0; i < basis->size; i++)
        if (basis->group[i] == g && i != position)
            for (int b = 0; b < basis->binding.count; b++)
                basis->inverse[basis->binding.at[b]][position] += basis->inverse[basis->binding.at[b]][i];
    for (int b = 0; b < basis->binding.count; b++)
        basis->inverse[basis->binding.at[b]][position] *= -1;
    int key = basis->variable[position];
    basis->variable[position] = basis->key[g];
    basis->key[g] = key;
    basis->key_value[g] = basis->value[position];
    lp->columns.at[key].state = KEY;
}

static void move_key(Basis *basis, int g, double length)
{
    if (g != NO_GROUP) {
        basis->key_value[g] -= length * basis->key_step[g];
        basis->key_step[g] = 0;
    }
}

/* One iteration. False where nothing blocks, which only rounding can cause. */
static bool pivot(Grouped *lp, Entering entering)
{
    Basis *basis = lp->basis;
    GroupedColumn *column = entering.variable < 0 ? NULL : &lp->columns.at[entering.variable];
    int own_group = column ? column->group : NO_GROUP;
    find_step(lp, entering.variable, entering.direction);
    Blocker blocker = find_blocker(lp, own_group, column ? column->upper : INFINITY);
    double length = isinf(blocker.length) ? 0 : blocker.length;
    lp->work += 80 * basis->size;
    vector_add(basis->value, -length, basis->step, basis->size);
    move_key(basis, own_group, length);
    for (int i = 0; i < basis->size; i++)
        move_key(basis, basis->group[i], length);
    if (isinf(blocker.length))
        return false;
    if (column && blocker.position < 0 && blocker.group == NO_GROUP) {
        column->state = column->state == AT_UPPER ? AT_ZERO : AT_UPPER;
    } else if (column && blocker.position < 0) {
        lp->columns.at[basis->key[own_group]].state = AT_ZERO;
        column->state = KEY;
        basis->key[own_group] = entering.variable;
        basis->key_value[own_group] = length;
        basis->key_stamp[own_group] = basis->stamp - 1;
    } else {
        if (blocker.group != NO_GROUP) {
            swap_key(lp, blocker.position, blocker.group);
            basis->step[blocker.position] = blocker.size;
        }
        int leaving = basis->variable[blocker.position];
        if (leaving >= 0)
            lp->columns.at[leaving].state = basis->step[blocker.position] > 0 ? AT_ZERO : AT_UPPER;
        basis->value[blocker.position] =
            column && column->state == AT_UPPER ? column->upper - length : length;
        if (column)
            column->state = BASIC;
        exchange(lp, blocker.position, entering);
    }
    return true;
}

static void save_solution(Grouped *lp)
{
    const Basis *basis = lp->basis;
    save_rows(lp);
    for (int j = 0; j < lp->columns.count; j++) {
        GroupedColumn *column = &lp->columns.at[j];
        column->value = column->state == KEY        ? greater(0, basis->key_value[column->group])
                        : column->state == AT_UPPER ? column->upper
                                                    : 0;
    }
    for (int r = 0; r < basis->size; r++) {
        if (basis->variable[r] >= 0)
            lp->columns.at[basis->variable[r]].value = greater(0, lesser(basis->value[r], basis->upper[r]));
        lp->rows.at[r].price = greater(0, basis->price[r]);
        lp->rows.at[r].excess =
            basis->position[r] < 0 ? 0 : -basis->sign[r] * basis->value[basis->position[r]];
    }
}

static LpStatus iterate(Grouped *lp, Deadline deadline)
{
    Basis *basis = lp->basis;
    long allowance = 2000 + 200L * basis->size + 20L * lp->columns.count;
    int setbacks = 0;
    bool checked = true; /* values and prices have been computed afresh since the last pivot */
    for (long i = 1; i < allowance && setbacks < 3; i++) {
        Entering entering;
        bool sound = true;
        if (choose_entering(lp, &entering)) {
            sound = pivot(lp, entering);
            checked = false;
        } else if (checked) {
            return LP_OPTIMAL;
        } else {
            sound = find_values(lp);
            find_prices(lp);
            checked = true;
        }
        if (!sound || basis->pivots > 150 + 2 * basis->binding.count) {
            save_rows(lp);
            setbacks += !refresh(lp);
        }
        if (i % 64 == 0 && deadline_passed(deadline))
            return LP_STOPPED;
    }
    return LP_FAILED;
}

LpStatus grouped_solve(Grouped *lp, Deadline deadline)
{
    if (!lp->basis || lp->basis->size != lp->rows.count || lp->basis->group_room < lp->group_count) {
        basis_free(lp->basis);
        lp->basis = basis_new(lp->rows.count, lp->group_count);
        lp->same_basis = false;
    }
    if (!lp->same_basis)
        refresh(lp);
    lp->basis->shortlist.count = 0;
    LpStatus status = iterate(lp, deadline);
    save_solution(lp);
    lp->same_basis = true;
    return status == LP_FAILED ? grouped_solve_on_glpk(lp, deadline) : status;
}

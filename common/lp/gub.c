/*
 * A primal simplex with generalised upper bounds (Dantzig and Van Slyke): pricing, the ratio test, the loop.
 */
#include "lp/gub_basis.h"

#include "base/vector.h"

#define PROFITABLE 1e-11 /* a reduced cost, relative to the terms that it is the sum of */
#define PIVOT 1e-9       /* relative to the largest entry of its column */
#define SHORTLISTED 0.05 /* of the best gain */

static inline double column_price(const GubLp *lp, int j)
{
    const double *price = lp->basis->price;
    const Term *term = lp->terms.at + lp->columns.at[j].first;
    double sum = 0;
    for (const Term *end = term + lp->columns.at[j].count; term < end; term++)
        sum += price[term->index] * term->value;
    return sum;
}

/* What a unit of the column would gain, or 0 where that is no more than `least`. */
static inline double column_gain(GubLp *lp, int j, double least)
{
    GubBasis *basis = lp->basis;
    const GubColumn *column = &lp->columns.at[j];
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

static void consider_column(const GubLp *lp, int j, double gain, GubEntering *best)
{
    if (gain > best->gain)
        *best = (GubEntering){j, lp->columns.at[j].state == AT_UPPER ? -1 : 1, gain};
}

/*
 * Looks at columns in turn, until a fair number have been seen and one gains.
 * Those near the best are shortlisted.
 */
static void scan_columns(GubLp *lp, double least, GubEntering *best)
{
    GubBasis *basis = lp->basis;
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

static void scan_shortlist(GubLp *lp, GubEntering *best)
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

static bool choose_entering(GubLp *lp, GubEntering *best)
{
    GubBasis *basis = lp->basis;
    double highest = 0;
    for (int i = 0; i < basis->binding.count; i++)
        highest = greater(highest, fabs(basis->price[basis->binding.at[i]]));
    double least = 1e-3 * PROFITABLE * greater(highest, 1e-3);
    *best = (GubEntering){.gain = least};
    for (int i = 0; i < basis->binding.count; i++) {
        int row = basis->binding.at[i];
        double price = basis->price[row], over = price - lp->rows.at[row].penalty;
        if (greater(-price, over) > greater(best->gain, 0.1 * PROFITABLE * highest))
            *best = price < 0 ? (GubEntering){~row, 1, -price} : (GubEntering){~row, -1, over};
    }
    scan_shortlist(lp, best);
    if (basis->shortlist.count == 0 && (best->gain <= basis->standard || best->gain == least))
        scan_columns(lp, least, best);
    return best->gain > least;
}

/*
 * The first of Harris's two passes: `reach` is how far the move may go if each bound gives by FEASIBLE. Few
 * variables come near it, so the test is nearly always false, and only those are kept for the second pass.
 */
static inline void offer(GubBasis *basis, double *reach, double room, double rate, double tiny, int position,
                         int group)
{
    room = greater(room, 0);
    if (!((room <= *reach * rate) & (rate > tiny)))
        return;
    *reach = lesser(*reach, (room + FEASIBLE) / rate);
    basis->blockers[basis->blocker_count++] = (GubBlocker){position, group, room / rate, rate};
}

/* Lists the positions of columns, as against slacks and excesses, and sets the steps of their groups' keys.
 */
static double survey_step(GubBasis *basis, int own_group)
{
    double largest[2] = {0, 0};
    int count = 0;
    for (int i = 0; i < basis->size; i++) {
        largest[i & 1] = greater(largest[i & 1], fabs(basis->step[i]));
        basis->moving[count] = i;
        count += (basis->variable[i] >= 0) & ((basis->step[i] != 0) | (basis->group[i] == own_group));
    }
    basis->moving_count = count;
    if (own_group != NO_GROUP)
        basis->key_step[own_group] = 1;
    for (const int *i = basis->moving; i < basis->moving + count; i++)
        if (basis->group[*i] != NO_GROUP)
            basis->key_step[basis->group[*i]] -= basis->step[*i];
    return greater(largest[0], largest[1]);
}

/* Of the variables that block within the reach, the one with the largest pivot. */
static GubBlocker find_blocker(const GubLp *lp, int own_group, double own_range)
{
    GubBasis *basis = lp->basis;
    double tiny = lesser(PIVOT * survey_step(basis, own_group), PIVOT), reach = own_range;
    basis->blocker_count = 0;
    for (int i = 0; i < basis->size; i++)
        offer(basis, &reach, basis->value[i], basis->step[i], tiny, i, NO_GROUP);
    for (const int *i = basis->moving; i < basis->moving + basis->moving_count; i++) {
        int g = basis->group[*i];
        if (g != NO_GROUP)
            offer(basis, &reach, basis->key_value[g], basis->key_step[g], tiny, *i, g);
        else if (basis->upper[*i] < INFINITY)
            offer(basis, &reach, basis->upper[*i] - basis->value[*i], -basis->step[*i], tiny, *i, NO_GROUP);
    }
    /* Offered last, so that a position of the same group wins the tie. */
    if (own_group != NO_GROUP)
        offer(basis, &reach, basis->key_value[own_group], basis->key_step[own_group], tiny, -1, own_group);
    GubBlocker best = {-1, NO_GROUP, own_range, 0};
    for (const GubBlocker *at = basis->blockers; at < basis->blockers + basis->blocker_count; at++)
        if (at->length <= reach && at->size > best.size)
            best = *at;
    return best;
}

static void move_key(GubBasis *basis, int g, double length)
{
    if (g != NO_GROUP) {
        basis->key_value[g] -= length * basis->key_step[g];
        basis->key_step[g] = 0;
    }
}

/* One iteration. False where nothing blocks, which only rounding can cause. */
static bool pivot(GubLp *lp, GubEntering entering)
{
    GubBasis *basis = lp->basis;
    GubColumn slack = {.group = NO_GROUP, .state = AT_ZERO, .upper = INFINITY};
    GubColumn *column = entering.variable < 0 ? &slack : &lp->columns.at[entering.variable];
    int own_group = column->group;
    basis_find_step(lp, entering.variable, entering.direction);
    GubBlocker blocker = find_blocker(lp, own_group, column->upper);
    double length = isinf(blocker.length) ? 0 : blocker.length;
    lp->work += 40 * basis->size;
    vector_add(basis->value, -length, basis->step, basis->size);
    move_key(basis, own_group, length);
    for (int i = 0; i < basis->moving_count; i++)
        move_key(basis, basis->group[basis->moving[i]], length);
    if (isinf(blocker.length))
        return false;
    if (blocker.position < 0 && blocker.group == NO_GROUP) {
        column->state = column->state == AT_UPPER ? AT_ZERO : AT_UPPER;
    } else if (blocker.position < 0) {
        lp->columns.at[basis->key[own_group]].state = AT_ZERO;
        column->state = KEY;
        basis->key[own_group] = entering.variable;
        basis->key_value[own_group] = length;
        basis->key_stamp[own_group] = basis->stamp - 1;
    } else {
        if (blocker.group != NO_GROUP) {
            basis_swap_key(lp, blocker.position, blocker.group);
            basis->step[blocker.position] = blocker.size;
        }
        int leaving = basis->variable[blocker.position];
        if (leaving >= 0)
            lp->columns.at[leaving].state = basis->step[blocker.position] > 0 ? AT_ZERO : AT_UPPER;
        basis->value[blocker.position] = column->state == AT_UPPER ? column->upper - length : length;
        column->state = BASIC;
        basis_exchange(lp, blocker.position, entering);
    }
    return true;
}

static void save_solution(GubLp *lp)
{
    const GubBasis *basis = lp->basis;
    basis_save_rows(lp);
    for (int j = 0; j < lp->columns.count; j++) {
        GubColumn *column = &lp->columns.at[j];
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

static LpStatus iterate(GubLp *lp, Deadline deadline)
{
    GubBasis *basis = lp->basis;
    long allowance = 2000 + 200L * basis->size + 20L * lp->columns.count;
    int setbacks = 0;
    bool checked = true; /* values and prices have been computed afresh since the last pivot */
    for (long i = 1; i < allowance && setbacks < 3; i++) {
        GubEntering entering;
        bool sound = true;
        if (choose_entering(lp, &entering)) {
            sound = pivot(lp, entering);
            checked = false;
        } else if (checked) {
            return LP_OPTIMAL;
        } else {
            sound = basis_find_values(lp);
            basis_find_prices(lp);
            checked = true;
        }
        if (!sound || basis->pivots > 150 + 2 * basis->binding.count) {
            basis_save_rows(lp);
            setbacks += !basis_refresh(lp);
        }
        if (i % 64 == 0 && deadline_passed(deadline))
            return LP_STOPPED;
    }
    return LP_FAILED;
}

LpStatus gub_solve(GubLp *lp, Deadline deadline)
{
    if (!lp->basis || lp->basis->size != lp->rows.count || lp->basis->group_room < lp->group_count) {
        basis_free(lp->basis);
        lp->basis = basis_new(lp->rows.count, lp->group_count);
        lp->same_basis = false;
    }
    if (!lp->same_basis)
        basis_refresh(lp);
    lp->basis->shortlist.count = 0;
    LpStatus status = iterate(lp, deadline);
    save_solution(lp);
    lp->same_basis = true;
    return status == LP_FAILED ? gub_solve_on_glpk(lp, deadline) : status;
}

void gub_free(GubLp *lp)
{
    basis_free(lp->basis);
    free(lp->columns.at);
    free(lp->rows.at);
    free(lp->terms.at);
    *lp = (GubLp){0};
}

/* The GUB LP written out in full for GLPK. */
#include "lp/gub.h"

#include "base/vector.h"

/* Reads the solution, and leaves as each group's key its greatest column. */
static void read_back(GubLp *gub, const Lp *lp)
{
    int *key = NEW(int, gub->group_count); /* the column plus one */
    for (int j = 0; j < gub->columns.count; j++) {
        GubColumn *column = &gub->columns.at[j];
        column->value = greater(0, lp_value(lp, j));
        column->state = lp_column_is_basic(lp, j) ? BASIC : column->value > 0 ? AT_UPPER : AT_ZERO;
        int g = column->group;
        if (g != NO_GROUP && (!key[g] || column->value > gub->columns.at[key[g] - 1].value))
            key[g] = j + 1;
    }
    for (int g = 0; g < gub->group_count; g++)
        gub->columns.at[key[g] - 1].state = KEY;
    for (int r = 0; r < gub->rows.count; r++) {
        GubRow *row = &gub->rows.at[r];
        int excess = gub->columns.count + r;
        row->price = greater(0, -lp_dual(lp, r));
        row->excess = lp_value(lp, excess) + lp_activity(lp, r) - row->limit;
        row->binding = !lp_row_is_basic(lp, r) && !lp_column_is_basic(lp, excess);
    }
    free(key);
}

LpStatus gub_solve_on_glpk(GubLp *gub, Deadline deadline)
{
    Lp *lp = lp_new();
    int rows = gub->rows.count;
    for (int r = 0; r < rows; r++)
        lp_add_row(lp, -INFINITY, gub->rows.at[r].limit, NULL);
    for (int g = 0; g < gub->group_count; g++)
        lp_set_row_basic(lp, lp_add_row(lp, 1, 1, NULL), false);
    Terms terms = {0};
    for (int j = 0; j < gub->columns.count; j++) {
        const GubColumn *column = &gub->columns.at[j];
        terms.count = 0;
        for (int i = 0; i < column->count; i++)
            PUSH(terms, gub->terms.at[column->first + i]);
        if (column->group != NO_GROUP)
            PUSH(terms, (Term){rows + column->group, 1});
        lp_add_column(lp, column->cost, 0, column->upper, &terms);
        lp_set_column_basic(lp, j, column->state == KEY);
    }
    for (int r = 0; r < rows; r++)
        lp_add_column(lp, gub->rows.at[r].penalty, 0, INFINITY, &(Terms){&(Term){r, -1}, 1, 1});
    LpStatus status = lp_solve(lp, deadline);
    if (status == LP_OPTIMAL)
        read_back(gub, lp);
    gub->same_basis = false;
    free(terms.at);
    lp_free(lp);
    return status == LP_OPTIMAL || status == LP_STOPPED ? status : LP_FAILED;
}

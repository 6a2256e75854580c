/*
 * Columns that count the modules of each size or larger in the whole network. Branching on one link often
 * just moves a fraction to the next; branching on such a sum cannot be dodged that way.
 */
#include "design/model.h"

enum { MOST_LEVELS = 3, FEWEST_LINKS = 3 };

/* Marks the columns in `row`, if given. Returns their upper bounds' sum, or 0 where no tally is wanted. */
static double tally(const Model *model, int level, double *row)
{
    const DesignProblem *problem = model->problem;
    double most = 0;
    int links = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        int j = problem->links[e].first + level;
        if (j >= problem->links[e].end)
            continue;
        most += model->upper.at[j];
        links++;
        if (row)
            row[j] = 1;
    }
    return links < FEWEST_LINKS || most > 1e9 || problem->linear ? 0 : most;
}

void model_add_tally_columns(Model *model)
{
    model->first_tally = model->width;
    for (int level = 0; level < MOST_LEVELS; level++)
        if (tally(model, level, NULL) > 0)
            model_add_column(model, 0, tally(model, level, NULL));
}

void model_add_tally_rows(Model *model, double *row)
{
    int column = model->first_tally;
    for (int level = 0; level < MOST_LEVELS; level++)
        if (tally(model, level, NULL) > 0) {
            tally(model, level, row);
            row[column++] = -1;
            model_add_row(model, row, 0, 0);
        }
}

/*
 * Columns that count the modules of each size or larger at a node, and in the whole network. Branching on one
 * link often just moves a fraction to the next; branching on such a sum cannot be dodged that way.
 */
#include "design/model.h"

#include "base/vector.h"
#include "design/tune.h"

enum { MOST_LEVELS = 3, FEWEST_LINKS = 3 };

/* The node is -1 for the whole network. Marks the columns in `row`, if given, and returns their upper bounds' sum, or 0. */
static double tally(const Model *model, int node, int level, double *row)
{
    const Problem *problem = model->problem;
    double most = 0;
    int links = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        int j = problem->links[e].first + level;
        if (j >= problem->links[e].end || (node >= 0 && problem->graph.links[e].a != node && problem->graph.links[e].b != node))
            continue;
        most += model->upper.at[j];
        links++;
        if (row)
            row[j] = 1;
    }
    return links < FEWEST_LINKS || most > 1e9 || problem->linear || !((int)TUNE("TALLY", 3) >> (node >= 0) & 1) ? 0 : most;
}

void model_add_tally_columns(Model *model)
{
    model->first_tally = model->width;
    for (int node = -1; node < model->problem->graph.node_count; node++)
        for (int level = 0; level < MOST_LEVELS; level++)
            if (tally(model, node, level, NULL) > 0)
                model_add_column(model, 0, tally(model, node, level, NULL));
}

void model_add_tally_rows(Model *model, double *row)
{
    int column = model->first_tally;
    for (int node = -1; node < model->problem->graph.node_count; node++)
        for (int level = 0; level < MOST_LEVELS; level++)
            if (tally(model, node, level, NULL) > 0) {
                tally(model, node, level, row);
                row[column++] = -1;
                model_add_row(model, row, 0, 0);
            }
}

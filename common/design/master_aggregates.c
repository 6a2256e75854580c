/*
 * Aggregate variables: columns that count the modules of each size or larger in the whole network. Branching
 * on one link often just moves a fraction to the next; branching on such a sum cannot be dodged that way.
 */
#include "design/master.h"

enum { MOST_LEVELS = 3, FEWEST_LINKS = 3 };

#define LARGEST_SUM 1e9

static void add_aggregate(Master *master, int level)
{
    const DesignProblem *problem = master->problem;
    Ints columns = {0};
    double most = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        int j = problem->links[e].first + level;
        if (j < problem->links[e].end) {
            PUSH(columns, j);
            most += master->mip.upper.at[j];
        }
    }
    if (columns.count < FEWEST_LINKS || most > LARGEST_SUM) {
        free(columns.at);
        return;
    }
    master_add_integer(master, 0, most);
    PUSH(master->aggregates, columns);
}

void master_add_aggregate_columns(Master *master)
{
    master->first_aggregate = master->mip.width;
    for (int level = 0; level < MOST_LEVELS && !master->problem->linear; level++)
        add_aggregate(master, level);
}

void master_add_aggregate_rows(Master *master, double *row)
{
    for (int a = 0; a < master->aggregates.count; a++) {
        for (int i = 0; i < master->aggregates.at[a].count; i++)
            row[master->aggregates.at[a].at[i]] = 1;
        row[master->first_aggregate + a] = -1;
        mip_add_row(&master->mip, row, 0, 0);
    }
}

void master_set_aggregates(const Master *master, double *x)
{
    for (int a = 0; a < master->aggregates.count; a++) {
        x[master->first_aggregate + a] = 0;
        for (int i = 0; i < master->aggregates.at[a].count; i++)
            x[master->first_aggregate + a] += x[master->aggregates.at[a].at[i]];
    }
}

void master_free_aggregates(Master *master)
{
    for (int a = 0; a < master->aggregates.count; a++)
        free(master->aggregates.at[a].at);
    free(master->aggregates.at);
}

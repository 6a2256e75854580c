/* Large-neighbourhood search: keep most of the best design, and run a small tree on the rest. */
#include "design/heuristics.h"

#include "base/sort.h"
#include "base/vector.h"

enum { FEWEST_LINKS = 6 };

/*
 * Holds all links but the first `count` of `order` as they are. Returns whether the small tree was exhausted.
 */
static bool search_near(Search *search, const int *order, int count)
{
    const DesignProblem *problem = search->problem;
    const Model *model = search->model;
    double *x = NEW(double, model->width);
    model_columns(model, search->best.counts, x);
    search_enter(search, NULL);
    for (int i = count; i < problem->graph.link_count; i++) {
        const LinkOffers *link = &problem->links[order[i]];
        int open = model->open[order[i]];
        for (int j = link->first; j < link->end && !problem->linear; j++)
            tableau_set_bounds(&search->lp, j, lesser(x[j], model->upper.at[j]),
                               lesser(x[j], model->upper.at[j]));
        if (open >= problem->offers.count)
            tableau_set_bounds(&search->lp, open, x[open], x[open]);
    }
    free(x);
    Frontier frontier = frontier_new();
    frontier_push(&frontier, search_branch_here(search, 0, 1));
    double allowance = lesser(0.02 * search_work(search), 0.4 * WORK_A_SECOND) + 2e6;
    search->in_trial = true;
    search_explore(search, &frontier, search_work(search) + allowance);
    search->in_trial = false;
    bool exhausted = frontier.heap.count == 0;
    frontier_free(&frontier);
    return exhausted;
}

/* Frees the links of least distance, more of them after an easy round and fewer after a hard one. */
static void search_nearest(Search *search, const double *distance, double *reach)
{
    int links = search->problem->graph.link_count, *order = NEW(int, links);
    sort_ascending(distance, links, order);
    if (*reach == 0)
        *reach = lesser(0.5, 20.0 / links);
    int count = (int)lesser(links - 1, greater(FEWEST_LINKS, *reach * links));
    *reach = greater(0.01, lesser(0.9, *reach * (search_near(search, order, count) ? 1.05 : 0.93)));
    free(order);
}

/* The links around a node, or along the way between two. */
void improve_region(Search *search, double *reach, double until)
{
    (void)until;
    const Graph *graph = &search->problem->graph;
    double *near = NEW(double, graph->node_count), *distance = NEW(double, graph->link_count);
    for (int e = 0; e < graph->link_count; e++)
        distance[e] = 0.2 + random_real(&search->random);
    vector_fill(near, INFINITY, graph->node_count);
    for (int centres = 1 + random_below(&search->random, 2); centres > 0; centres--)
        near[random_below(&search->random, graph->node_count)] = 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (int e = 0; e < graph->link_count; e++) {
            double *a = &near[graph->links[e].a], *b = &near[graph->links[e].b],
                   further = lesser(*a, *b) + distance[e];
            if (further < greater(*a, *b)) {
                *(*a < *b ? b : a) = further;
                changed = true;
            }
        }
    }
    for (int e = 0; e < graph->link_count; e++)
        distance[e] = greater(near[graph->links[e].a], near[graph->links[e].b]) + 0.1 * distance[e];
    search_nearest(search, distance, reach);
    free(near);
    free(distance);
}

/*
 * The links on which the best design and the root's solution differ most (after RINS, by Danna and others).
 */
void improve_disagreement(Search *search, double *reach, double until)
{
    (void)until;
    const DesignProblem *problem = search->problem;
    double *distance = NEW(double, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        double difference = 0;
        for (int j = problem->links[e].first; j < problem->links[e].end; j++)
            difference += fabs(search->guide[j] - search->best.counts[j]);
        distance[e] = -(lesser(difference, 1) + 0.15) * random_real(&search->random);
    }
    search_nearest(search, distance, reach);
    free(distance);
}

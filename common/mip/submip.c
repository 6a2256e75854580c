/* Sub-MIPs, for large-neighbourhood search: a small tree that looks for solutions and proves nothing. */
#include "mip/search.h"

#include "base/vector.h"

static const TreeSettings sub_mip_settings = {
    .reliability = 1, .lookahead = 2, .plunge = 0.8, .wide_plunge = 0.8, .pauses = true};

bool mip_solve_sub(MipWorker *worker, const double *lower, const double *upper, double until)
{
    const MipModel *model = worker->model;
    double least = 0;
    for (int j = 0; j < model->width; j++) {
        double high = lesser(upper[j], model->upper.at[j]), low = lesser(lower[j], high);
        tableau_set_bounds(&worker->lp, j, low, high);
        least += model->cost.at[j] * (model->cost.at[j] > 0 ? low : high);
    }
    SearchTree tree = {&sub_mip_settings, node_queue_new(), 0};
    node_queue_push(&tree.queue, tree_node_new(&worker->pool, &worker->lp, least, 1));
    tree_explore(worker, &tree, until);
    bool finished = tree.queue.heap.count == 0;
    worker->search->sub_mips++;
    worker->search->sub_mip_nodes += tree.nodes;
    node_queue_free(&tree.queue);
    return finished;
}

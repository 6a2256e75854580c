/* What a search did, summed over its workers. */
#include "mip/team.h"

#include "base/number.h"
#include "base/vector.h"

MipTotals mip_totals(const MipSolver *solver)
{
    MipTotals totals = {.effort = solver->clock / WORK_A_SECOND};
    for (int i = 0; i < solver->count; i++) {
        totals.nodes += solver->members[i].tree.nodes;
        totals.cuts += solver->members[i].worker.pool.found;
    }
    return totals;
}

void mip_each_context(const MipSolver *solver, void (*visit)(void *total, const void *context), void *total)
{
    for (int i = 0; i < solver->count; i++)
        visit(total, solver->members[i].worker.context);
}

/* `first` and `count` are positions among all plugins. */
static void print_plugins(const MipSolver *solver, const char *kind, int first, int count, FILE *file)
{
    if (count > 0)
        fprintf(file, "%-20s %9s %9s %10s %10s %10s\n", kind, "seconds", "effort", "calls", "successes",
                "cuts");
    for (int p = first; p < first + count; p++) {
        PluginSlot sum = {0};
        for (int i = 0; i < solver->count; i++) {
            const PluginSlot *slot = &solver->members[i].worker.search->plugins.at[p];
            sum.seconds += slot->seconds;
            sum.work += slot->work;
            sum.calls += slot->calls;
            sum.successes += slot->successes;
            sum.cuts += slot->cuts;
        }
        fprintf(file, "  %-18s %9.2f %9.2f %10ld %10ld %10ld\n",
                solver->members[0].worker.search->plugins.at[p].plugin->name, sum.seconds,
                sum.work / WORK_A_SECOND, sum.calls, sum.successes, sum.cuts);
    }
}

static void print_cost(const MipSolver *solver, const char *name, double cost, FILE *file)
{
    fprintf(file, "%-20s %s\n", name,
            isfinite(cost) ? number_brief(cost + solver->options.fixed_cost).text : "none");
}

void mip_print_statistics(const MipSolver *solver, FILE *file)
{
    const MipModel *model = solver->model;
    const MipWorker *first = &solver->members[0].worker;
    const MipSearch *search = first->search;
    MipTotals totals = mip_totals(solver);
    long sub_mips = 0, sub_mip_nodes = 0, strong_branchings = 0, probings = 0;
    double lp_work = 0, strong_work = 0, pool_work = 0;
    for (int i = 0; i < solver->count; i++) {
        const MipWorker *worker = &solver->members[i].worker;
        sub_mips += worker->search->sub_mips;
        sub_mip_nodes += worker->search->sub_mip_nodes;
        strong_branchings += worker->search->strong_branchings;
        probings += worker->search->probings;
        lp_work += worker->lp.work / WORK_A_SECOND;
        strong_work += worker->search->strong_lp.work / WORK_A_SECOND;
        pool_work += worker->pool.work / WORK_A_SECOND;
    }
    fprintf(file, "%-20s %d columns, %d rows, %ld cuts\n", "model", model->width, model->rows.count,
            totals.cuts);
    print_cost(solver, "root bound", lesser(search->root_bound * model->cost_unit, first->incumbent.cost),
               file);
    print_cost(solver, "dual bound", mip_dual_bound(solver), file);
    print_cost(solver, "incumbent", first->incumbent.cost, file);
    fprintf(file, "%-20s %ld processed, %d open, %ld strong branchings, %ld probings\n", "nodes",
            totals.nodes, solver->queue.heap.count, strong_branchings, probings);
    fprintf(file, "%-20s %ld, with %ld nodes\n", "sub-MIPs", sub_mips, sub_mip_nodes);
    fprintf(file, "%-20s %.2f on each of %d workers; root %.2f, last incumbent at %.2f\n", "effort",
            totals.effort, solver->count, search->root.work / WORK_A_SECOND,
            solver->improved_at / WORK_A_SECOND);
    fprintf(file, "%-20s LP %.2f, strong branching %.2f, cut pool %.2f\n", "effort in the tree", lp_work,
            strong_work, pool_work);
    print_plugins(solver, "constraint handler", 0, search->handlers.count, file);
    print_plugins(solver, "separator", search->handlers.count, search->separators.count, file);
    print_plugins(solver, "heuristic", search->handlers.count + search->separators.count,
                  search->heuristics.count, file);
}

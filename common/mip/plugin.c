/* Which plugin runs when, and the accounts behind that. */
#include "mip/search.h"

#include <time.h>

#include "base/vector.h"

/* Counted for every round of a heuristic, so that even an idle one uses up the allowance. */
#define ROUND_WORK 1e4

/* The part of their shares that separators get below the root. */
#define NODE_SHARE 0.15

/* Calls that a success rate looks back on. */
enum { SUCCESS_MEMORY = 30 };

typedef LIST(PluginSlot) SlotList;

static void add_slot(SlotList *slots, const Plugin *plugin)
{
    PUSH(*slots, (PluginSlot){.plugin = plugin, .state = memory_new(1, plugin->state_size)});
}

void plugins_make(MipWorker *worker)
{
    const MipApplication *application = worker->application;
    MipSearch *search = worker->search;
    SlotList slots = {0};
    int handlers = 0, separators = 0, heuristics = 0;
    RESERVE(slots, 1);
    for (; application->handlers && application->handlers[handlers]; handlers++)
        add_slot(&slots, &application->handlers[handlers]->plugin);
    for (; application->separators && application->separators[separators]; separators++)
        add_slot(&slots, &application->separators[separators]->plugin);
    for (; application->heuristics && application->heuristics[heuristics]; heuristics++)
        add_slot(&slots, &application->heuristics[heuristics]->plugin);
    search->plugins = (PluginSlots){slots.at, slots.count};
    search->handlers = (PluginSlots){slots.at, handlers};
    search->separators = (PluginSlots){slots.at + handlers, separators};
    search->heuristics = (PluginSlots){slots.at + handlers + separators, heuristics};
}

void plugins_free(MipWorker *worker)
{
    PluginSlots plugins = worker->search->plugins;
    for (int i = 0; i < plugins.count; i++) {
        if (plugins.at[i].plugin->release)
            plugins.at[i].plugin->release(plugins.at[i].state);
        free(plugins.at[i].state);
    }
    free(plugins.at);
}

static bool applies(const MipWorker *worker, const PluginSlot *slot)
{
    return !slot->plugin->applies || slot->plugin->applies(worker);
}

/* Processor time, for the statistics alone. */
static double thread_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* One call of a plugin. Calls nest where a heuristic solves a sub-MIP. */
typedef struct {
    PluginSlot *slot, *outer;
    double work, seconds;
    bool at_root;
} PluginCall;

static PluginCall begin_call(MipWorker *worker, PluginSlot *slot)
{
    PluginCall call = {slot, worker->search->running, mip_work(worker), thread_seconds(), worker->at_root};
    worker->search->running = slot;
    return call;
}

static void end_call(MipWorker *worker, PluginCall call, bool success)
{
    PluginSlot *slot = call.slot;
    double work = mip_work(worker) - call.work;
    worker->search->running = call.outer;
    slot->seconds += thread_seconds() - call.seconds;
    slot->work += work;
    slot->calls++;
    slot->successes += success;
    slot->root_work += call.at_root ? work : 0;
    slot->success_rate += (success - slot->success_rate) / lesser((double)slot->calls, SUCCESS_MEMORY);
}

static void separate_with(MipWorker *worker, PluginSlot *slot, void (*separate)(MipWorker *, void *))
{
    int known = worker->violated;
    PluginCall call = begin_call(worker, slot);
    separate(worker, slot->state);
    end_call(worker, call, worker->violated > known);
}

int run_handler_separation(MipWorker *worker)
{
    PluginSlots handlers = worker->search->handlers;
    worker->violated = 0;
    for (int h = 0; h < handlers.count; h++)
        if (worker->application->handlers[h]->separate && applies(worker, &handlers.at[h]))
            separate_with(worker, &handlers.at[h], worker->application->handlers[h]->separate);
    return worker->violated;
}

CheckResult run_checks(MipWorker *worker, int *objector)
{
    PluginSlots handlers = worker->search->handlers;
    worker->violated = 0;
    for (int h = 0; h < handlers.count; h++) {
        if (!worker->application->handlers[h]->check || !applies(worker, &handlers.at[h]))
            continue;
        PluginCall call = begin_call(worker, &handlers.at[h]);
        CheckResult result = worker->application->handlers[h]->check(worker, handlers.at[h].state);
        end_call(worker, call, worker->violated > 0);
        *objector = h;
        if (result != CHECK_FEASIBLE)
            return result;
    }
    return CHECK_FEASIBLE;
}

/* Each binding cut gives the bound its dual value times its right-hand side. */
static void give_credit(MipWorker *worker)
{
    const Tableau *lp = &worker->lp;
    PluginSlots plugins = worker->search->plugins;
    double *given = NEW(double, plugins.count + 1), weight = worker->at_root ? 0.3 : 0.02;
    for (int j = 0; j < lp->active; j++)
        if (lp->nonbasic[j].row)
            given[lp->nonbasic[j].row->origin] += fabs(lp->slope[j] * lp->nonbasic[j].lower);
    double total = vector_sum(given, plugins.count + 1);
    for (int i = 0; i < plugins.count && total > 0; i++)
        plugins.at[i].credit += weight * (given[i + 1] / total - plugins.at[i].credit);
    free(given);
}

static bool is_due(const MipWorker *worker, const Separator *separator, const PluginSlot *slot, bool stalling)
{
    if (separator->is_needed && separator->is_needed(worker))
        return worker->violated == 0 || worker->at_root;
    double yield = 0.1 + slot->success_rate, root_work = worker->search->root.work;
    if (worker->at_root)
        return worker->violated == 0 || slot->root_work <= (stalling ? 2 : 1) *
                                                               (separator->root_share + slot->credit) *
                                                               yield * root_work;
    return slot->work - slot->root_work <
           (separator->share + slot->credit) * yield * NODE_SHARE * (mip_work(worker) - root_work);
}

int run_separators(MipWorker *worker, bool stalling)
{
    PluginSlots separators = worker->search->separators;
    worker->violated = 0;
    give_credit(worker);
    for (int s = 0; s < separators.count && !deadline_passed(worker->deadline); s++) {
        const Separator *separator = worker->application->separators[s];
        if (applies(worker, &separators.at[s]) && is_due(worker, separator, &separators.at[s], stalling))
            separate_with(worker, &separators.at[s], separator->separate);
    }
    return worker->violated;
}

/* The one that has had least work for what it has brought, or -1. */
static int next_heuristic(const MipWorker *worker)
{
    PluginSlots heuristics = worker->search->heuristics;
    int next = -1;
    double least = INFINITY;
    for (int h = 0; h < heuristics.count; h++) {
        const PluginSlot *slot = &heuristics.at[h];
        double used =
            slot->work / (worker->application->heuristics[h]->weight * sqrt(1.0 + (double)slot->successes));
        if (used < least && applies(worker, slot)) {
            least = used;
            next = h;
        }
    }
    return next;
}

void run_heuristics(MipWorker *worker, double until)
{
    while (mip_may_continue(worker, until) && worker->dual_bound < worker->cutoff) {
        int next = next_heuristic(worker);
        if (next < 0)
            return;
        PluginSlot *slot = &worker->search->heuristics.at[next];
        double cost = worker->incumbent.cost;
        worker->at_root = false;
        PluginCall call = begin_call(worker, slot);
        worker->application->heuristics[next]->run(worker, slot->state, until);
        worker->work += ROUND_WORK;
        end_call(worker, call, worker->incumbent.cost < cost && cost < INFINITY);
    }
}

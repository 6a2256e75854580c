#include "design/worker.h"

#include "base/vector.h"
#include "design/heuristics.h"
#include "design/node_sets.h"
#include "design/plugins.h"

void design_capacities(const DesignProblem *problem, const double *counts, double *capacity)
{
    for (int e = 0; e < problem->graph.link_count; e++)
        capacity[e] = offers_capacity(problem, e, counts);
}

static Oracle *make_oracle(DesignWorker *worker, const FailureStates *states, const bool *usable)
{
    const DesignProblem *problem = worker->problem;
    const DesignRules *rules = &problem->rules;
    return oracle_new(&(OracleSetup){.demands = &problem->demands,
                                     .series = problem->series,
                                     .states = states,
                                     .usable = usable,
                                     .one_routing = problem->one_routing,
                                     .unsplittable = rules->unsplittable,
                                     .order = rules->separation == SEPARATION_RECENT ? SCENARIOS_RECENT
                                              : rules->order == ORDER_SIZE           ? SCENARIOS_BY_SIZE
                                                                                     : SCENARIOS_RANDOM,
                                     .resume = rules->separation == SEPARATION_CONTINUE,
                                     .seed = random_bits(&worker->mip->random),
                                     .deadline = worker->mip->deadline});
}

static void *create(MipWorker *mip, const void *argument)
{
    const DesignShared *shared = argument;
    const DesignProblem *problem = shared->master->problem;
    int links = problem->graph.link_count, offers = problem->offers.count;
    DesignWorker *worker = NEW(DesignWorker, 1);
    *worker = (DesignWorker){.mip = mip,
                             .problem = problem,
                             .master = shared->master,
                             .cut_states = shared->cut_states,
                             .incumbent = design_new(problem),
                             .exchanges_links = suits_link_exchange(problem),
                             .counts = NEW(double, offers),
                             .capacity = NEW(double, links),
                             .loads = NEW(double, links),
                             .open = NEW(double, links),
                             .normal_state = {problem->states.at, 1, 1}};
    worker->oracle = make_oracle(worker, &problem->states, shared->usable);
    if (shared->master->first_load >= 0)
        worker->load_oracle = make_oracle(worker, &worker->normal_state, shared->usable);
    return worker;
}

static void destroy(void *context)
{
    DesignWorker *worker = context;
    oracle_free(worker->oracle);
    if (worker->load_oracle)
        oracle_free(worker->load_oracle);
    design_free(&worker->incumbent);
    node_sets_free(worker->node_sets);
    for (int i = 0; i < worker->metrics.count; i++)
        free(worker->metrics.at[i].links.at);
    void *arrays[] = {worker->counts,
                      worker->capacity,
                      worker->loads,
                      worker->open,
                      worker->metrics.at,
                      worker->refusal.capacity,
                      worker->load_refusal.capacity,
                      worker};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

static void read_solution(MipWorker *mip)
{
    DesignWorker *worker = mip->context;
    const DesignProblem *problem = worker->problem;
    const Master *master = worker->master;
    master_counts(master, mip->x, worker->counts);
    design_capacities(problem, worker->counts, worker->capacity);
    for (int e = 0; e < problem->graph.link_count; e++) {
        const LinkOffers *link = &problem->links[e];
        if (link->installed > 0 || link->first == link->end)
            worker->open[e] = link->installed > 0;
        else
            worker->open[e] = master->open[e] < 0 ? 1 : mip->x[master->open[e]];
        if (master->first_load >= 0)
            worker->loads[e] = mip->x[master->first_load + e] * master->load_unit;
    }
}

void design_adopt(DesignWorker *worker, const Design *design)
{
    if (design->cost >= worker->incumbent.cost)
        return;
    design_copy(worker->problem, &worker->incumbent, design);
    double *x = NEW(double, worker->master->mip.width);
    master_point(worker->master, design, x);
    mip_set_incumbent(worker->mip, design->cost, x);
    free(x);
}

static void share_scenarios(Oracle *to, const Oracle *from)
{
    for (int i = 0; to && i < from->active.matrices.count; i++)
        oracle_activate(to, from->active.matrices.at[i]);
}

static void share(MipWorker *to, const MipWorker *from)
{
    DesignWorker *worker = to->context;
    const DesignWorker *other = design_of(from);
    share_scenarios(worker->oracle, other->oracle);
    share_scenarios(worker->load_oracle, other->load_oracle);
    if (other->incumbent.cost < worker->incumbent.cost)
        design_copy(worker->problem, &worker->incumbent, &other->incumbent);
}

static double work(const void *context)
{
    const DesignWorker *worker = context;
    return oracle_work(worker->oracle) + (worker->load_oracle ? oracle_work(worker->load_oracle) : 0);
}

MipApplication design_application(const DesignShared *shared)
{
    return (MipApplication){.handlers = design_handlers,
                            .separators = design_separators(shared->master->problem->rules.left_out,
                                                            shared->master->routed.count > 0),
                            .heuristics = design_heuristics,
                            .sets_incumbent = true,
                            .create = create,
                            .destroy = destroy,
                            .problem = shared,
                            .read_solution = read_solution,
                            .share = share,
                            .work = work};
}

void design_application_free(MipApplication *application)
{
    free((void *)application->separators);
}

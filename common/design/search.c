#include "design/search.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cuts.h"

enum { KEPT_METRICS = 300, CUTS_A_PASS = 25 };

void search_make(Search *search, const Model *model, uint64_t seed, Deadline deadline)
{
    const DesignProblem *problem = model->problem;
    int links = problem->graph.link_count, offers = problem->offers.count;
    *search = (Search){.problem = problem,
                       .model = model,
                       .deadline = deadline,
                       .random = {seed},
                       .lp = tableau_new(model->width, model->cost.at),
                       .trial = tableau_new(model->width, model->cost.at),
                       .best = {.cost = INFINITY, .counts = NEW(double, offers)},
                       .cutoff = INFINITY,
                       .counts = NEW(double, offers),
                       .capacity = NEW(double, links),
                       .open = NEW(double, links),
                       .guide = NEW(double, offers),
                       .inner = NEW(double, links),
                       .row = NEW(double, model->width),
                       .refused = NEW(double, links),
                       .pseudocosts = NEW(Pseudocost, model->width)};
    search->linking.lengths = NEW(double, problem->graph.lane_count);
    search->linking.centre = NEW(double, offers);
    vector_fill(search->refused, -1, links);
    search->open_first = !problem_is_plain(problem, 0);
    cutpool_make(&search->pool, model);
    carrier_make(&search->carrier, problem, seed, deadline);
    search_enter(search, NULL);
}

void search_free(Search *search)
{
    tableau_free(&search->lp);
    tableau_free(&search->trial);
    cutpool_free(&search->pool);
    carrier_free(&search->carrier);
    proof_free(&search->best.proof);
    free(search->linking.lengths);
    free(search->linking.centre);
    cut_sets_free(search->cut_sets);
    for (int i = 0; i < search->metrics.count; i++)
        free(search->metrics.at[i].links.at);
    void *arrays[] = {search->best.counts, search->counts,     search->capacity, search->open,
                      search->guide,       search->inner,      search->row,      search->refused,
                      search->metrics.at,  search->pseudocosts};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

double search_work(const Search *search)
{
    return search->work + search->lp.work + search->trial.work + search->pool.work +
           carrier_work(&search->carrier);
}

void search_capacities(const Search *search, const double *counts, double *capacity)
{
    for (int e = 0; e < search->problem->graph.link_count; e++)
        capacity[e] = offers_capacity(search->problem, e, counts);
}

static void read_solution(Search *search)
{
    const DesignProblem *problem = search->problem;
    model_counts(search->model, search->lp.x, search->counts);
    search_capacities(search, search->counts, search->capacity);
    for (int e = 0; e < problem->graph.link_count; e++) {
        int open = search->model->open[e];
        if (problem->links[e].installed > 0 || problem->links[e].first == problem->links[e].end)
            search->open[e] = problem->links[e].installed > 0;
        else
            search->open[e] = open < 0 ? 1 : search->lp.x[open];
    }
    search->violated = 0;
    search->work += 30 * search->model->width;
}

TableauStatus search_relax(Search *search)
{
    for (int pass = 1;; pass++) {
        TableauStatus status = tableau_solve(&search->lp, search->cutoff, 0, search->deadline);
        if (status != TABLEAU_OPTIMAL)
            return status;
        /* The longer this takes, the longer rows stay, so that the same ones cannot come and go for ever. */
        cutpool_shed(&search->pool, &search->lp, 1 + pass / 4);
        if (cutpool_feed(&search->pool, &search->lp, CUTS_A_PASS + search->model->width / 16) == 0)
            break;
        if (deadline_passed(search->deadline))
            return TABLEAU_UNFINISHED;
    }
    read_solution(search);
    return TABLEAU_OPTIMAL;
}

void search_take_metrics(Search *search)
{
    Carrier *carrier = &search->carrier;
    for (int i = 0; i < carrier->metrics.count; i++) {
        Metric *metric = &carrier->metrics.at[i];
        cut_metric(search, metric, true);
        if (search->metrics.count < KEPT_METRICS)
            PUSH(search->metrics, (Metric){0});
        Metric *kept = &search->metrics.at[search->next_metric++ % KEPT_METRICS];
        free(kept->links.at);
        *kept = *metric;
    }
    carrier->metrics.count = 0;
}

void search_adopt(Search *search, const Design *design)
{
    const DesignProblem *problem = search->problem;
    if (design->cost >= search->best.cost)
        return;
    search->best.cost = design->cost;
    COPY(search->best.counts, design->counts, problem->offers.count);
    proof_free(&search->best.proof);
    search->best.proof = proof_copy(&design->proof);
    double better = design->cost * (1 - 0.9 * TOLERANCE_OPTIMAL);
    if (problem->granularity > 0)
        better = lesser(better,
                        design->cost * (1 + TOLERANCE_LOAD) - problem->granularity * (1 - TOLERANCE_INTEGER));
    search->cutoff = lesser(search->cutoff, better / search->model->cost_unit);
    search->improved_at = search_work(search);
}

/*
 * Real capacities are tried a hair too large, and then cut to the loads, so that rounding cannot refuse them.
 */
static Verdict ask(Search *search, const double *counts, bool all)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count;
    double *capacity = NEW(double, links);
    search_capacities(search, counts, capacity);
    for (int e = 0; e < links && problem->linear; e++)
        if (problem->links[e].first < problem->links[e].end &&
            (capacity[e] > problem->links[e].installed || problem->links[e].setup == 0))
            capacity[e] += 0.2 * TOLERANCE_OPTIMAL * (capacity[e] - problem->links[e].installed) +
                           10 * TOLERANCE_ROUNDING * problem->total;
    Verdict verdict = search->refusal;
    if (memcmp(capacity, search->refused, (size_t)links * sizeof *capacity) != 0) {
        verdict = carrier_check(&search->carrier, capacity,
                                (Question){.open_first = problem->linear || (all && search->open_first),
                                           .all = all,
                                           .single = true,
                                           .metrics = 1});
        if (verdict == VERDICT_REFUSED || (verdict == VERDICT_UNKNOWN && !problem->one_routing)) {
            COPY(search->refused, capacity, links);
            search->refusal = verdict;
        }
    } else {
        search->carrier.load_known = false;
    }
    free(capacity);
    return verdict;
}

/* Cuts are made for the searcher's present solution, so the design stands in for that meanwhile. */
static void learn_from_refusal(Search *search, const double *counts)
{
    double *solution = search->counts, *x = search->lp.x;
    int violated = search->violated;
    if (counts != solution) {
        search->counts = CLONE(counts, search->problem->offers.count);
        search->lp.x = NEW(double, search->model->width);
        model_columns(search->model, counts, search->lp.x);
    }
    search_take_metrics(search);
    if (counts != solution) {
        free(search->counts);
        free(search->lp.x);
        search->counts = solution;
        search->lp.x = x;
        search->violated = violated;
    }
}

Verdict search_try(Search *search, const double *counts)
{
    const DesignProblem *problem = search->problem;
    Verdict verdict = ask(search, counts, true);
    if (verdict != VERDICT_CARRIED) {
        learn_from_refusal(search, counts);
        return verdict;
    }
    Design design = {INFINITY, NEW(double, problem->offers.count), search->carrier.proof};
    if (offers_cover_loads(problem, search->carrier.load, design.counts))
        design.cost = problem_cost(problem, design.counts);
    search_adopt(search, &design);
    if (!problem->linear) {
        COPY(design.counts, counts, problem->offers.count);
        design.cost = problem_cost(problem, counts);
        search_adopt(search, &design);
    }
    free(design.counts);
    return verdict;
}

Verdict search_try_loads(Search *search)
{
    double *counts = NEW(double, search->problem->offers.count);
    bool covered = offers_cover_loads(search->problem, search->carrier.load, counts);
    Verdict verdict = covered ? search_try(search, counts) : VERDICT_UNKNOWN;
    free(counts);
    return verdict;
}

bool search_carries(Search *search, const double *counts)
{
    double *x = NEW(double, search->model->width);
    model_columns(search->model, counts, x);
    bool refuted = cutpool_refutes(&search->pool, x);
    free(x);
    if (refuted)
        return false;
    Verdict verdict = ask(search, counts, false);
    learn_from_refusal(search, counts);
    return verdict == VERDICT_CARRIED;
}

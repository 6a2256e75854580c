/* The working matrices, and what both kinds of routing share. */
#include "design/carrier.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* A series this short is all working from the start. */
enum { FEW_MATRICES = 12 };

bool carrier_add_working(Carrier *carrier, int matrix)
{
    const Series *series = carrier->problem->series;
    int place = carrier->working.count, states = carrier->problem->states.count;
    if (carrier->working_place[matrix] >= 0)
        return false;
    if (place == carrier->stride) {
        int stride = place + place / 2 + 4;
        double *wider = NEW(double, (size_t)stride *(size_t)series->width);
        for (int k = 0; k < series->width && place; k++)
            COPY(wider + (size_t)k * (size_t)stride, carrier->by_pair + (size_t)k * (size_t)place, place);
        free(carrier->by_pair);
        carrier->by_pair = wider;
        carrier->stride = stride;
    }
    for (int k = 0; k < series->width; k++)
        carrier->by_pair[(size_t)k * (size_t)carrier->stride + (size_t)place] = series_row(series, matrix)[k];
    carrier->working_place[matrix] = place;
    PUSH(carrier->working, matrix);
    for (int state = 0; state < states; state++) {
        PUSH(carrier->cases, place * states + state);
        PUSH(carrier->last, NULL);
    }
    return true;
}

/* The matrices in which some node sends or receives most. */
static void add_node_peaks(Carrier *carrier)
{
    const DesignProblem *problem = carrier->problem;
    int sums = 2 * problem->graph.node_count,
        in = problem->network->link_model == LINKS_UNDIRECTED ? 0 : sums / 2;
    double *sum = NEW(double, sums), *most = NEW(double, sums);
    int *where = NEW(int, sums);
    for (int t = 0; t < problem->series->count; t++) {
        const double *volumes = series_row(problem->series, t);
        CLEAR(sum, sums);
        for (int k = 0; k < problem->demands.count; k++) {
            sum[problem->demands.commodities[k].source] += volumes[k];
            sum[in + problem->demands.commodities[k].target] += volumes[k];
        }
        for (int i = 0; i < sums; i++)
            if (sum[i] > most[i]) {
                most[i] = sum[i];
                where[i] = t;
            }
    }
    for (int i = 0; i < sums; i++)
        if (most[i] > 0)
            carrier_add_working(carrier, where[i]);
    free(sum);
    free(most);
    free(where);
}

void carrier_make(Carrier *carrier, const DesignProblem *problem, uint64_t seed, Deadline deadline)
{
    int lanes = problem->graph.lane_count, count = problem->series->count;
    *carrier = (Carrier){.problem = problem,
                         .deadline = deadline,
                         .load = NEW(double, lanes),
                         .working_place = NEW(int, count),
                         .capacity = NEW(double, lanes),
                         .limit = NEW(double, lanes),
                         .trial = NEW(double, lanes),
                         .recent = NEW(Routes *, RECENT_ROUTES * problem->states.count),
                         .by_size = NEW(int, count),
                         .random = {seed}};
    for (int failed = 0; failed < 2; failed++) {
        carrier->rmps[failed] = rmp_new(failed ? &problem->survivors : &problem->demands);
        carrier->pricers[failed] = pricer_new(failed ? &problem->survivors : &problem->demands);
    }
    carrier->single = problem->rules.unsplittable ? single_new(&problem->demands) : NULL;
    memset(carrier->working_place, -1, (size_t)count * sizeof(int));
    sort_descending(problem->totals, count, carrier->by_size);
    for (int i = 0; i < (count <= FEW_MATRICES ? count : 1); i++)
        carrier_add_working(carrier, carrier->by_size[i]);
    add_node_peaks(carrier);
}

void carrier_forget_answer(Carrier *carrier)
{
    while (carrier->metrics.count)
        free(carrier->metrics.at[--carrier->metrics.count].links.at);
    proof_free(&carrier->proof);
    CLEAR(carrier->load, carrier->problem->graph.lane_count);
    carrier->load_known = true;
    carrier->refused_matrix = carrier->refused_pair = -1;
}

void carrier_free(Carrier *carrier)
{
    carrier_forget_answer(carrier);
    for (int i = 0; i < carrier->last.count; i++)
        routes_keep(&carrier->last.at[i], NULL);
    for (int i = 0; i < RECENT_ROUTES * carrier->problem->states.count; i++)
        routes_keep(&carrier->recent[i], NULL);
    for (int failed = 0; failed < 2; failed++) {
        rmp_free(carrier->rmps[failed]);
        pricer_free(carrier->pricers[failed]);
    }
    single_free(carrier->single);
    void *arrays[] = {carrier->metrics.at, carrier->load,     carrier->working.at, carrier->working_place,
                      carrier->by_pair,    carrier->capacity, carrier->limit,      carrier->trial,
                      carrier->cases.at,   carrier->last.at,  carrier->recent,     carrier->by_size,
                      carrier->binding.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

double carrier_work(const Carrier *carrier)
{
    return carrier->work + rmp_work(carrier->rmps[0]) + rmp_work(carrier->rmps[1]) +
           pricer_work(carrier->pricers[0]) + pricer_work(carrier->pricers[1]);
}

bool carrier_replay(Carrier *carrier, const Routes *routes, int matrix, const double *limit)
{
    carrier->work += 3 * routes->paths.arcs.count + 20 * routes->lane_count;
    if (!routes_fit(routes, series_row(carrier->problem->series, matrix), limit, carrier->trial))
        return false;
    vector_raise(carrier->load, carrier->trial, routes->lane_count);
    return true;
}

void carrier_remember(Carrier *carrier, int state, Routes *routes)
{
    Routes **recent = carrier->recent + state * RECENT_ROUTES;
    int place = 0;
    while (place < RECENT_ROUTES - 1 && recent[place] != routes)
        place++;
    if (recent[place] != routes)
        routes_keep(&recent[place], routes);
    COPY(recent + 1, recent, place);
    recent[0] = routes;
}

Routes *carrier_take_routes(Carrier *carrier, const RestrictedMaster *rmp)
{
    Paths paths = {0};
    rmp_paths(rmp, &paths);
    carrier->work += 60 * paths.arcs.count;
    carrier->solves++;
    return routes_new(&carrier->problem->demands, &paths);
}

void carrier_suggest(Carrier *carrier, Paths *paths)
{
    Routes *routes = routes_new(&carrier->problem->demands, paths);
    carrier_remember(carrier, 0, routes);
    routes_keep(&routes, NULL);
}

double carrier_need(Carrier *carrier, const double *prices, bool all)
{
    const Series *series = carrier->problem->series;
    int count = all ? series->count : carrier->working.count, worst = carrier->working.at[0];
    double need = 0;
    for (int i = 0; i < count; i++) {
        int t = all ? i : carrier->working.at[i];
        double sum = vector_dot(prices, series_row(series, t), series->width);
        if (sum > need) {
            need = sum;
            worst = t;
        }
    }
    carrier->work += 2.0 * count * series->width;
    carrier_add_working(carrier, worst);
    return need;
}

Verdict carrier_check(Carrier *carrier, const double *capacity, Question question)
{
    const DesignProblem *problem = carrier->problem;
    carrier_forget_answer(carrier);
    for (int lane = 0; lane < problem->graph.lane_count; lane++)
        carrier->capacity[lane] = capacity[problem->graph.lane_link[lane]];
    question.single &= problem->rules.unsplittable;
    Verdict verdict = problem->one_routing ? carrier_check_static(carrier, question)
                                           : carrier_check_dynamic(carrier, question);
    if (verdict != VERDICT_CARRIED || !question.all)
        proof_free(&carrier->proof);
    return verdict;
}

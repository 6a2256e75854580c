/*
 * A move takes a matrix to another cluster, or swaps two. The cost is the cost proxy for the heads.
 * Each pair's matrices are sorted once, so a head that loses its peak finds the next one in a few steps.
 */
#include "reduce/anneal.h"

#include "base/pool.h"
#include "base/random.h"
#include "base/sort.h"
#include "base/vector.h"

enum { RUNS = 4, STEPS = 100 };

/* Temperatures, as shares of the cost of the envelope. */
#define HOTTEST 4e-3
#define WARM 5e-4 /* for clusters that are good already */
#define COLDEST 2e-5

/* The share of the cost that is the mean reading, not the greatest: it shows the way across plateaus. */
#define SMOOTHING 0.1

/* What all runs share. */
typedef struct {
    const Series *series;
    const CostProxy *proxy;
    const Limits *limits;
    int count;
    const int *start;
    int *sorted; /* by pair: the matrices, greatest first */
    int *rank;   /* by matrix and pair: its place there */
    int *of[RUNS];
    double cost[RUNS];
} ClusterAnnealing;

typedef struct {
    const ClusterAnnealing *annealing;
    int matrices, pairs, indicators, count;
    int *of, *sizes;
    int *peak;        /* by cluster and pair: the rank of its greatest value */
    double *readings; /* by cluster and indicator */
    double *greatest; /* by indicator */
    Random random;
} AnnealingRun;

static int matrix_at(const AnnealingRun *run, int d, int rank)
{
    return run->annealing->sorted[(size_t)d * (size_t)run->matrices + (size_t)rank];
}

static double value_at(const AnnealingRun *run, int d, int rank)
{
    return rank < run->matrices ? series_row(run->annealing->series, matrix_at(run, d, rank))[d] : 0;
}

static int *peaks_of(const AnnealingRun *run, int k)
{
    return run->peak + (size_t)k * (size_t)run->pairs;
}

static double *readings_of(const AnnealingRun *run, int k)
{
    return run->readings + (size_t)k * (size_t)run->indicators;
}

static const int *ranks_of(const AnnealingRun *run, int t)
{
    return run->annealing->rank + (size_t)t * (size_t)run->pairs;
}

static void set_peak(AnnealingRun *run, int k, int d, int rank)
{
    const Terms *terms = &run->annealing->proxy->readings[d];
    double change = value_at(run, d, rank) - value_at(run, d, peaks_of(run, k)[d]);
    double *readings = readings_of(run, k);
    peaks_of(run, k)[d] = rank;
    for (int i = 0; i < terms->count; i++)
        readings[terms->at[i].index] += change * terms->at[i].value;
}

static void join(AnnealingRun *run, int t, int k)
{
    const int *ranks = ranks_of(run, t), *peaks = peaks_of(run, k);
    run->of[t] = k;
    run->sizes[k]++;
    for (int d = 0; d < run->pairs; d++)
        if (ranks[d] < peaks[d])
            set_peak(run, k, d, ranks[d]);
}

static void move(AnnealingRun *run, int t, int to)
{
    int k = run->of[t];
    const int *ranks = ranks_of(run, t), *peaks = peaks_of(run, k);
    run->sizes[k]--;
    join(run, t, to);
    for (int d = 0; d < run->pairs; d++) {
        if (ranks[d] != peaks[d])
            continue;
        int rank = ranks[d] + 1;
        while (rank < run->matrices && run->of[matrix_at(run, d, rank)] != k)
            rank++;
        set_peak(run, k, d, rank);
    }
}

static double cost(const AnnealingRun *run, double smoothing)
{
    double all = 0;
    CLEAR(run->greatest, run->indicators);
    for (int k = 0; k < run->count; k++) {
        vector_raise(run->greatest, readings_of(run, k), run->indicators);
        all += vector_sum(readings_of(run, k), run->indicators);
    }
    return vector_sum(run->greatest, run->indicators) + smoothing * all / run->count;
}

/* Half the time one that sets a peak, since no other can lower a head. */
static int draw_matrix(AnnealingRun *run)
{
    if (random_bits(&run->random) & 1 || !run->pairs)
        return random_below(&run->random, run->matrices);
    int d = random_below(&run->random, run->pairs);
    return matrix_at(run, d, peaks_of(run, random_below(&run->random, run->count))[d]);
}

/* What a move changes in one cluster, so that it can be taken back. */
typedef struct {
    int *peaks;
    double *readings;
} SavedCluster;

static void save(const AnnealingRun *run, int k, SavedCluster saved)
{
    COPY(saved.peaks, peaks_of(run, k), run->pairs);
    COPY(saved.readings, readings_of(run, k), run->indicators);
}

static void restore(AnnealingRun *run, int k, SavedCluster saved, int t)
{
    COPY(peaks_of(run, k), saved.peaks, run->pairs);
    COPY(readings_of(run, k), saved.readings, run->indicators);
    if (t >= 0) {
        run->sizes[run->of[t]]--;
        run->sizes[run->of[t] = k]++;
    }
}

static void try_moves(AnnealingRun *run, int moves, double temperature, double smoothing)
{
    SavedCluster first = {NEW(int, run->pairs), NEW(double, run->indicators)};
    SavedCluster second = {NEW(int, run->pairs), NEW(double, run->indicators)};
    double now = cost(run, smoothing);
    for (int i = 0; i < moves && (i % 256 || !deadline_passed(run->annealing->limits->deadline)); i++) {
        int t = draw_matrix(run), from = run->of[t];
        int other = run->sizes[from] == 1 || i % 8 == 0 ? draw_matrix(run) : -1;
        int to = other >= 0 ? run->of[other] : random_below(&run->random, run->count);
        if (to == from)
            continue;
        save(run, from, first);
        save(run, to, second);
        move(run, t, to);
        if (other >= 0)
            move(run, other, from);
        double after = cost(run, smoothing);
        if (after <= now - temperature * log(1 - random_real(&run->random))) {
            now = after;
        } else {
            restore(run, from, first, t);
            restore(run, to, second, other);
        }
    }
    void *arrays[] = {first.peaks, first.readings, second.peaks, second.readings};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

/* Enough for every matrix to try every cluster many times, within a fixed amount of work. */
static int moves_a_step(const AnnealingRun *run)
{
    double wanted = 1.0 * run->matrices * run->count, work = run->pairs + 0.25 * run->count * run->indicators;
    return (int)lesser(greater(wanted, 50), 50 + 1e6 / work);
}

/* Those given, or else stretches of the series. The caller frees them. */
static int *first_clusters(const ClusterAnnealing *annealing)
{
    int matrices = annealing->series->count, *of = NEW(int, matrices);
    for (int t = 0; t < matrices; t++)
        of[t] = annealing->start ? annealing->start[t] : (int)((long long)t * annealing->count / matrices);
    return of;
}

static void anneal(void *context, int number, int worker)
{
    (void)worker;
    ClusterAnnealing *annealing = context;
    int count = annealing->count, matrices = annealing->series->count, pairs = annealing->series->width;
    size_t clusters = (size_t)count;
    AnnealingRun run = {.annealing = annealing,
                        .matrices = matrices,
                        .pairs = pairs,
                        .indicators = annealing->proxy->count,
                        .count = count,
                        .of = first_clusters(annealing),
                        .sizes = NEW(int, count),
                        .peak = NEW(int, clusters *(size_t)pairs),
                        .readings = NEW(double, clusters *(size_t)annealing->proxy->count),
                        .greatest = NEW(double, annealing->proxy->count),
                        .random = {annealing->limits->seed * RUNS + (uint64_t)number}};
    for (size_t i = 0; i < clusters * (size_t)pairs; i++)
        run.peak[i] = matrices;
    for (int t = 0; t < matrices; t++)
        join(&run, t, run.of[t]);
    double scale = cost(&run, 0), hottest = annealing->start ? WARM : HOTTEST;
    for (int step = 0, steps = annealing->start ? STEPS / 4 : STEPS; step < steps; step++) {
        double done = step / (steps - 1.0);
        try_moves(&run, moves_a_step(&run), scale * hottest * pow(COLDEST / hottest, done),
                  annealing->start ? 0 : SMOOTHING * (1 - done));
    }
    annealing->of[number] = run.of;
    annealing->cost[number] = cost(&run, 0);
    free(run.sizes);
    free(run.peak);
    free(run.readings);
    free(run.greatest);
}

static void sort_pair(void *context, int d, int worker)
{
    (void)worker;
    ClusterAnnealing *annealing = context;
    const Series *series = annealing->series;
    if (deadline_passed(annealing->limits->deadline))
        return;
    double *values = NEW(double, series->count);
    int *sorted = annealing->sorted + (size_t)d * (size_t)series->count;
    for (int t = 0; t < series->count; t++)
        values[t] = series_row(series, t)[d];
    sort_descending(values, series->count, sorted);
    for (int rank = 0; rank < series->count; rank++)
        annealing->rank[(size_t)sorted[rank] * (size_t)series->width + (size_t)d] = rank;
    free(values);
}

Clusters anneal_clusters(const Series *series, int count, const int *start, const CostProxy *proxy,
                         const Limits *limits)
{
    if (count == 1)
        return (Clusters){1, NEW(int, series->count)};
    size_t cells = (size_t)series->count * (size_t)series->width;
    ClusterAnnealing annealing = {
        series, proxy, limits, count, start, .sorted = NEW(int, cells), .rank = NEW(int, cells)};
    Pool *pool = pool_new(limits->threads);
    pool_for(pool, series->width, sort_pair, &annealing);
    bool sorted = !deadline_passed(limits->deadline);
    if (sorted)
        pool_for(pool, RUNS, anneal, &annealing);
    pool_free(pool);
    free(annealing.sorted);
    free(annealing.rank);
    if (!sorted)
        return (Clusters){count, first_clusters(&annealing)};
    int order[RUNS];
    sort_ascending(annealing.cost, RUNS, order);
    for (int i = 1; i < RUNS; i++)
        free(annealing.of[order[i]]);
    return (Clusters){count, annealing.of[order[0]]};
}

/* Lloyd's k-means, started by k-means++ (Arthur and Vassilvitskii). */
#include "reduce/cluster.h"

#include "base/pool.h"
#include "base/random.h"
#include "base/vector.h"

enum { MOST_ROUNDS = 300, BLOCK = 256 };

typedef struct {
    const Series *series;
    Series centres;
    int first, count; /* the centres to look at */
    int *of;
    double *distance; /* by matrix: squared, to the nearest centre */
    Deadline deadline;
} Means;

static void assign_block(void *context, int block, int worker)
{
    (void)worker;
    Means *means = context;
    int width = means->series->width;
    double *difference = NEW(double, width);
    for (int t = block * BLOCK; t < (block + 1) * BLOCK && t < means->series->count; t++)
        for (int k = means->first; k < means->first + means->count; k++) {
            COPY(difference, series_row(means->series, t), width);
            vector_add(difference, -1, series_row(&means->centres, k), width);
            double distance = vector_dot(difference, difference, width);
            if (k == 0 || distance < means->distance[t]) {
                means->distance[t] = distance;
                means->of[t] = k;
            }
        }
    free(difference);
}

static void assign(Means *means, Pool *pool, int first, int count)
{
    means->first = first;
    means->count = count;
    pool_for(pool, (means->series->count + BLOCK - 1) / BLOCK, assign_block, means);
}

/* Each new centre is a matrix, drawn in proportion to its squared distance from the earlier ones. */
static bool seed_centres(Means *means, Pool *pool, Random random)
{
    const Series *series = means->series;
    vector_fill(means->distance, 1, series->count);
    for (int k = 0; k < means->centres.count; k++) {
        if (deadline_passed(means->deadline))
            return false;
        double left = random_real(&random) * vector_sum(means->distance, series->count);
        int t = 0;
        while (t < series->count - 1 && (left -= means->distance[t]) >= 0)
            t++;
        COPY(series_row(&means->centres, k), series_row(series, t), series->width);
        assign(means, pool, k, 1);
    }
    return true;
}

/* An empty cluster takes the matrix that is farthest from its centre, of those that are not alone. */
static void fill_empty(Means *means)
{
    int *sizes = cluster_sizes((Clusters){means->centres.count, means->of}, means->series);
    for (int k = 0; k < means->centres.count; k++) {
        int far = -1;
        for (int t = 0; t < means->series->count && !sizes[k]; t++)
            if (sizes[means->of[t]] > 1 && (far < 0 || means->distance[t] > means->distance[far]))
                far = t;
        if (far >= 0) {
            sizes[means->of[far]]--;
            means->of[far] = k;
        }
    }
    free(sizes);
}

bool cluster_by_kmeans(const Series *series, int count, const Limits *limits, int *of)
{
    Means means = {.series = series,
                   .centres = series_new(count, series->width),
                   .of = of,
                   .distance = NEW(double, series->count),
                   .deadline = limits->deadline};
    Pool *pool = pool_new(limits->threads);
    int *before = NEW(int, series->count);
    bool seeded = seed_centres(&means, pool, (Random){limits->seed});
    for (int round = 0; seeded; round++) {
        fill_empty(&means);
        if (!memcmp(before, of, (size_t)series->count * sizeof *of) || round == MOST_ROUNDS ||
            deadline_passed(limits->deadline))
            break;
        COPY(before, of, series->count);
        series_free(&means.centres);
        means.centres = cluster_centroids((Clusters){count, of}, series);
        assign(&means, pool, 0, count);
    }
    pool_free(pool);
    series_free(&means.centres);
    free(means.distance);
    free(before);
    return seeded;
}

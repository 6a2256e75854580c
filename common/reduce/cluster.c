#include "reduce/cluster.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

const char *const cluster_method_names[] = {"critac", "kmeans|k-means", NULL};

static bool (*const methods[])(const Series *, int, const Limits *, int *) = {
    [CLUSTER_CRITAC] = cluster_by_critac,
    [CLUSTER_KMEANS] = cluster_by_kmeans,
};

bool clusters_find(const Series *series, int count, ClusterMethod method, const Limits *limits,
                   Clusters *clusters, Error *error)
{
    *clusters = (Clusters){0, NEW(int, series->count)};
    if (count > series->count)
        return fail(error, "cannot make %d clusters of %d %s", count, series->count,
                    plural(series->count, "matrix", "matrices"));
    if (count > 1 && !methods[method](series, count, limits, clusters->of))
        return fail_with(error, STATUS_STOPPED, "stopped before the clusters were found");
    int *number = NEW(int, series->count);
    for (int t = 0; t < series->count; t++) {
        if (!number[clusters->of[t]])
            number[clusters->of[t]] = ++clusters->count;
        clusters->of[t] = number[clusters->of[t]] - 1;
    }
    free(number);
    return true;
}

bool clusters_read(const Series *series, Clusters *clusters, Error *error)
{
    *clusters = (Clusters){0, NEW(int, series->count)};
    for (int t = 0; t < series->count; t++)
        if (series->clusters[t] == NO_CLUSTER)
            return fail(error, "matrix %d (%s) is in no cluster: give -k, or run tm-cluster first", t + 1,
                        series->labels[t]);
    double *numbers = NEW(double, series->count);
    int *order = NEW(int, series->count);
    for (int t = 0; t < series->count; t++)
        numbers[t] = series->clusters[t];
    sort_ascending(numbers, series->count, order);
    for (int i = 0; i < series->count; i++) {
        clusters->count += i == 0 || numbers[order[i]] != numbers[order[i - 1]];
        clusters->of[order[i]] = clusters->count - 1;
    }
    free(numbers);
    free(order);
    return true;
}

int *cluster_sizes(Clusters clusters, const Series *series)
{
    int *sizes = NEW(int, clusters.count);
    for (int t = 0; t < series->count; t++)
        sizes[clusters.of[t]]++;
    return sizes;
}

Series cluster_members(Clusters clusters, const Series *series, int cluster)
{
    Ints positions = {0};
    for (int t = 0; t < series->count; t++)
        if (clusters.of[t] == cluster)
            PUSH(positions, t);
    Series members = series_pick(series, positions.at, positions.count);
    free(positions.at);
    return members;
}

Series cluster_heads(Clusters clusters, const Series *series)
{
    Series heads = series_new(clusters.count, series->width);
    for (int t = 0; t < series->count; t++)
        vector_raise(series_row(&heads, clusters.of[t]), series_row(series, t), series->width);
    return heads;
}

Series cluster_centroids(Clusters clusters, const Series *series)
{
    Series centroids = series_new(clusters.count, series->width);
    int *sizes = cluster_sizes(clusters, series);
    for (int t = 0; t < series->count; t++)
        vector_add(series_row(&centroids, clusters.of[t]), 1, series_row(series, t), series->width);
    for (int k = 0; k < clusters.count; k++)
        for (int d = 0; d < series->width; d++)
            series_row(&centroids, k)[d] /= sizes[k];
    free(sizes);
    return centroids;
}

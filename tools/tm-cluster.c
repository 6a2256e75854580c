/* tm-cluster: puts the matrices into K clusters. */
#include "base/message.h"
#include "reduce/cluster.h"
#include "stream/stream.h"

enum { SIZES_SHOWN = 40 };

typedef struct {
    int count, method;
    bool heads, centroids;
} Settings;

static bool mark_members(Stream *stream, Series *series, Clusters clusters, Error *error)
{
    Store matrices = {0};
    for (int t = 0; t < series->count; t++)
        series->clusters[t] = clusters.of[t] + 1;
    bool ok = series_save(series, &matrices, error);
    if (ok)
        stream_replace(stream, &matrices);
    store_free(&matrices);
    return ok;
}

static bool keep_one_each(Stream *stream, const Series *series, Clusters clusters, bool heads, Error *error)
{
    Series set = (heads ? cluster_heads : cluster_centroids)(clusters, series);
    for (int k = 0; k < set.count; k++) {
        free(set.labels[k]);
        set.labels[k] = text_format("%s-%d", heads ? "head" : "centroid", k + 1);
        set.clusters[k] = k + 1;
    }
    Claim above = {RELATION_UPPER, DOMINATION_ENTRYWISE, 0}, below = {RELATION_LOWER, DOMINATION_STATIC, 0};
    bool ok = stream_reduce(stream, &set, heads ? above : below, error);
    series_free(&set);
    return ok;
}

static void report(const Series *series, Clusters clusters)
{
    int *sizes = cluster_sizes(clusters, series);
    Buffer list = {0};
    for (int k = 0; k < clusters.count && k < SIZES_SHOWN; k++)
        buffer_format(&list, " %d", sizes[k]);
    summary("%d %s in %d %s of%s%s", series->count, plural(series->count, "matrix", "matrices"),
            clusters.count, plural(clusters.count, "cluster", "clusters"), list.bytes,
            clusters.count > SIZES_SHOWN ? " ..." : "");
    free(list.bytes);
    free(sizes);
}

static void cluster(const Tool *tool, const Settings *settings, Stream *stream, Series *series, Error *error)
{
    Limits limits = tool_limits(tool);
    Clusters clusters;
    bool ok = settings->count ? clusters_find(series, settings->count, (ClusterMethod)settings->method,
                                              &limits, &clusters, error)
                              : clusters_read(series, &clusters, error);
    if (ok && (settings->heads || settings->centroids))
        ok = keep_one_each(stream, series, clusters, settings->heads, error);
    else if (ok)
        ok = mark_members(stream, series, clusters, error);
    if (ok && stream_write(stream, tool, error))
        report(series, clusters);
    free(clusters.of);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    Series series = {0};
    tool_no_effect(tool, "--gap", "here");
    if (!settings->count)
        tool_no_effect(tool, "--method", "without -k");
    if (!settings->count || settings->method != CLUSTER_KMEANS)
        tool_no_effect(tool, "--seed", "without -k and --method kmeans");
    if ((!settings->heads || !settings->centroids || fail(error, "give --heads or --centroids, not both")) &&
        (settings->count || settings->heads || settings->centroids ||
         fail(error, "give -k, the number of clusters (see --help)")) &&
        stream_read(&stream, tool, error) && stream_load(&stream, &series, error))
        cluster(tool, settings, &stream, &series, error);
    series_free(&series);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Option options[] = {
        {"-k", "K", "clusters to make; --heads and --centroids can use the stream's own",
         .integer = &settings.count, .least = 1},
        {"--method", NULL, "merge where the peaks grow least, or go by distance", .choice = &settings.method,
         .choices = cluster_method_names},
        {"--heads", NULL, "write each cluster's peaks: an upper set", .flag = &settings.heads},
        {"--centroids", NULL, "write each cluster's mean: a lower set", .flag = &settings.centroids},
        {0},
    };
    Tool tool = {
        .name = "tm-cluster",
        .about =
            "Puts the matrices into exactly K clusters. Fills in their CLUSTER field, or writes one matrix\n"
            "for each cluster.\n",
        .example = "  tm-gen --nodes 6 | tm-cluster -k 4 --plain | grep ^matrix | cut -f 2,3\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
        .exhaustive = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}

/* tm-aggregate: joins nodes or directions, and cuts off small demands. */
#include "base/message.h"
#include "series/aggregate.h"

typedef struct {
    Texts merges;
    bool undirected;
    double cutoff;
} Settings;

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    const Network *network = &stream.network;
    bool ok = settings->merges.count || settings->undirected || settings->cutoff >= 0 ||
              fail(error, "nothing to do: give --merge, --undirected or --cutoff (see --help)");
    ok = ok && stream_read(&stream, tool, error);
    int nodes = network->nodes.count, pairs = network->pairs.count;
    if (ok && aggregate_pairs(&stream, &settings->merges, settings->undirected, error) &&
        (settings->cutoff <= 0 || aggregate_cut_off(&stream, settings->cutoff, error)) &&
        stream_write(&stream, tool, error))
        summary("%d %s; nodes %d to %d, pairs %d to %d", stream.matrices.count,
                plural(stream.matrices.count, "matrix", "matrices"), nodes, network->nodes.count, pairs,
                network->pairs.count);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.cutoff = -1};
    Option options[] = {
        {"--merge", "OLD=NEW", "give node OLD's traffic and links to NEW; may be repeated",
         .list = &settings.merges},
        {"--undirected", NULL, "add up the two directions of each pair", .flag = &settings.undirected},
        {"--cutoff", "V", "last, set every value below V to zero", .real = &settings.cutoff},
        {0},
    };
    Tool tool = {
        .name = "tm-aggregate",
        .about = "Joins nodes or directions of a stream, and cuts off small demands.\n",
        .example = "  tm-gen --nodes 6 | tm-aggregate --merge n2=n1 --undirected | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    texts_free(&settings.merges);
    return tool_finish(&tool, &error);
}

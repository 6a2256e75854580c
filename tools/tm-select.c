/* tm-select: keeps a range of the matrices, or drops outliers and spikes. */
#include "base/message.h"
#include "series/select.h"

static void run(const Tool *tool, Selection selection, Error *error)
{
    Stream stream = {0};
    bool ok = stream_read(&stream, tool, error);
    int count = stream.matrices.count;
    if (ok && select_matrices(&stream, selection, error) && stream_write(&stream, tool, error))
        summary("kept %d of %d %s", stream.matrices.count, count, plural(count, "matrix", "matrices"));
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Selection selection = {0};
    Option options[] = {
        {"--from", "T", "keep the matrices from this time, label or position on", .text = &selection.from},
        {"--to", "T", "keep those up to and including it; a date includes its whole day",
         .text = &selection.to},
        {"--drop-outliers", "FACTOR", "drop a matrix whose total is more than FACTOR times the median",
         .real = &selection.outlier_factor, .least = 1},
        {"--drop-spikes", NULL, "drop the spikes and dips that a counter leaves beside a gap",
         .flag = &selection.drop_spikes},
        {0},
    };
    Tool tool = {
        .name = "tm-select",
        .about = "Keeps a range of the matrices of a stream, or drops its outliers and spikes.\n",
        .example = "  tm-gen --nodes 6 | tm-select --from 2024-01-02 --to 2024-01-03 | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, selection, &error);
    return tool_finish(&tool, &error);
}

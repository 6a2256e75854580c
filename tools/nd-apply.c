/* nd-apply: the network as it is once a plan has been carried out. */
#include "base/message.h"
#include "years/apply.h"

static void run(const Tool *tool, Error *error)
{
    Stream stream = {0};
    Applied applied;
    if (stream_read(&stream, tool, error) && apply_plan(&stream, &applied, error) &&
        stream_write(&stream, tool, error))
        summary("installed capacity on %d %s, and changed the metrics of %d", applied.enlarged,
                plural(applied.enlarged, "link", "links"), applied.metrics_changed);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Tool tool = {
        .name = "nd-apply",
        .about = "Turns a plan's purchases into installed capacity, and its metrics into today's.\n"
                 "Writes the stream without the plan, so that the next design builds on it.\n",
        .example =
            "  nd-branchcut week.tms | nd-apply | tm-grow --years 1 --rate 0.3 | nd-branchcut | tm-info\n",
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &error);
    return tool_finish(&tool, &error);
}

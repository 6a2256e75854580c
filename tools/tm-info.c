/* tm-info: what a stream holds, in words. */
#include <limits.h>

#include "base/message.h"
#include "series/describe.h"

enum { LISTED = 20 };

static void run(const Tool *tool, bool all, Error *error)
{
    Stream stream = {0};
    Survey survey = {0};
    int most = all ? INT_MAX : LISTED;
    if (stream_read(&stream, tool, error) && survey_stream(&survey, &stream, error) &&
        describe_series(&stream, &survey, most, error)) {
        describe_plan(&stream, &survey, most);
        if (tool_flush(error))
            summary("%d %s, %d %s, %d %s", survey.count, plural(survey.count, "matrix", "matrices"),
                    survey.gaps.count, plural(survey.gaps.count, "gap", "gaps"), survey.outliers.count,
                    plural(survey.outliers.count, "outlier", "outliers"));
    }
    survey_free(&survey);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    bool all = false;
    Option options[] = {
        {"--all", NULL, "list every gap, spike, outlier, cluster and link of a plan, not just 20",
         .flag = &all},
        {0},
    };
    Tool tool = {
        .name = "tm-info",
        .about = "Describes a stream: its size, span, gaps, spikes, outliers, busiest hour, steps, guarantee "
                 "and plan.\n",
        .example = "  tm-gen --nodes 6 | tm-info\n",
        .options = options,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, all, &error);
    return tool_finish(&tool, &error);
}

/* tm-etd: what a lower set lacks to dominate an upper set. */
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "reduce/excess.h"
#include "stream/stream.h"

typedef struct {
    const char *lower;
    int routing;
    bool match;
} Settings;

static bool check_sets(const Settings *settings, const Stream *upper, const Stream *lower, Error *error)
{
    if (upper->claim.relation == RELATION_LOWER || lower->claim.relation == RELATION_UPPER)
        return fail(error, "the input must be the upper set and --lower the lower one, but %s",
                    upper->claim.relation == RELATION_LOWER ? "the input is a lower set"
                                                            : "that file is an upper set");
    if (upper->matrices.count != lower->matrices.count)
        return fail(error, "the sets disagree in size: the upper has %d %s, and %s has %d (use the same -k)",
                    upper->matrices.count, plural(upper->matrices.count, "matrix", "matrices"),
                    settings->lower, lower->matrices.count);
    if (settings->routing == ROUTING_STATIC)
        note("under static routing the cost of the excess only estimates the gap; upper cost minus lower "
             "bound "
             "is a proof");
    return true;
}

static double largest_total(const Series *series)
{
    double largest = 0;
    for (int k = 0; k < series->count; k++)
        largest = greater(largest, vector_sum(series_row(series, k), series->width));
    return largest;
}

static void subtract(const Tool *tool, const Settings *settings, Stream *stream, const Stream *other,
                     const Series *upper, const Series *lower, Error *error)
{
    Limits limits = tool_limits(tool);
    Routing routing = (Routing)settings->routing;
    Series excess = excess_set(&stream->network, upper, lower, routing, settings->match, &limits);
    if (deadline_passed(limits.deadline))
        warning("stopped early: the excess holds, but more time could make it smaller");
    Claim own = {RELATION_EXCESS, domination_for((RoutingModel){.routing = routing}), 0};
    if (stream_reduce(stream, &excess, claim_chain(own, other->claim), error)) {
        stream->claim.relation = RELATION_EXCESS;
        stream_forget_peaks(stream);
        if (stream_write(stream, tool, error))
            summary("%d excess %s; the largest sums to %s, and the largest upper one to %s", excess.count,
                    plural(excess.count, "matrix", "matrices"), number_brief(largest_total(&excess)).text,
                    number_brief(largest_total(upper)).text);
    }
    series_free(&excess);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0}, other = {0};
    Series upper = {0}, lower = {0};
    tool_no_effect(tool, "--gap", "here");
    tool_no_effect(tool, "--seed", "here");
    if ((settings->lower || fail(error, "give --lower, the file with the lower set (see --help)")) &&
        stream_read(&stream, tool, error) && stream_read_file(&other, settings->lower, error) &&
        stream_align(&stream, &other, settings->lower, &upper, &lower, error) &&
        check_sets(settings, &stream, &other, error))
        subtract(tool, settings, &stream, &other, &upper, &lower, error);
    series_free(&upper);
    series_free(&lower);
    stream_free(&stream);
    stream_free(&other);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Option options[] = {
        {"--lower", "FILE", "the lower set, with as many matrices as the input", .text = &settings.lower},
        {"--routing", NULL, "the routing that the design will use", .choice = &settings.routing,
         .choices = routing_choices},
        {"--match", NULL, "give each lower matrix the upper one that suits it, not the k-th",
         .flag = &settings.match},
        {0},
    };
    Tool tool = {
        .name = "tm-etd",
        .about = "Reads an upper set, and writes the excess: added to the lower set, the k-th matrix to the\n"
                 "k-th, it dominates the upper set.\n",
        .example = "  tm-lbtd -k 5 --routing dynamic week.tms > lower.tms\n"
                   "  tm-ubtd -k 5 --routing dynamic week.tms | tm-etd --lower lower.tms --routing dynamic\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}

/* tm-covers: does one set of matrices dominate another? */
#include "base/message.h"
#include "base/number.h"
#include "dominate/covers.h"
#include "stream/stream.h"

typedef struct {
    const char *by;
    int routing;
    DominationRule rule;
} Settings;

/* Seven digits, unless those would hide that the factor is above 1. */
static NumberText factor_text(double factor)
{
    if (isinf(factor))
        return (NumberText){"unlimited"};
    return factor > DOMINATED && factor < 1.00001 ? number_exact(factor) : number_brief(factor);
}

static void report(const Settings *settings, const Series *series, CoverFactor found, Error *error)
{
    bool yes = found.upper <= DOMINATED, no = found.lower > DOMINATED;
    bool figures = !rule_is_unsplittable(settings->rule),
         met = found.upper <= found.lower * (1 + TOLERANCE_CHECK);
    const char *label = series->labels[found.worst], *by = settings->by;
    printf("covers\t%s\n", yes ? "yes" : no ? "no" : "undecided");
    if (figures && met)
        printf("factor\t%s\n", factor_text(no ? found.lower : found.upper).text);
    else if (figures)
        printf("factor-at-least\t%s\nfactor-at-most\t%s\n", factor_text(found.lower).text,
               factor_text(found.upper).text);
    if (figures || no)
        printf("worst\t%d\t%s\n", found.worst + 1, label);
    if (yes)
        summary("%s dominates the input's %d %s (%s domination)", by, series->count,
                plural(series->count, "matrix", "matrices"),
                domination_names[rule_domination(settings->rule)]);
    else if (!no && figures && met)
        error_set(error, STATUS_STOPPED, NULL, 0,
                  "too close to call: scaled by %s, %s is proven to dominate the input",
                  factor_text(found.upper).text, by);
    else if (!no)
        error_set(error, STATUS_STOPPED, NULL, 0, "ran out of time or effort before an answer");
    else if (!figures || isinf(found.lower))
        error_set(error, STATUS_NO, NULL, 0, "%s does not dominate matrix %d (%s) %s", by, found.worst + 1,
                  label, figures ? "at any scale" : "on single paths");
    else
        error_set(error, STATUS_NO, NULL, 0,
                  "%s does not dominate matrix %d (%s): it falls short by a factor of %s%s", by,
                  found.worst + 1, label, met ? "" : "at least ", factor_text(found.lower).text);
}

static void run(const Tool *tool, Settings *settings, Error *error)
{
    Stream stream = {0}, other = {0};
    Series series = {0}, set = {0};
    settings->rule.routing = (Routing)settings->routing;
    tool_no_effect(tool, "--gap", "here");
    tool_no_effect(tool, "--seed", "here");
    if (settings->routing == ROUTING_STATIC)
        tool_no_effect(tool, "--unsplittable", "under static routing, where the answer is the same");
    if ((settings->by || fail(error, "give --by, the file with the set that should dominate (see --help)")) &&
        stream_read(&stream, tool, error) && stream_read_file(&other, settings->by, error) &&
        stream_align(&stream, &other, settings->by, &series, &set, error)) {
        Limits limits = tool_limits(tool);
        report(settings, &series, covers(&stream.network, &set, &series, settings->rule, 0, &limits), error);
    }
    series_free(&series);
    series_free(&set);
    stream_free(&stream);
    stream_free(&other);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Option options[] = {
        {"--by", "FILE", "the set that should dominate the input", .text = &settings.by},
        {"--routing", NULL, "the routing that the design will use", .choice = &settings.routing,
         .choices = routing_choices},
        {"--unsplittable", NULL, "with dynamic routing: one matrix must carry another on single paths",
         .flag = &settings.rule.unsplittable},
        {"--pairwise", NULL, "one matrix must dominate another, not a mix", .flag = &settings.rule.pairwise},
        {0},
    };
    Tool tool = {
        .name = "tm-covers",
        .about =
            "Tells whether FILE dominates the input: status 0 if so, and 1 if not. Names the worst matrix,\n"
            "and the factor by which FILE must be scaled to dominate it.\n",
        .example = "  tm-covers --by upper.tms --routing dynamic next-week.tms\n",
        .options = options,
        .solves = true,
        .exhaustive = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}

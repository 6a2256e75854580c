/* tm-filter-dom: keeps the matrices that no others dominate. */
#include "base/file.h"
#include "base/message.h"
#include "base/number.h"
#include "dominate/dominant.h"
#include "stream/stream.h"

typedef struct {
    int routing, order;
    FilterRules rules;
    const char *explain;
} Settings;

/* What must stand before a label, so that a spreadsheet takes it as text. */
static const char *guard(const char *label)
{
    return text_looks_like_formula(label) ? "'" : "";
}

static void explain(FILE *file, const Series *series, const DominantSet *set)
{
    fputs("dropped\tlabel\tfactor\tby\tby-label\tweight\n", file);
    for (int t = 0, next = 0; t < series->count; t++) {
        if (next < set->kept.count && set->kept.at[next] == t) {
            next++;
            continue;
        }
        const DominationProof *proof = &set->proofs[t];
        Term nothing = {set->kept.at[0], 0}; /* for a matrix without traffic */
        Terms mix = proof->mix.count ? proof->mix : (Terms){&nothing, 1, 1};
        for (int i = 0; i < mix.count; i++)
            fprintf(file, "%d\t%s%s\t%s\t%d\t%s%s\t%s\n", t + 1, guard(series->labels[t]), series->labels[t],
                    number_brief(proof->upper).text, mix.at[i].index + 1,
                    guard(series->labels[mix.at[i].index]), series->labels[mix.at[i].index],
                    number_exact(mix.at[i].value).text);
    }
}

static void report(const DominantSet *set, DominationRule rule)
{
    const char *cause = set->stopped                 ? "stopped early"
                        : rule_is_unsplittable(rule) ? "the search for single paths ran out of effort"
                                                     : "rounding left no proof either way";
    if (set->undecided)
        warning("%s: kept %d undecided %s, which may be dominated; the guarantee holds all the same", cause,
                set->undecided, plural(set->undecided, "matrix", "matrices"));
    else if (set->stopped)
        warning("stopped early: the tolerance may allow more to be dropped");
    char *shortfall =
        text_format("; they may fall short by a factor of %s", number_brief(set->shortfall).text);
    summary("kept %d of %d %s (%s domination%s)%s", set->kept.count, set->count,
            plural(set->count, "matrix", "matrices"), domination_names[rule_domination(rule)],
            rule.pairwise ? ", pairwise" : "", set->shortfall > 1 ? shortfall : "");
    free(shortfall);
}

static bool filter(const Tool *tool, const Settings *settings, Stream *stream, const Series *series,
                   OutputFile *proofs, Error *error)
{
    Limits limits = tool_limits(tool);
    DominantSet set = dominant_set(&stream->network, series, settings->rules, &limits);
    Series kept = series_pick(series, set.kept.at, set.kept.count);
    Claim claim = {RELATION_EQUIVALENT, rule_domination(settings->rules.rule), 0};
    if (set.shortfall > 1)
        claim = (Claim){RELATION_LOWER, claim.domination, set.shortfall};
    if (settings->explain)
        explain(proofs->file, series, &set);
    bool ok = stream_reduce(stream, &kept, claim, error) &&
              (!settings->explain || output_commit(proofs, error)) && stream_write(stream, tool, error);
    if (ok)
        report(&set, settings->rules.rule);
    series_free(&kept);
    dominant_set_free(&set);
    return ok;
}

static void run(const Tool *tool, Settings *settings, Error *error)
{
    Stream stream = {0};
    Series series = {0};
    OutputFile proofs = {0};
    settings->rules.rule.routing = (Routing)settings->routing;
    settings->rules.order = (FilterOrder)settings->order;
    tool_no_effect(tool, "--gap", "here");
    if (settings->order != FILTER_AT_RANDOM)
        tool_no_effect(tool, "--seed", "without --order random");
    if (settings->routing == ROUTING_STATIC)
        tool_no_effect(tool, "--unsplittable", "under static routing, where the same matrices stay");
    if ((!settings->explain || output_open(&proofs, settings->explain, error)) &&
        stream_read(&stream, tool, error) && stream_load(&stream, &series, error))
        filter(tool, settings, &stream, &series, &proofs, error);
    output_discard(&proofs);
    series_free(&series);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Option options[] = {
        {"--routing", NULL, "the routing that the design will use", .choice = &settings.routing,
         .choices = routing_choices},
        {"--unsplittable", NULL, "with dynamic routing: one matrix must carry another on single paths",
         .flag = &settings.rules.rule.unsplittable},
        {"--pairwise", NULL, "one matrix must dominate another, not a mix",
         .flag = &settings.rules.rule.pairwise},
        {"--tolerance", "E", "drop more: the rest may fall short by a factor of up to 1 + E",
         .real = &settings.rules.tolerance, .most = 1e6},
        {"--order", NULL, "test the largest matrices first, or at random, which is slower",
         .choice = &settings.order, .choices = (const char *const[]){"size", "random", NULL}},
        {"--explain", "FILE", "write what dominates each dropped matrix", .text = &settings.explain,
         .unrecorded = true},
        {0},
    };
    Tool tool = {
        .name = "tm-filter-dom",
        .about =
            "Keeps the dominant set, in input order: a network that carries these matrices carries all.\n"
            "It runs to the end unless --time-limit or SIGINT stops it; undecided matrices are kept.\n",
        .example = "  tm-filter-dom --routing dynamic week.tms | nd-branchcut --routing dynamic > plan.tms\n",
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

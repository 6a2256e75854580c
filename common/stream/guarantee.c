/* Claims through the pipe: how steps change them, and what a design may rely on. */
#include "stream/stream.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"

/* An outlier may dominate every other matrix. The median from before still shows it to be one. */
static bool record_median(Stream *stream, Error *error)
{
    double *totals = NEW(double, stream->matrices.count);
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        totals[cursor.position] = vector_sum(cursor.matrix.values, cursor.matrix.width);
    stream->median_total = stream_median_total(stream, totals, stream->matrices.count);
    free(totals);
    return cursor_close(&cursor, error);
}

bool stream_reduce(Stream *stream, const Series *reduced, Claim claim, Error *error)
{
    double *peaks;
    Store matrices = {0};
    bool ok = stream_peaks(stream, &peaks, error) && record_median(stream, error) &&
              series_save(reduced, &matrices, error);
    if (ok) {
        for (int d = 0; d < stream->network.pairs.count; d++)
            stream->network.pairs.at[d].peak = peaks[d];
        stream->claim = claim_chain(stream->claim, claim);
        stream_replace(stream, &matrices);
    }
    store_free(&matrices);
    free(peaks);
    return ok;
}

void stream_rebase(Stream *stream, const char *change, bool claim_survives)
{
    const char *before = property_get(&stream->meta, "baseline");
    char *baseline = before ? text_format("%s, then %s", before, change) : text_copy(change);
    property_set(&stream->meta, "baseline", baseline);
    free(baseline);
    if (claim_survives)
        return;
    stream_forget_peaks(stream);
    if (stream->claim.relation != RELATION_NONE && stream->claim.relation != RELATION_APPROXIMATE) {
        warning("the matrices were reduced before this step, so their guarantee falls from %s to approximate "
                "(reduce after it instead)",
                relation_names[stream->claim.relation]);
        stream->claim = claim_chain(stream->claim, (Claim){.relation = RELATION_APPROXIMATE});
    }
}

/* The proof that a reducing step gave, as far as its text tells. */
static Domination step_domination(const char *step)
{
    static const char *const reducers[] = {"tm-filter-dom", "tm-ubtd", "tm-lbtd", "tm-etd"};
    if (strncmp(step, "tm-cluster", 10) == 0 && strstr(step, "--centroids"))
        return DOMINATION_STATIC;
    for (int i = 0; i < LENGTH(reducers); i++) {
        if (strncmp(step, reducers[i], strlen(reducers[i])) != 0)
            continue;
        if (strstr(step, "--routing dynamic") || strstr(step, "--routing variable"))
            return strstr(step, "--unsplittable") ? DOMINATION_UNSPLITTABLE : DOMINATION_DYNAMIC;
        return strstr(step, "--pairwise") ? DOMINATION_ENTRYWISE : DOMINATION_STATIC;
    }
    return DOMINATION_ENTRYWISE;
}

bool stream_admit(const Stream *stream, RoutingModel model, bool force, Error *error)
{
    static const char *const mends[] = {
        [DOMINATION_ENTRYWISE] = "--routing static --pairwise",
        [DOMINATION_STATIC] = "--routing static",
        [DOMINATION_UNSPLITTABLE] = "--routing dynamic --unsplittable",
        [DOMINATION_DYNAMIC] = "--routing dynamic",
    };
    if (force || domination_covers(stream->claim.domination, model))
        return true;
    const char *culprit = "an earlier step";
    for (int i = stream->steps.count - 1; i >= 0; i--)
        if (!domination_covers(step_domination(stream->steps.at[i]), model))
            culprit = stream->steps.at[i];
    return fail(error,
                "the series was reduced by '%s', and its %s domination does not hold for %s%s routing%s; "
                "run that step with %s, or give --force",
                culprit, domination_names[stream->claim.domination],
                model.unsplittable ? "unsplittable " : "", routing_names[model.routing],
                model.restricted ? " with hop limits or diversification"
                : model.excuses  ? " where a failure excuses traffic"
                                 : "",
                mends[domination_for(model)]);
}

void stream_stamp_plan(Stream *stream, Routing routing, bool covered)
{
    Properties *results = &stream->plan.results;
    const Claim *claim = &stream->claim;
    const char *baseline = property_get(&stream->meta, "baseline");
    property_set(results, "routing", routing_names[routing]);
    property_set(results, "baseline", baseline ? baseline : "the traffic as given");
    property_set(results, "build", covered && claim_is_buildable(*claim) ? "yes" : "no");
    const char *estimated = property_get(&stream->meta, "estimated");
    property_set(results, "estimated", estimated);
    if (estimated)
        warning("the plan is for estimated traffic, and may not carry the real traffic: %s", estimated);
    if (!covered)
        warning("not a plan to build: the series was reduced under a routing that does not cover this one");
    else if (claim->shortfall > 0)
        warning("not a plan to build as it is: it may fall short of the baseline by a factor of %s",
                number_brief(claim->shortfall).text);
    else if (!claim_is_buildable(*claim))
        warning("not a plan to build: the matrices are %s %s set, so it may not carry the baseline",
                claim->relation == RELATION_LOWER ? "a" : "an", relation_names[claim->relation]);
    else if (baseline)
        note("the plan is for this baseline, and may not carry the traffic before it: %s", baseline);
}

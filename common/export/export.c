#include "export/export.h"

#include <unistd.h>

#include "base/message.h"
#include "export/tables.h"
#include "stream/metrics.h"

const char *const export_format_names[] = {"wide", "long", "json", "sndlib", NULL};

/* What a stream must have for a table to mean anything. */
typedef enum {
    NEEDS_NOTHING,
    NEEDS_MATRICES,
    NEEDS_LINKS,
    NEEDS_METRICS,
    NEEDS_TRAFFIC_ON_LINKS,
    NEEDS_PLAN,
    NEEDS_ROUTES
} Needs;

static const struct {
    const char *name;
    TableWriter *put;
    Needs needs;
} tables[] = {
    {"nodes", put_nodes, NEEDS_NOTHING},
    {"links", put_links, NEEDS_LINKS},
    {"modules", put_modules, NEEDS_LINKS},
    {"pairs", put_pairs, NEEDS_NOTHING},
    {"matrices", put_matrices, NEEDS_MATRICES},
    {"results", put_results, NEEDS_PLAN},
    {"installs", put_installs, NEEDS_PLAN},
    {"routes", put_routes, NEEDS_ROUTES},
    {"metrics", put_metrics, NEEDS_METRICS},
    {"segments", put_segments, NEEDS_PLAN},
    {"loads", put_loads, NEEDS_TRAFFIC_ON_LINKS},
    {"groups", put_groups, NEEDS_PLAN},
    {"excused", put_excused, NEEDS_PLAN},
    {"uncovered", put_uncovered, NEEDS_PLAN},
    {"equipment", put_equipment, NEEDS_PLAN},
    {"transceivers", put_transceivers, NEEDS_PLAN},
    {"reservations", put_reservations, NEEDS_PLAN},
    {"thresholds", put_thresholds, NEEDS_PLAN},
    {"binding", put_binding, NEEDS_PLAN},
    {"records", put_records, NEEDS_NOTHING},
};

const char **export_table_names(void)
{
    const char **names = NEW(const char *, LENGTH(tables) + 1);
    for (int i = 0; i < LENGTH(tables); i++)
        names[i] = tables[i].name;
    return names;
}

static bool has_what_it_needs(const Stream *stream, Needs needs, Error *error)
{
    bool both = needs == NEEDS_TRAFFIC_ON_LINKS;
    if ((needs == NEEDS_MATRICES || both) && (!stream->matrices.count || !stream->network.pairs.count))
        return fail(error, "the stream has no matrices (see --table)");
    if ((needs == NEEDS_LINKS || needs == NEEDS_METRICS || both) && !stream->network.links.count)
        return fail(error, "the stream has no links (attach a network with tm-import --network)");
    if (needs == NEEDS_METRICS && !network_has_metrics(&stream->network) &&
        !plan_routes_by_metrics(&stream->plan))
        return fail(error, "the stream has no metrics (import the links with a column 'metric', or choose "
                           "some with route-igp)");
    if (needs >= NEEDS_PLAN && !plan_exists(&stream->plan))
        return fail(error,
                    "the stream has no plan (make one with nd-branchcut, route-igp, vtd-design or route-vo)");
    if (needs == NEEDS_ROUTES && text_equal(property_get(&stream->plan.results, "routes"), "no"))
        return fail(error, "the plan has no routes (make it without --no-routes)");
    return true;
}

static void put_meta(Buffer *out, const Stream *stream)
{
    Properties meta = properties_copy(&stream->meta);
    property_set(&meta, "demands", demand_model_names[stream->network.undirected_demands]);
    if (stream->network.links.count)
        property_set(&meta, "links", link_model_names[stream->network.link_model]);
    if (stream->claim.relation != RELATION_NONE) {
        property_set(&meta, "relation", relation_names[stream->claim.relation]);
        property_set(&meta, "domination", domination_names[stream->claim.domination]);
    }
    if (stream->claim.shortfall > 0)
        property_set_number(&meta, "shortfall", stream->claim.shortfall);
    json_properties(out, &meta, false);
    properties_free(&meta);
}

static bool put_document(const Stream *stream, Sheet *sheet, Error *error)
{
    Buffer *out = sink_buffer(sheet->sink);
    sheet->in_document = true;
    buffer_text(out, "{\n\"tms\": 1,\n\"meta\": ");
    put_meta(out, stream);
    buffer_text(out, ",\n\"steps\": [");
    for (int i = 0; i < stream->steps.count; i++) {
        buffer_text(out, i ? ", " : "");
        json_text(out, stream->steps.at[i]);
    }
    buffer_text(out, "]");
    for (int i = 0; i < LENGTH(tables); i++) {
        if (tables[i].put == put_loads)
            continue;
        buffer_format(out, ",\n\"%s\": ", tables[i].name);
        if (tables[i].put == put_results) {
            json_properties(out, &stream->plan.results, true);
            continue;
        }
        if (!tables[i].put(stream, sheet, error))
            return false;
        sheet_end(sheet);
    }
    buffer_text(out, "\n}");
    return true;
}

static bool put_table(const Stream *stream, Sheet *sheet, const char *name, Error *error)
{
    for (int i = 0; i < LENGTH(tables); i++) {
        if (strcmp(tables[i].name, name) != 0)
            continue;
        if (!has_what_it_needs(stream, tables[i].needs, error) || !tables[i].put(stream, sheet, error))
            return false;
        sheet_end(sheet);
        return true;
    }
    return fail(error, "unknown table '%s'", name);
}

static bool put_native(const Stream *stream, Sheet *sheet, const char *table, Error *error)
{
    bool links_only = text_equal(table, "links");
    if (table && !links_only && !text_equal(table, "matrices"))
        return fail(error, "SNDlib's format holds matrices and links, not %s: use --format wide or json",
                    table);
    Needs needs = links_only || (!table && !stream->matrices.count) ? NEEDS_LINKS : NEEDS_MATRICES;
    if (plan_exists(&stream->plan))
        note("SNDlib's format holds the network without the plan (see --table installs)");
    return has_what_it_needs(stream, needs, error) &&
           put_sndlib(stream, sheet, needs == NEEDS_MATRICES, error);
}

/* Only a whole JSON document says how the matrices stand to the baseline. */
static void warn_of_lost_claim(Claim claim)
{
    if (!claim_is_buildable(claim))
        warning("the matrices are %s %s set, which the output does not say: a design for them may not carry "
                "the original traffic",
                claim.relation == RELATION_LOWER ? "a" : "an", relation_names[claim.relation]);
    else if (claim.relation != RELATION_NONE && claim.domination != DOMINATION_ENTRYWISE)
        warning("the matrices were reduced by %s domination, which the output does not say: they stand for "
                "the original traffic only under the routings that this covers (see tms(5))",
                domination_names[claim.domination]);
}

bool export_stream(const Stream *stream, ExportFormat format, const char *table, long long *rows,
                   Error *error)
{
    Sheet sheet = {.sink = sink_open(STDOUT_FILENO, "standard output", false),
                   .json = format == EXPORT_JSON,
                   .by_pair = format == EXPORT_LONG};
    bool ok = format == EXPORT_SNDLIB ? put_native(stream, &sheet, table, error)
              : sheet.json && !table  ? put_document(stream, &sheet, error)
                                      : put_table(stream, &sheet, table ? table : "matrices", error);
    if (ok && sheet.json)
        buffer_text(sink_buffer(sheet.sink), "\n");
    if (ok && stream->matrices.count && !sheet.in_document &&
        (!table || text_equal(table, "matrices") || text_equal(table, "loads")))
        warn_of_lost_claim(stream->claim);
    *rows = sheet.rows;
    texts_free(&sheet.headings);
    return sink_close(sheet.sink, error) && ok;
}

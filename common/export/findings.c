#include "export/findings.h"

#include <unistd.h>

#include "export/sheet.h"

/* What stands for a load on no capacity, so that a utilisation is always a number that compares as it should.
 */
#define UNBOUNDED_UTILISATION 1e308

static double finite_share(double share)
{
    return isinf(share) ? UNBOUNDED_UTILISATION : share;
}

static void add_table(Sheet *sheet, const Check *check, FindingsTopic topic)
{
    FindingsTable table = findings_table(check, topic);
    for (int c = 0; c < table.columns.count; c++)
        sheet_column(sheet, table.columns.at[c].heading);
    for (int i = 0; i < table.cells.count && !sheet->broken; i++) {
        const FindingCell *cell = &table.cells.at[i];
        ColumnKind kind = table.columns.at[i % table.columns.count].kind;
        if (kind == COLUMN_TEXT)
            sheet_text(sheet, cell->text);
        else
            sheet_number(sheet, kind == COLUMN_SHARE ? finite_share(cell->number) : cell->number);
    }
    sheet_end(sheet);
    findings_table_free(&table);
}

static void add_key(Buffer *out, const char *key)
{
    buffer_format(out, ",\n\"%s\": ", key);
}

/* NAN is null. */
static void add_figure(Buffer *out, const char *key, double value)
{
    add_key(out, key);
    if (isnan(value))
        buffer_text(out, "null");
    else
        buffer_number(out, finite_share(value));
}

static void add_words(Buffer *out, const char *key, const char *text)
{
    add_key(out, key);
    if (text)
        json_text(out, text);
    else
        buffer_text(out, "null");
}

static void add_sentences(Buffer *out, const char *key, const Texts *texts)
{
    add_key(out, key);
    buffer_text(out, "[");
    for (int i = 0; i < texts->count; i++) {
        buffer_text(out, i ? ", " : "");
        json_text(out, texts->at[i]);
    }
    buffer_text(out, "]");
}

static void add_summary(Buffer *out, const Check *check)
{
    bool holds = !check->fault_count && !check_is_undecided(check), known = check->source != LOADS_UNKNOWN;
    bool fails = check_has_failures(check), today = check->today.lanes;
    const char *baseline = check_baseline(check);
    buffer_format(out, "{\n\"holds\": %s", holds ? "true" : "false");
    add_words(out, "verdict", holds ? "ok" : check->fault_count ? "failed" : "undecided");
    add_key(out, "build");
    buffer_text(out, holds && check->buildable ? "true" : "false");
    add_words(out, "baseline", baseline ? baseline : "the traffic as given");
    add_words(out, "unit", property_get(&check->stream->meta, "unit"));
    add_words(out, "estimated", property_get(&check->traffic->meta, "estimated"));
    add_figure(out, "cost", check->cost);
    add_figure(out, "matrices", check->traffic->matrices.count);
    add_figure(out, "overloaded-matrices", known ? (double)check->overloaded : NAN);
    add_figure(out, "undecided-matrices", check->undecided);
    add_figure(out, "left-out-matrices", check->left_out_count);
    add_figure(out, "tested-failures", check->states.count - 1);
    add_words(out, "loads", !known ? NULL : check->source == LOADS_SEARCHED ? "searched" : "replayed");
    add_figure(out, "congestion", known ? check->loads.normal.utilisation : NAN);
    add_figure(out, "failure-congestion", known && fails ? check->loads.failed.utilisation : NAN);
    add_figure(out, "igp-congestion", today ? check->today.normal.utilisation : NAN);
    add_figure(out, "igp-failure-congestion", today && fails ? check->today.failed.utilisation : NAN);
    add_figure(out, "fault-count", (double)check->fault_count);
    add_sentences(out, "faults", &check->faults);
    add_sentences(out, "remarks", &check->remarks);
}

bool findings_export(const Check *check, FindingsTopic topic, bool json, Error *error)
{
    static const char *const keys[] = {"links", "failures", "failed-matrices"};
    Sink *sink = sink_open(STDOUT_FILENO, "standard output", false);
    Sheet sheet = {.sink = sink, .json = json};
    if (json) {
        add_summary(sink_buffer(sink), check);
        for (FindingsTopic own = TOPIC_LINKS; own <= TOPIC_MATRICES; own++)
            if (topic == EVERY_TOPIC || topic == own) {
                add_key(sink_buffer(sink), keys[own]);
                add_table(&sheet, check, own);
            }
        buffer_text(sink_buffer(sink), "\n}\n");
    } else {
        add_table(&sheet, check, topic == EVERY_TOPIC ? TOPIC_LINKS : topic);
    }
    return sink_close(sink, error);
}

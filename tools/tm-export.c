/* tm-export: a stream as CSV, JSON or SNDlib. */
#include "base/message.h"
#include "export/export.h"

static bool run(const Tool *tool, ExportFormat format, const char *table, Error *error)
{
    Stream stream = {0};
    long long rows = 0;
    if (format == EXPORT_LONG && table && !text_equal(table, "matrices") && !text_equal(table, "binding") &&
        !text_equal(table, "loads"))
        warning("--format long has no effect on the table %s, which holds no matrices", table);
    bool ok = stream_read(&stream, tool, error) && export_stream(&stream, format, table, &rows, error);
    const char *unit = property_get(&stream.meta, "unit");
    if (ok && format == EXPORT_SNDLIB)
        summary("%lld SNDlib %s", rows, plural(rows, "network", "networks"));
    else if (ok)
        summary("%lld %s of %s%s%s", rows, plural(rows, "row", "rows"),
                format == EXPORT_JSON ? "JSON" : "CSV", unit ? ", in " : "", unit ? unit : "");
    stream_free(&stream);
    return ok;
}

int main(int argc, char **argv)
{
    const char **tables = export_table_names();
    int format = EXPORT_WIDE, table = -1;
    Option options[] = {
        {"--format", NULL, "wide and long are CSV, and differ only for matrices", .choice = &format,
         .choices = export_format_names},
        {"--table", NULL, "what to write (default: matrices; in JSON, everything)", .choice = &table,
         .choices = tables},
        {0},
    };
    Tool tool = {
        .name = "tm-export",
        .about = "Writes the matrices, the network or the plan of a stream as CSV, JSON or SNDlib's native "
                 "format.\n",
        .example = "  tm-export --table links plan.tms > links.csv\n",
        .options = options,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, (ExportFormat)format, table < 0 ? NULL : tables[table], &error);
    free(tables);
    return tool_finish(&tool, &error);
}

/* tm-import: other people's files into a stream. */
#include <unistd.h>

#include "base/message.h"
#include "import/import.h"
#include "series/clock.h"

static bool run(const Tool *tool, const ImportOptions *options, Error *error)
{
    char standard_input[] = "-", *piped[] = {standard_input};
    bool from_pipe = tool->operand_count == 0 && !isatty(STDIN_FILENO);
    if (!tool->operand_count && !from_pipe && !options->network)
        return fail(error, "no input: name a file or a folder, or pipe one in (see --help)");
    Stream stream = {0};
    bool ok = import_paths(&stream, from_pipe ? piped : tool->operands, from_pipe ? 1 : tool->operand_count,
                           options, error) &&
              stream_write(&stream, tool, error);
    const Network *network = &stream.network;
    const char *unit = property_get(&stream.meta, "unit");
    if (ok)
        summary("%d %s of %d %s, %d %s, %d %s%s%s", stream.matrices.count,
                plural(stream.matrices.count, "matrix", "matrices"), network->pairs.count,
                plural(network->pairs.count, "pair", "pairs"), network->nodes.count,
                plural(network->nodes.count, "node", "nodes"), network->links.count,
                plural(network->links.count, "link", "links"), unit ? ", in " : "", unit ? unit : "");
    stream_free(&stream);
    return ok;
}

int main(int argc, char **argv)
{
    ImportOptions settings = {.links = AS_IN_FILE, .undirected = AS_IN_FILE};
    const char **formats = import_format_names();
    int format = AS_IN_FILE;
    const char *interval = NULL;
    Option options[] = {
        {"--network", "FILE", "attach the nodes and links of this file", .text = &settings.network},
        {"--links", NULL, "the link model (default: what the file says, else bidirected)",
         .choice = &settings.links, .choices = link_model_names},
        {"--demands", NULL, "undirected adds the two directions of each pair (default: directed)",
         .choice = &settings.undirected, .choices = demand_model_names},
        {"--unit", "U", "the unit, such as Mbit/s; a file that names another is converted",
         .text = &settings.unit},
        {"--module", "CAPACITY:COST", "offer this on every link; may be repeated", .list = &settings.modules},
        {"--greenfield", NULL, "drop the installed capacity", .flag = &settings.greenfield},
        {"--hop-limits", NULL, "take the hop limits of SNDlib's demands", .flag = &settings.hop_limits},
        {"--pair-limits", "FILE", "CSV of source, target, hops and diversification",
         .text = &settings.pair_limits},
        {"--format", NULL, "the format, where the content does not tell", .choice = &format,
         .choices = formats},
        {"--columns", "ROLE=HEADING,...", "name the columns: time, source, target, value, capacity, ...",
         .list = &settings.columns},
        {"--interval", "LENGTH",
         "bin the rows by time, as in 5min: rates are averaged, volumes summed and divided",
         .text = &interval},
        {"--repeats", NULL, "rows with one time and pair are parts, copies, or other matrices",
         .choice = &settings.repeats, .choices = (const char *const[]){"auto", "add", "mean", "apart", NULL}},
        {"--sheet", "NAME", "read this sheet of a workbook; may be repeated", .list = &settings.sheets},
        {"--explain", NULL, "say which format, columns, unit and link model were chosen, and why",
         .flag = &settings.explain, .unrecorded = true},
        {"--dates", NULL, "how to read times, where they do not tell", .choice = &settings.dates,
         .choices = date_style_names},
        {"--decimal", NULL, "the decimal mark, where the numbers do not tell", .choice = &settings.decimal,
         .choices = (const char *const[]){"auto", "point", "comma", NULL}},
        {"--empty", NULL, "a missing value is an error, no traffic, or a matrix to skip",
         .choice = &settings.empty, .choices = (const char *const[]){"refuse", "zero", "skip", NULL}},
        {"--encoding", "NAME", "the text's encoding, if not Unicode or Windows-1252",
         .text = &settings.encoding},
        {"--node-names", "A,B,...", "the nodes of matrices that name none", .text = &settings.node_names},
        {0},
    };
    Tool tool = {
        .name = "tm-import",
        .about = "Turns traffic and networks into a stream: CSV and .xlsx tables, SNDlib, TOTEM, GML, "
                 "GraphML, JSON,\n"
                 "REPETITA, Net2Plan, pyNTM and Rocketfuel, gzipped or not, told apart by content. A FILE "
                 "may be a\n"
                 "folder, or a stream.\n",
        .example = "  tm-import --network backbone.gml --module 10000:1 trace.csv.gz > trace.tms\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error)) {
        settings.format = format == AS_IN_FILE ? NULL : formats[format];
        if (interval && !duration_parse(interval, &settings.interval))
            error_set(&error, STATUS_BAD, NULL, 0,
                      "--interval: '%.60s' is no length such as 30s, 5min, 1h or 1d", interval);
        else
            run(&tool, &settings, &error);
    }
    texts_free(&settings.modules);
    texts_free(&settings.columns);
    texts_free(&settings.sheets);
    free(formats);
    return tool_finish(&tool, &error);
}

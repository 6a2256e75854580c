/* SNDlib's native format. What it has no place for goes in comments, which tm-import reads back. */
#include "export/tables.h"

#include <math.h>

#include "base/number.h"
#include "base/timestamp.h"
#include "base/unit.h"

static const char forbidden[] = " ()#%?";

static void put_word(Buffer *out, const char *text)
{
    for (; *text; text++)
        if (strchr(forbidden, *text))
            buffer_format(out, "%%%02X", *text);
        else
            buffer_add(out, text, 1);
}

static void put_amount(Buffer *out, double value)
{
    buffer_text(out, " ");
    buffer_text(out, isinf(value) ? "UNLIMITED" : number_exact(value).text);
}

static void put_bracketed_ends(Buffer *out, const Network *network, int a, int b)
{
    buffer_text(out, " ( ");
    put_word(out, network->nodes.at[a].name);
    buffer_text(out, " ");
    put_word(out, network->nodes.at[b].name);
    buffer_text(out, " )");
}

/* As SNDlib writes them: 200401, 20040301, 20040301-0005. Anything finer stays ISO 8601. */
static void put_time(Buffer *out, const char *label)
{
    bool is_short = strlen(label) <= strlen("YYYY-MM-DDThh:mm");
    for (const char *c = label; *c; c++)
        if (!is_short || (*c != '-' && *c != ':'))
            buffer_add(out, is_short && (*c == 'T' || *c == ' ') ? "-" : c, 1);
}

static void put_unit(Buffer *out, const char *unit)
{
    static const char *const spellings[] = {"BITPERSEC", "KBITPERSEC", "MBITPERSEC", "GBITPERSEC"};
    for (int i = 0; i < LENGTH(spellings); i++)
        if (strcmp(unit_spelling(spellings[i]), unit) == 0)
            unit = spellings[i];
    put_word(out, unit);
}

static void put_head(Buffer *out, const Stream *stream, const char *label)
{
    const Network *network = &stream->network;
    const char *unit = property_get(&stream->meta, "unit");
    int64_t seconds;
    bool timed = label && timestamp_parse(label, &seconds, NULL);
    buffer_text(out, "?SNDlib native format; type: network; version: 1.0\n# busyhour names escaped\n");
    buffer_format(out, "# busyhour demands %s\n", demand_model_names[network->undirected_demands]);
    if (network->links.count)
        buffer_format(out, "# busyhour links %s\n", link_model_names[network->link_model]);
    if (label && !timed) {
        buffer_text(out, "# busyhour label ");
        put_word(out, label);
        buffer_text(out, "\n");
    }
    buffer_text(out, timed || unit ? "\nMETA (" : "");
    if (timed) {
        buffer_text(out, "\n  time = ");
        put_time(out, label);
    }
    if (unit) {
        buffer_text(out, "\n  unit = ");
        put_unit(out, unit);
    }
    buffer_text(out, timed || unit ? "\n)\n" : "");
}

static void put_network(Buffer *out, const Network *network)
{
    buffer_text(out, "\nNODES (");
    for (int v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        buffer_text(out, "\n  ");
        put_word(out, node->name);
        if (!isnan(node->x) && !isnan(node->y))
            buffer_format(out, " ( %s %s )", number_exact(node->x).text, number_exact(node->y).text);
    }
    buffer_text(out, "\n)\n\nLINKS (");
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        double own[] = {link->capacity, link->capacity_cost, link->routing_cost, link->setup_cost};
        buffer_text(out, "\n  ");
        put_word(out, link->id);
        put_bracketed_ends(out, network, link->a, link->b);
        for (int i = 0; i < LENGTH(own); i++)
            put_amount(out, own[i]);
        buffer_text(out, " (");
        for (int m = 0; m < link->modules.count; m++) {
            put_amount(out, link->modules.at[m].capacity);
            put_amount(out, link->modules.at[m].cost);
        }
        buffer_text(out, " )");
    }
    buffer_text(out, "\n)\n");
}

/* `matrix` may be NULL. */
static void put_document(Sheet *sheet, const Stream *stream, const Buffer *layout, const Matrix *matrix)
{
    const Network *network = &stream->network;
    Buffer *out = sink_buffer(sheet->sink);
    put_head(out, stream, matrix ? matrix->label : NULL);
    buffer_add(out, layout->bytes, layout->length);
    buffer_text(out, "\nDEMANDS (");
    for (int d = 0; matrix && d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        buffer_text(out, "\n  D");
        buffer_number(out, d + 1);
        put_bracketed_ends(out, network, pair->source, pair->target);
        put_amount(out, 1);
        put_amount(out, matrix->values[d]);
        put_amount(out, pair->hops ? pair->hops : (double)INFINITY);
    }
    buffer_text(out, "\n)\n\nADMISSIBLE_PATHS (\n)\n");
    sheet->rows++;
    sheet->broken = !sink_advance(sheet->sink, false);
}

bool put_sndlib(const Stream *stream, Sheet *sheet, bool with_demands, Error *error)
{
    Buffer layout = {0};
    put_network(&layout, &stream->network);
    if (!with_demands)
        put_document(sheet, stream, &layout, NULL);
    Cursor cursor = stream_cursor(stream);
    while (with_demands && !sheet->broken && cursor_next(&cursor))
        put_document(sheet, stream, &layout, &cursor.matrix);
    free(layout.bytes);
    return cursor_close(&cursor, error);
}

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

/* The names that SNDlib's grammar allows, for the nodes and then the links. */
typedef struct {
    Texts words;
    Buffer comments; /* that give the true name of each one that differs */
} SndlibNames;

static bool is_allowed(char c, bool first)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           (!first && (c == '.' || c == '_' || c == '-'));
}

/* An underscore stands for each character that is not allowed. */
static char *allowed_form(const char *name)
{
    Buffer word = {0};
    buffer_text(&word, is_allowed(*name, true) ? "" : "x_");
    for (; *name; name++)
        if (((unsigned char)*name & 0xc0) != 0x80)
            buffer_add(&word, is_allowed(*name, false) ? name : "_", 1);
    return word.bytes;
}

static const char *true_name(const Network *network, int i)
{
    return i < network->nodes.count ? network->nodes.at[i].name
                                    : network->links.at[i - network->nodes.count].id;
}

static SndlibNames names_new(const Network *network)
{
    SndlibNames names = {0};
    Index taken = {0};
    int count = network->nodes.count + network->links.count;
    buffer_clear(&names.comments);
    for (int i = 0; i < count; i++)
        index_add_text(&taken, true_name(network, i), i);
    for (int i = 0; i < count; i++) {
        char *word = allowed_form(true_name(network, i));
        if (!text_equal(word, true_name(network, i))) {
            while (index_add_text(&taken, word, i) != i) {
                char *longer = text_format("%s_%d", word, i + 1);
                free(word);
                word = longer;
            }
            buffer_format(&names.comments, "# busyhour name %s ", word);
            put_word(&names.comments, true_name(network, i));
            buffer_text(&names.comments, "\n");
        }
        PUSH(names.words, word);
    }
    index_free(&taken);
    return names;
}

/* The same digits as number_exact, without an exponent. */
static void put_amount(Buffer *out, double value)
{
    buffer_text(out, " ");
    NumberText number = isinf(value) ? (NumberText){"UNLIMITED"} : number_exact(value);
    const char *digits = number.text, *exponent = strchr(digits, 'e');
    if (!exponent) {
        buffer_text(out, digits);
        return;
    }
    if (*digits == '-')
        buffer_add(out, digits++, 1);
    long point = (long)strcspn(digits, ".e") + strtol(exponent + 1, NULL, 10), written = 0;
    buffer_text(out, point <= 0 ? "0." : "");
    for (long i = point; i < 0; i++)
        buffer_text(out, "0");
    for (; digits < exponent || written < point; written++) {
        digits += *digits == '.';
        buffer_text(out, written > 0 && written == point ? "." : "");
        buffer_add(out, digits < exponent ? digits++ : "0", 1);
    }
}

static void put_bracketed_ends(Buffer *out, const SndlibNames *names, int a, int b)
{
    buffer_format(out, " ( %s %s )", names->words.at[a], names->words.at[b]);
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

static void put_network(Buffer *out, const Network *network, const SndlibNames *names)
{
    buffer_text(out, names->comments.bytes);
    buffer_text(out, "\nNODES (");
    for (int v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        buffer_text(out, "\n  ");
        buffer_text(out, names->words.at[v]);
        if (!isnan(node->x) && !isnan(node->y)) {
            buffer_text(out, " (");
            put_amount(out, node->x);
            put_amount(out, node->y);
            buffer_text(out, " )");
        }
    }
    buffer_text(out, "\n)\n\nLINKS (");
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        double own[] = {link->capacity, link->capacity_cost, link->routing_cost, link->setup_cost};
        buffer_text(out, "\n  ");
        buffer_text(out, names->words.at[network->nodes.count + e]);
        put_bracketed_ends(out, names, link->a, link->b);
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

/* `matrix` may be NULL. A demand must be positive, so one of 0 stands in a comment. */
static void put_document(Sheet *sheet, const Stream *stream, const SndlibNames *names, const Buffer *layout,
                         const Matrix *matrix)
{
    const Network *network = &stream->network;
    Buffer *out = sink_buffer(sheet->sink);
    put_head(out, stream, matrix ? matrix->label : NULL);
    buffer_add(out, layout->bytes, layout->length);
    buffer_text(out, "\nDEMANDS (");
    for (int d = 0; matrix && d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        buffer_text(out, matrix->values[d] > 0 ? "\n  D" : "\n# busyhour zero D");
        buffer_number(out, d + 1);
        put_bracketed_ends(out, names, pair->source, pair->target);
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
    SndlibNames names = names_new(&stream->network);
    put_network(&layout, &stream->network, &names);
    if (!with_demands)
        put_document(sheet, stream, &names, &layout, NULL);
    Cursor cursor = stream_cursor(stream);
    while (with_demands && !sheet->broken && cursor_next(&cursor))
        put_document(sheet, stream, &names, &layout, &cursor.matrix);
    free(layout.bytes);
    free(names.comments.bytes);
    texts_free(&names.words);
    return cursor_close(&cursor, error);
}

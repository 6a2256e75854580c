/* The tables that hold matrices. */
#include "export/tables.h"

#include <math.h>

#include "base/timestamp.h"
#include "foreign/table.h"

/* A name that could be mistaken for part of the arrow, or for a unit, stands in quotes. */
static void add_end(Buffer *heading, const char *name)
{
    size_t length = strlen(name);
    UnitKind unit = heading_find_unit(name).kind;
    bool ends_in_unit = (unit == UNIT_RATE || unit == UNIT_VOLUME) && strpbrk(name, " _([");
    bool plain = !strpbrk(name, "<>\"") && !strstr(name, "→") && !strstr(name, "↔") && *name != ' ' &&
                 !strchr(" -=", name[length - 1]) && !heading_unit(name, NULL) && !ends_in_unit;
    (plain ? buffer_text : add_quoted)(heading, name);
}

static void pair_columns(Sheet *sheet, const Network *network)
{
    Buffer heading = {0};
    for (int d = 0; d < network->pairs.count; d++) {
        buffer_clear(&heading);
        add_end(&heading, network->nodes.at[network->pairs.at[d].source].name);
        buffer_text(&heading, ">");
        add_end(&heading, network->nodes.at[network->pairs.at[d].target].name);
        sheet_column(sheet, heading.bytes);
    }
    free(heading.bytes);
}

bool survey_labels(const Stream *stream, bool wants_telling, MatrixLabels *labels, Error *error)
{
    Index seen = {0};
    bool distinct = true, ordered = true;
    int64_t before = INT64_MIN, seconds = 0;
    labels->timed = true;
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor)) {
        const char *label = cursor.matrix.label;
        labels->timed = labels->timed && timestamp_parse(label, &seconds, NULL);
        ordered = ordered && seconds > before;
        before = seconds;
        distinct =
            distinct && wants_telling && index_add_text(&seen, label, cursor.position) == cursor.position;
    }
    labels->telling = labels->timed ? ordered : distinct;
    index_free(&seen);
    return cursor_close(&cursor, error);
}

static void put_long_rows(Sheet *sheet, const Network *network, const Cursor *cursor, bool numbered)
{
    for (int d = 0; d < network->pairs.count; d++) {
        if (numbered)
            sheet_number(sheet, cursor->position + 1);
        sheet_text(sheet, cursor->matrix.label);
        put_ends(sheet, network, network->pairs.at[d].source, network->pairs.at[d].target);
        sheet_number(sheet, cursor->matrix.values[d]);
    }
}

static void put_wide_row(Sheet *sheet, const Matrix *matrix, bool clustered)
{
    sheet_text(sheet, matrix->label);
    if (clustered || sheet->json)
        sheet_number(sheet, matrix->cluster == NO_CLUSTER ? (double)NAN : matrix->cluster);
    if (sheet->json)
        sheet_numbers(sheet, matrix->values, matrix->width);
    for (int d = 0; !sheet->json && d < matrix->width; d++)
        sheet_number(sheet, matrix->values[d]);
}

bool put_matrices(const Stream *stream, Sheet *sheet, Error *error)
{
    MatrixLabels labels;
    if (!survey_labels(stream, sheet->by_pair, &labels, error))
        return false;
    if (sheet->by_pair && !labels.telling)
        sheet_column(sheet, "matrix");
    sheet_column(sheet, labels.timed && !sheet->json ? "time" : "label");
    if (sheet->by_pair || sheet->json) {
        sheet_columns(sheet, sheet->json ? "cluster,values" : "source,target,value");
    } else {
        sheet_columns(sheet, stream->matrices.clustered ? "cluster" : "");
        pair_columns(sheet, &stream->network);
    }
    Cursor cursor = stream_cursor(stream);
    while (!sheet->broken && cursor_next(&cursor))
        if (sheet->by_pair)
            put_long_rows(sheet, &stream->network, &cursor, !labels.telling);
        else
            put_wide_row(sheet, &cursor.matrix, stream->matrices.clustered);
    return cursor_close(&cursor, error);
}

/* A `worst` record is LINK DIRECTION LOAD VALUE... */
enum { WORST_HEAD = 3 };

static void put_worst(Sheet *sheet, const Network *network, const Record *record)
{
    int width = network->pairs.count;
    double *values = NEW(double, width), load = record_number(record, 2);
    for (int d = 0; d < width; d++)
        values[d] = record_number(record, WORST_HEAD + d);
    for (int d = 0; d < width; d++) {
        if (d == 0 || sheet->by_pair) {
            sheet_text(sheet, record->fields.at[0]);
            sheet_text(sheet, record->fields.at[1]);
            sheet_number(sheet, load);
        }
        if (sheet->by_pair)
            put_ends(sheet, network, network->pairs.at[d].source, network->pairs.at[d].target);
        if (!sheet->json)
            sheet_number(sheet, values[d]);
    }
    if (sheet->json && width)
        sheet_numbers(sheet, values, width);
    free(values);
}

bool put_binding(const Stream *stream, Sheet *sheet, Error *error)
{
    const Plan *plan = &stream->plan;
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (strcmp(record->kind, "worst") == 0 &&
            record->fields.count != WORST_HEAD + stream->network.pairs.count)
            return fail(error, "the worst record of link %s does not have one value a pair",
                        record->fields.at[0]);
    }
    sheet_columns(sheet, "link,direction,link-load");
    if (sheet->by_pair || sheet->json)
        sheet_columns(sheet, sheet->json ? "values" : "source,target,value");
    else
        pair_columns(sheet, &stream->network);
    for (int i = 0; i < plan->records.count; i++)
        if (strcmp(plan->records.at[i].kind, "worst") == 0)
            put_worst(sheet, &stream->network, &plan->records.at[i]);
    return true;
}

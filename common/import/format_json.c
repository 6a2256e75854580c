/* The JSON that tm-export writes. Its tables become a stream's records again, for that reader to check. */
#include "import/formats.h"

#include "base/limits.h"
#include "import/json.h"

/* In the order of a stream. Each key of a record stands beside its member. */
static const struct {
    const char *table, *record;
    const char *fields[4];
    const char *keys[4][2];
} tables[] = {
    {"nodes", "node", {"node"}, {{"x", "x"}, {"y", "y"}}},
    {"links",
     "link",
     {"link", "source", "target"},
     {{"capacity", "installed"},
      {"capacity-cost", "capacity-cost"},
      {"routing-cost", "routing-cost"},
      {"setup-cost", "setup-cost"}}},
    {"modules", "module", {"link", "module", "module-cost"}, {{"name", "module-name"}}},
    {"pairs",
     "pair",
     {"source", "target"},
     {{"hops", "hops"}, {"diversification", "diversification"}, {"peak", "peak"}}},
};

enum { TABLES = LENGTH(tables), MOST_RECORD_BYTES = 1 << 28 };

typedef struct {
    Draft *draft;
    Buffer records[TABLES], steps, text;
    Store matrices;
    int width;
    bool has_control; /* some text holds a tab or a line break */
} ExportReader;

static bool recognise(const char *head)
{
    return *head == '{' &&
           (strstr(head, "\"tms\"") || (strstr(head, "\"binding\"") && strstr(head, "\"equipment\"")));
}

static void add_field(ExportReader *reader, Buffer *record, const char *key, const char *sign,
                      const json_t *value)
{
    const char *text = json_scalar(value, &reader->text);
    reader->has_control |= strpbrk(key, "\t\r\n") || strpbrk(text, "\t\r\n");
    buffer_format(record, "\t%s%s%s", key, sign, text);
}

static void add_record(ExportReader *reader, int table, json_t *row)
{
    Buffer *record = &reader->records[table];
    buffer_text(record, tables[table].record);
    for (const char *const *field = tables[table].fields; *field; field++)
        add_field(reader, record, "", "", json_object_get(row, *field));
    for (int k = 0; k < LENGTH(tables->keys) && tables[table].keys[k][0]; k++) {
        const json_t *value = json_object_get(row, tables[table].keys[k][1]);
        if (value && !json_is_null(value))
            add_field(reader, record, tables[table].keys[k][0], "=", value);
    }
    json_t *extra = json_object_get(row, "attributes");
    for (void *at = json_object_iter(extra); at; at = json_object_iter_next(extra, at))
        add_field(reader, record, json_object_iter_key(at), "=", json_object_iter_value(at));
    buffer_text(record, "\n");
}

static bool add_matrix(ExportReader *reader, const json_t *row, Error *error)
{
    const json_t *values = json_object_get(row, "values");
    double cluster = json_number_value(json_object_get(row, "cluster"));
    Matrix matrix = {json_scalar(json_object_get(row, "label"), &reader->text),
                     cluster >= 1 && cluster <= MAX_MATRICES ? (int)cluster : NO_CLUSTER,
                     (int)json_array_size(values), NULL};
    if (text_name_fault(matrix.label))
        return draft_fail(reader->draft, error, "the label %s", text_name_fault(matrix.label));
    if (reader->matrices.count && matrix.width != reader->width)
        return draft_fail(reader->draft, error, "the matrix has %d values, and those before it %d",
                          matrix.width, reader->width);
    reader->width = matrix.width;
    matrix.values = NEW(double, matrix.width);
    bool ok = true;
    for (int d = 0; ok && d < matrix.width; d++) {
        const json_t *value = json_array_get(values, (size_t)d);
        matrix.values[d] = json_number_value(value) + 0.0;
        ok =
            (json_is_number(value) && matrix.values[d] >= 0 && matrix.values[d] <= MAX_VALUE) ||
            draft_fail(reader->draft, error, "value %d of the matrix is not a number from 0 to 1e100", d + 1);
    }
    ok = ok && store_add(&reader->matrices, &matrix, error);
    free(matrix.values);
    return ok;
}

static bool read_records(ExportReader *reader, json_t *meta, Error *error)
{
    Buffer text = {0};
    buffer_text(&text, "tms\t1\n");
    for (void *at = json_object_iter(meta); at; at = json_object_iter_next(meta, at)) {
        buffer_text(&text, "meta");
        add_field(reader, &text, json_object_iter_key(at), "\t", json_object_iter_value(at));
        buffer_text(&text, "\n");
    }
    buffer_add(&text, reader->steps.bytes, reader->steps.length);
    for (int t = 0; t < TABLES; t++)
        buffer_add(&text, reader->records[t].bytes, reader->records[t].length);
    buffer_text(&text, "end\n");
    char *name = text_format("%s, as a stream", input_name(reader->draft->input));
    Source *source = source_from_bytes(name, text.bytes, text.length);
    bool ok = (!reader->has_control || fail_at(error, input_name(reader->draft->input), 0,
                                               "a name or a value holds a tab or a line break")) &&
              stream_read_source(&reader->draft->stream, source, error);
    source_close(source);
    free(name);
    free(text.bytes);
    return ok;
}

static bool finish(ExportReader *reader, json_t *whole, Error *error)
{
    Stream *stream = &reader->draft->stream;
    const char *file = input_name(reader->draft->input);
    if (json_number_value(json_object_get(whole, "tms")) != 1)
        return fail_at(error, file, 0,
                       "the member tms is not 1, so this is not the JSON that tm-export writes");
    if (!read_records(reader, json_object_get(whole, "meta"), error))
        return false;
    if (reader->matrices.count && reader->width != stream->network.pairs.count)
        return fail_at(error, file, 0, "the matrices have %d values, for %d pairs", reader->width,
                       stream->network.pairs.count);
    store_free(&stream->matrices);
    stream->matrices = reader->matrices;
    reader->matrices = (Store){0};
    reader->draft->has_link_model = true;
    if (stream->claim.relation == RELATION_NONE) /* the peaks are then just those of the matrices */
        stream_forget_peaks(stream);
    if (json_object_size(json_object_get(whole, "results")))
        warning("%s: the plan is left out: only the network and the traffic are read from JSON", file);
    return true;
}

static bool take_piece(void *context, const char *key, json_t *value, Error *error)
{
    ExportReader *reader = context;
    if (!key)
        return finish(reader, value, error);
    if (strcmp(key, "matrices") == 0)
        return add_matrix(reader, value, error);
    if (strcmp(key, "steps") == 0) {
        buffer_text(&reader->steps, "step");
        add_field(reader, &reader->steps, "", "", value);
        buffer_text(&reader->steps, "\n");
    }
    size_t bytes = reader->steps.length;
    for (int t = 0; t < TABLES; t++) {
        if (strcmp(key, tables[t].table) == 0)
            add_record(reader, t, value);
        bytes += reader->records[t].length;
    }
    return bytes <= MOST_RECORD_BYTES ||
           draft_fail(reader->draft, error, "the network is larger than the limit of %d MiB",
                      MOST_RECORD_BYTES >> 20);
}

static bool read_export(Draft *draft, Error *error)
{
    ExportReader reader = {.draft = draft};
    buffer_clear(&reader.steps);
    for (int t = 0; t < TABLES; t++)
        buffer_clear(&reader.records[t]);
    bool ok = json_read(draft->input, take_piece, &reader, error);
    for (int t = 0; t < TABLES; t++)
        free(reader.records[t].bytes);
    free(reader.steps.bytes);
    free(reader.text.bytes);
    store_free(&reader.matrices);
    return ok;
}

const Format format_json = {"json", true, "a JSON object with the member tms", recognise,
                            .read = read_export};

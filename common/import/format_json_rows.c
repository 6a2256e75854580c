/* A JSON list of objects, as pandas and tm-export --table write it: a table whose headings are the keys. */
#include "import/formats.h"

#include "base/limits.h"
#include "import/json.h"

typedef struct {
    Draft *draft;
    Texts keys;
    Index columns;
    Buffer rows, text;
} RowsReader;

static bool recognise(const char *head)
{
    return *head == '[' && strchr("{[]", head[1 + strspn(head + 1, " \t\n")]);
}

static void add_cell(RowsReader *reader, int column, const json_t *value)
{
    buffer_text(&reader->rows, column ? "\t" : "");
    (json_is_number(value) ? render_number : render_text)(&reader->rows, json_scalar(value, &reader->text));
}

/* A row may also be a list, as those of a square matrix are. */
static bool take_row(void *context, const char *key, json_t *row, Error *error)
{
    RowsReader *reader = context;
    if (!key)
        return true;
    for (void *at = json_object_iter(row); at; at = json_object_iter_next(row, at)) {
        const char *name = json_object_iter_key(at);
        const json_t *value = json_object_iter_value(at);
        if (json_is_array(value))
            return draft_fail(reader->draft, error,
                              "'%.60s' is a list, so this JSON is no table (tm-export writes all of a stream "
                              "without --table)",
                              name);
        if (!json_is_object(value) &&
            index_add_text(&reader->columns, name, reader->keys.count) == reader->keys.count)
            PUSH(reader->keys, text_copy(name));
    }
    for (int c = 0; json_is_object(row) && c < reader->keys.count; c++)
        add_cell(reader, c, json_object_get(row, reader->keys.at[c]));
    for (size_t c = 0; c < json_array_size(row); c++)
        add_cell(reader, c > 0, json_array_get(row, c));
    buffer_text(&reader->rows, "\n");
    return reader->rows.length <= MAX_RENDERED_BYTES ||
           draft_fail(reader->draft, error, "the table is larger than the limit of %d MiB: write it as CSV",
                      MAX_RENDERED_BYTES >> 20);
}

static bool read_as_table(RowsReader *reader, Error *error)
{
    Draft *draft = reader->draft;
    Buffer text = {0};
    buffer_clear(&text);
    for (int c = 0; c < reader->keys.count; c++) {
        render_text(&text, reader->keys.at[c]);
        buffer_text(&text, c + 1 < reader->keys.count ? "\t" : "\n");
    }
    buffer_add(&text, reader->rows.bytes, reader->rows.length);
    Input *json = draft->input;
    Source *source = source_from_bytes(input_name(json), text.bytes, text.length);
    free(text.bytes);
    draft->input = input_open(source, "UTF-8", error);
    bool ok = draft->input && format_read_table(draft, NULL, '\t', error);
    input_close(draft->input);
    source_close(source);
    draft->input = json;
    return ok;
}

static bool read_rows(Draft *draft, Error *error)
{
    RowsReader reader = {.draft = draft};
    buffer_clear(&reader.rows);
    bool ok = json_read(draft->input, take_row, &reader, error) &&
              (reader.rows.length || draft_fail(draft, error, "this JSON is an empty list")) &&
              read_as_table(&reader, error);
    texts_free(&reader.keys);
    index_free(&reader.columns);
    free(reader.rows.bytes);
    free(reader.text.bytes);
    return ok;
}

const Format format_json_rows = {"json-rows", true, "a JSON list", recognise, .read = read_rows};

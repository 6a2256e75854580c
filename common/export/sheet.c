#include "export/sheet.h"

#include <math.h>

#include "base/number.h"

void add_quoted(Buffer *out, const char *text)
{
    buffer_text(out, "\"");
    for (; *text; text++)
        buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_text(out, "\"");
}

void json_text(Buffer *out, const char *text)
{
    bool utf8 = text_is_utf8(text, strlen(text));
    buffer_text(out, "\"");
    for (; *text; text++) {
        unsigned char c = (unsigned char)*text;
        if (c == '"' || c == '\\')
            buffer_format(out, "\\%c", c);
        else if (c < ' ' || c == '<' || (c >= 0x80 && !utf8))
            buffer_format(out, "\\u%04x", c);
        else
            buffer_add(out, text, 1);
    }
    buffer_text(out, "\"");
}

void json_properties(Buffer *out, const Properties *properties, bool typed)
{
    buffer_text(out, "{");
    for (int i = 0; i < properties->count; i++) {
        double number;
        buffer_text(out, i ? ", " : "");
        json_text(out, properties->at[i].key);
        buffer_text(out, ": ");
        if (typed && number_parse(properties->at[i].value, &number))
            buffer_number(out, number);
        else
            json_text(out, properties->at[i].value);
    }
    buffer_text(out, "}");
}

static bool has_outer_space(const char *text, size_t length)
{
    return *text == ' ' || text[length - 1] == ' ' || strncmp(text, "\u00a0", 2) == 0 ||
           (length >= 2 && strcmp(text + length - 2, "\u00a0") == 0);
}

/*
 * An apostrophe in front keeps a spreadsheet from running a cell, and one at each end keeps a reader from
 * trimming it. The CSV reader takes both off again.
 */
static void csv_text(Buffer *out, const char *text)
{
    size_t length = strlen(text);
    if (!length)
        return;
    bool runs = text_looks_like_formula(text);
    bool wrapped = has_outer_space(text, length) || (text[length - 1] == '\'' && (runs || *text == '\''));
    char *guarded = runs || wrapped ? text_format("'%s%s", text, wrapped ? "'" : "") : NULL;
    if (*text == '#' || text[strcspn(text, ",;|\"")])
        add_quoted(out, guarded ? guarded : text);
    else
        buffer_text(out, guarded ? guarded : text);
    free(guarded);
}

void sheet_column(Sheet *sheet, const char *heading)
{
    PUSH(sheet->headings, text_copy(heading));
}

void sheet_columns(Sheet *sheet, const char *headings)
{
    for (size_t length; *headings; headings += length + (headings[length] == ',')) {
        length = strcspn(headings, ",");
        PUSH(sheet->headings, text_format("%.*s", (int)length, headings));
    }
}

static void put_header(Sheet *sheet)
{
    Buffer *out = sink_buffer(sheet->sink);
    for (int c = 0; !sheet->json && c < sheet->headings.count; c++) {
        buffer_text(out, c ? "," : "");
        csv_text(out, sheet->headings.at[c]);
    }
    buffer_text(out, sheet->json ? "[" : "\n");
}

static Buffer *begin_cell(Sheet *sheet)
{
    Buffer *out = sink_buffer(sheet->sink);
    if (sheet->cell == 0 && !sheet->has_rows)
        put_header(sheet);
    if (sheet->json) {
        buffer_text(out, sheet->cell ? ", " : sheet->has_rows ? ",\n  {" : "\n  {");
        json_text(out, sheet->headings.at[sheet->cell]);
        buffer_text(out, ": ");
    } else if (sheet->cell) {
        buffer_add(out, ",", 1);
    }
    return out;
}

static void end_cell(Sheet *sheet)
{
    if (++sheet->cell < sheet->headings.count)
        return;
    buffer_text(sink_buffer(sheet->sink), sheet->json ? "}" : "\n");
    sheet->cell = 0;
    sheet->rows++;
    sheet->has_rows = true;
    sheet->broken = !sink_advance(sheet->sink, false);
}

void sheet_text(Sheet *sheet, const char *text)
{
    Buffer *out = begin_cell(sheet);
    if (text)
        (sheet->json ? json_text : csv_text)(out, text);
    else if (sheet->json)
        buffer_text(out, "null");
    end_cell(sheet);
}

void sheet_number(Sheet *sheet, double value)
{
    if (!isfinite(value)) {
        sheet_text(sheet, isnan(value) ? NULL : "unlimited");
        return;
    }
    buffer_number(begin_cell(sheet), value);
    end_cell(sheet);
}

void sheet_texts(Sheet *sheet, const char *const *texts, int count)
{
    Buffer *out = begin_cell(sheet), list = {0};
    buffer_clear(&list);
    for (int i = 0; i < count; i++) {
        buffer_text(&list, !i ? "" : sheet->json ? ", " : " ");
        (sheet->json ? json_text : strpbrk(texts[i], " \"") ? add_quoted : buffer_text)(&list, texts[i]);
    }
    if (sheet->json)
        buffer_format(out, "[%s]", list.bytes);
    else
        csv_text(out, list.bytes);
    free(list.bytes);
    end_cell(sheet);
}

void sheet_numbers(Sheet *sheet, const double *values, int count)
{
    Buffer *out = begin_cell(sheet);
    buffer_text(out, sheet->json ? "[" : "");
    for (int i = 0; i < count; i++) {
        buffer_add(out, sheet->json ? "," : " ", i > 0);
        buffer_number(out, values[i]);
    }
    buffer_text(out, sheet->json ? "]" : "");
    end_cell(sheet);
}

void sheet_properties(Sheet *sheet, const Properties *properties)
{
    if (sheet->json) {
        json_properties(begin_cell(sheet), properties, false);
        end_cell(sheet);
        return;
    }
    Texts fields = {0};
    for (int i = 0; i < properties->count; i++)
        PUSH(fields, text_format("%s=%s", properties->at[i].key, properties->at[i].value));
    sheet_texts(sheet, (const char *const *)fields.at, fields.count);
    texts_free(&fields);
}

void sheet_end(Sheet *sheet)
{
    if (!sheet->has_rows)
        put_header(sheet);
    if (sheet->json)
        buffer_text(sink_buffer(sheet->sink), sheet->has_rows ? "\n]" : "]");
    texts_free(&sheet->headings);
    sheet->headings = (Texts){0};
    sheet->has_rows = false;
}

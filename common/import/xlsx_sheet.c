/* A sheet's cells as text. */
#include "import/xlsx_book.h"

#include <math.h>

#include "base/number.h"
#include "import/formats.h"

/* The size of a sheet; the rows that tell its format; and the days from each first day to 1970. */
enum {
    MOST_ROWS = 1 << 20,
    MOST_COLUMNS = 1 << 14,
    TELLING_ROWS = 200,
    DAYS_1900 = 25569,
    DAYS_1904 = 24107
};

typedef struct {
    Xlsx *book;
    const char *title;
    Buffer *text;
    int row, filled_rows, most_rows;
    int column, tabs, widest; /* of the cell being read, from 0; written on this line; on any line */
    char type;                /* of the cell: s, b, e, n, or t for text of its own */
    CellStyle style;
    Buffer value;
    bool in_hidden_row, has_hidden, has_enough;
} SheetReader;

#define refuse(reader, error, format, ...)                                                                   \
    fail(error, "%s[%s]:%d: " format, (reader)->book->file, (reader)->title, (reader)->row, __VA_ARGS__)

static void add_repeated(Buffer *text, char byte, int count)
{
    if (count > 0) {
        memset(buffer_reserve(text, (size_t)count), byte, (size_t)count);
        text->bytes[text->length += (size_t)count] = '\0';
    }
}

static bool begin_row(SheetReader *reader, const XmlElement *element, Error *error)
{
    int row = reader->row + 1;
    const char *given = xml_attribute(element, "r");
    if ((*given && !number_parse_int(given, &row)) || row <= reader->row || row > MOST_ROWS)
        return refuse(reader, error, "the row number '%.20s' is out of order, or past the limit of %d", given,
                      MOST_ROWS);
    add_repeated(reader->text, '\n', row - reader->row - 1);
    reader->row = row;
    reader->column = -1;
    reader->tabs = 0;
    reader->in_hidden_row = heading_is(xml_attribute(element, "hidden"), "1|true");
    return true;
}

static bool begin_cell(SheetReader *reader, const XmlElement *element, Error *error)
{
    const char *place = xml_attribute(element, "r"), *type = xml_attribute(element, "t");
    int column = 0, style = 0;
    for (const char *c = place; *c >= 'A' && *c <= 'Z' && column <= MOST_COLUMNS; c++)
        column = 26 * column + *c - 'A' + 1;
    column = column ? column - 1 : reader->column + 1;
    if (column <= reader->column || column >= MOST_COLUMNS)
        return refuse(reader, error, "the cell '%.20s' is out of order, or past the limit of %d columns",
                      place, MOST_COLUMNS);
    reader->column = column;
    reader->type = !*type ? 'n' : type[1] || *type == 'd' ? 't' : *type;
    bool has_style = number_parse_int(xml_attribute(element, "s"), &style) && style >= 0 &&
                     style < reader->book->styles.count;
    reader->style = has_style ? reader->book->styles.at[style] : (CellStyle){0};
    buffer_clear(&reader->value);
    return true;
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    if (xml_is(element, "row", "c"))
        return begin_cell(context, element, error);
    return !xml_is(element, "sheetData", "row") || begin_row(context, element, error);
}

static void add_number(SheetReader *reader)
{
    double days;
    CellStyle style = reader->style;
    if (!(style.date || style.time) || !number_parse(reader->value.bytes, &days) || days < 0 || days > 1e6) {
        render_number(reader->text, reader->value.bytes);
        buffer_text(reader->text, *style.unit ? " " : "");
        buffer_text(reader->text, style.unit);
        return;
    }
    int64_t seconds = llround(days * DAY);
    TimeText time = timestamp_text(
        seconds < DAY ? seconds : seconds - (int64_t)(reader->book->from_1904 ? DAYS_1904 : DAYS_1900) * DAY);
    char *clock = strchr(time.text, 'T');
    if (!style.time && seconds >= DAY && seconds % DAY == 0)
        *clock = '\0';
    buffer_text(reader->text, seconds < DAY ? clock + 1 : time.text);
}

static bool end_cell(SheetReader *reader, Error *error)
{
    const char *value = reader->value.bytes;
    if (!*value)
        return true;
    add_repeated(reader->text, '\t', reader->column - reader->tabs);
    reader->tabs = reader->column;
    reader->has_hidden |= reader->in_hidden_row;
    int string;
    if (reader->type == 'n')
        add_number(reader);
    else if (reader->type != 's')
        render_text(reader->text, reader->type != 'b' ? value : *value == '1' ? "true" : "false");
    else if (number_parse_int(value, &string) && string >= 0 &&
             string < reader->book->string_starts.count - 1)
        render_text(reader->text, reader->book->strings.bytes + reader->book->string_starts.at[string]);
    else
        return refuse(reader, error, "the workbook is damaged: it has no string '%.20s'", value);
    return true;
}

/* Empty cells are absent, so each row is filled up to the widest so far. */
static void end_row(SheetReader *reader)
{
    bool is_filled = reader->text->length && reader->text->bytes[reader->text->length - 1] != '\n';
    reader->widest = reader->tabs > reader->widest ? reader->tabs : reader->widest;
    add_repeated(reader->text, '\t', is_filled ? reader->widest - reader->tabs : 0);
    buffer_text(reader->text, "\n");
    reader->filled_rows += is_filled;
    reader->has_enough =
        reader->filled_rows > reader->most_rows + (reader->most_rows < MOST_ROWS ? reader->widest : 0);
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    SheetReader *reader = context;
    if (xml_is(element, "c", "v"))
        buffer_text(&reader->value, element->text);
    else if (xml_is(element, "sheetData", "row"))
        end_row(reader);
    else if (!xml_is(element, "row", "c"))
        xlsx_add_text(&reader->value, element);
    else if (!end_cell(reader, error))
        return false;
    if (reader->text->length + reader->value.length > MAX_RENDERED_BYTES)
        return refuse(reader, error, "the sheet has more text than the limit of %d MiB: save it as CSV",
                      MAX_RENDERED_BYTES >> 20);
    return !reader->has_enough;
}

bool xlsx_render(Xlsx *book, int sheet, bool only_start, Buffer *text, Error *error)
{
    SheetReader reader = {book, book->sheets.at[sheet].name, text,
                          .most_rows = only_start ? TELLING_ROWS : MOST_ROWS};
    buffer_clear(text);
    buffer_clear(&reader.value);
    bool ok =
        xlsx_parse(book, book->sheets.at[sheet].part, on_start, on_end, &reader, error) || reader.has_enough;
    if (ok && reader.has_hidden && !only_start)
        warning("%s[%s]: rows that are hidden or filtered out are read too", book->file, reader.title);
    free(reader.value.bytes);
    return ok;
}

/* A table on its way out: as CSV under a header, or as a JSON array with an object for each row. */
#ifndef EXPORT_SHEET_H
#define EXPORT_SHEET_H

#include "stream/properties.h"
#include "stream/sink.h"

/* Zeroed but for the first four members. */
typedef struct {
    Sink *sink;
    bool json;
    bool by_pair;     /* matrices have a row for each pair, not a column */
    bool in_document; /* one of all the tables of a stream, which hold only what its records say */
    long long rows;
    bool broken; /* a write failed, which sink_close reports: there is no use in going on */

    Texts headings;
    int cell;
    bool has_rows;
} Sheet;

/* Adds columns, before the first row: "link,source,target", or one heading of any text. */
void sheet_columns(Sheet *sheet, const char *headings);
void sheet_column(Sheet *sheet, const char *heading);

/* The next cell. A row ends with its last. NULL and NAN are empty, or null; INFINITY is "unlimited". */
void sheet_text(Sheet *sheet, const char *text);
void sheet_number(Sheet *sheet, double value);

/* A JSON array. In CSV, texts are parted by spaces, and one that has a space or a quote is quoted. */
void sheet_texts(Sheet *sheet, const char *const *texts, int count);
void sheet_numbers(Sheet *sheet, const double *values, int count);

/* A JSON object. In CSV, texts of the form key=value. */
void sheet_properties(Sheet *sheet, const Properties *properties);

/* Ends the table. The sheet may then take another. */
void sheet_end(Sheet *sheet);

/* Adds the text between quotes, with those within it doubled. */
void add_quoted(Buffer *out, const char *text);

/* A JSON string that is safe within HTML too. */
void json_text(Buffer *out, const char *text);

/* A JSON object. With `typed`, values that are numbers are written as such. */
void json_properties(Buffer *out, const Properties *properties, bool typed);

#endif

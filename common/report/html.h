/* Writing a page. Users' text reaches it only through the %s of html(), which escapes it. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "report/figures.h"

/* A longer table is cut, by html_table_end. */
enum { TABLE_ROWS = 300 };

/*
 * Like buffer_format for %s, %d, %lld, %f and %g, but each %s is escaped for text and for quoted attributes.
 */
void html(Buffer *page, const char *format, ...) PRINTF_LIKE(2);

void html_begin(Buffer *page, const char *title);
void html_end(Buffer *page);

/* One of the large figures at the top. `unit` and `detail` may be empty. */
void html_tile(Buffer *page, const char *name, const char *value, const char *unit, const char *detail);

/* Adds text, escaped, as rounded_prose leaves it. */
void html_prose(Buffer *page, const char *text);

/* " Amounts are in Gbit/s.", or nothing without a unit. */
void html_unit_note(Buffer *page, Scale scale);

/* One of some bars that are compared. One whose value is NAN is left out. */
typedef struct {
    const char *name, *colour;
    double value;
} LabelledBar;

/* With `shares`, the values are shown as percentages. */
void html_bars(Buffer *page, const LabelledBar *bars, int count, bool shares);

/* Starts a table. The headings are markup, split at "|"; one that starts with ">" is set flush right. */
void html_table(Buffer *page, const char *headings);

/* Ends a table that shows at most TABLE_ROWS of its `rows`; `which` says which those are, as in "fullest". */
void html_table_end(Buffer *page, int rows, const char *which);

/* A label for a drawing: the text, cut to `most` characters, and its width in ems at the outside. */
typedef struct {
    char text[168];
    double width;
} Caption;

Caption caption_of(const char *text, int most);

#endif

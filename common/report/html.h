/* Writing a page. Users' text reaches it only through the %s of html(), which escapes it. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "base/number.h"
#include "base/text.h"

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

/* Starts a table. The headings are markup, split at "|"; one that starts with ">" is set flush right. */
void html_table(Buffer *page, const char *headings);

/* Ends a table that shows at most TABLE_ROWS of its `rows`; `which` says which those are, as in "fullest". */
void html_table_end(Buffer *page, int rows, const char *which);

/* About that many significant digits, whole numbers in full, and commas between thousands. */
NumberText figure_text(double value, int digits);

/*
 * A rate in the multiple that suits `largest`: value x factor is in `unit`. Other units stay as they are, and
 * large numbers without one come in millions.
 */
typedef struct {
    double factor;
    const char *unit; /* "" where the stream names none */
} Scale;

Scale scale_for(const char *unit, double largest);

/* A label for a drawing: the text, cut to `most` characters, and its width in ems at the outside. */
typedef struct {
    char text[168];
    double width;
} Caption;

Caption caption_of(const char *text, int most);

#endif

/* A stream for other programs: CSV that is harmless in a spreadsheet, JSON, and SNDlib's native format. */
#ifndef EXPORT_EXPORT_H
#define EXPORT_EXPORT_H

#include "stream/stream.h"

typedef enum { EXPORT_WIDE, EXPORT_LONG, EXPORT_JSON, EXPORT_SNDLIB } ExportFormat;

extern const char *const export_format_names[]; /* NULL-terminated, by ExportFormat */

/* The names of the tables, NULL-terminated. The caller frees the array. */
const char **export_table_names(void);

/*
 * Writes one table to standard output. With a NULL table it writes the matrices as CSV, and as much of the
 * stream as the format can hold otherwise. *rows gets the count of rows, or of SNDlib networks.
 */
bool export_stream(const Stream *stream, ExportFormat format, const char *table, long long *rows,
                   Error *error);

#endif

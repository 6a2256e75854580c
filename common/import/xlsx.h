/* The parts of an .xlsx file, through libzip and expat. */
#ifndef IMPORT_XLSX_H
#define IMPORT_XLSX_H

#include "base/text.h"
#include "stream/source.h"

/* Of the archive, and of each part of it when unpacked. */
enum { MAX_PACKED_BYTES = 64 << 20, MAX_UNPACKED_BYTES = 512 << 20 };

typedef struct {
    char *name;
    char *part; /* its path in the archive */
    bool hidden;
} XlsxSheet;

typedef LIST(XlsxSheet) XlsxSheets;
typedef struct Xlsx Xlsx;

/* Takes the rest of the source. NULL on failure. */
Xlsx *xlsx_open(Source *source, Error *error);
void xlsx_close(Xlsx *book);

const XlsxSheets *xlsx_sheets(const Xlsx *book);

/*
 * Fills the buffer with the sheet as text: a line for each row, tabs between the cells, and dates in ISO
 * 8601. `only_start` ends it after the rows that tell a format. The caller frees the text, even after a
 * failure.
 */
bool xlsx_render(Xlsx *book, int sheet, bool only_start, Buffer *text, Error *error);

#endif

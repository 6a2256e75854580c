/* What xlsx.c and xlsx_sheet.c share. */
#ifndef IMPORT_XLSX_BOOK_H
#define IMPORT_XLSX_BOOK_H

#include <zip.h>

#include "foreign/units.h"
#include "import/xlsx.h"
#include "import/xml.h"

/* What a cell's number format shows. */
typedef struct {
    bool date, time;
    char unit[16]; /* as in 0 "Gbit/s" */
} CellStyle;

struct Xlsx {
    const char *file;
    Buffer packed;
    zip_t *zip;
    XlsxSheets sheets;
    Buffer strings; /* the shared ones, each with its NUL */
    Ints string_starts;
    LIST(CellStyle) styles;
    bool from_1904;
};

bool xlsx_parse(Xlsx *book, const char *part, XmlHandler *on_start, XmlHandler *on_end, void *context,
                Error *error);

/* Adds the text of a `t` element, unless it is a phonetic hint. */
void xlsx_add_text(Buffer *text, const XmlElement *element);

#endif

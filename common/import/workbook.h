/* Workbooks (.xlsx): which sheets are read. Each is read as the table that it would be if saved as CSV. */
#ifndef IMPORT_WORKBOOK_H
#define IMPORT_WORKBOOK_H

#include "import/run.h"

bool is_zip_archive(const char *bytes, size_t length);

/*
 * Reads the sheets of --sheet; or else those that are in some format, if no two hold the same kind of thing.
 * Each is added to the run.
 */
bool workbook_read(Import *import, Source *source, Error *error);

#endif

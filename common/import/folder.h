/* The files in a folder. */
#ifndef IMPORT_FOLDER_H
#define IMPORT_FOLDER_H

#include "base/text.h"

bool is_folder(const char *path);

/*
 * Adds the paths of the files in a folder and below it, in order of name, with tm2 before tm10. It leaves out
 * hidden files, a README or licence, and symbolic links to folders.
 */
bool folder_list(const char *path, Texts *files, Error *error);

#endif

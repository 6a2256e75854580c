/* Files that are not text, told by their first bytes, so that a message can say what they are. */
#ifndef FOREIGN_SIGNATURE_H
#define FOREIGN_SIGNATURE_H

#include <stddef.h>

enum { SIGNATURE_BYTES = 512 };

/* What the file is and what to do about it ("compressed with xz: pipe it through xz -dc"), or NULL. */
const char *signature_name(const char *bytes, size_t length);

#endif

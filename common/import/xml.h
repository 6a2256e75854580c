/* XML through expat. Entities of a file's own are refused, and nothing outside the file is ever read. */
#ifndef IMPORT_XML_H
#define IMPORT_XML_H

#include "foreign/input.h"

/* Names are without their namespace prefix. Everything is valid only during the call. */
typedef struct {
    const char *name, *parent; /* the root's parent is "" */
    const char **attributes;   /* at its start */
    const char *text;          /* at its end: its own, without its children's, and trimmed */
} Element;

/* Returns false after filling in the error, which ends the reading. */
typedef bool ElementHandler(void *context, const Element *element, Error *error);

bool xml_read(Input *input, ElementHandler *on_start, ElementHandler *on_end, void *context, Error *error);

/* Whether the start of a document shows a root of this name. */
bool xml_root_is(const char *head, const char *name);

bool xml_is(const Element *element, const char *parent, const char *name);

/* "" where it is absent. */
const char *xml_attribute(const Element *element, const char *name);

#endif

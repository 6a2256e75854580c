/* XML through expat. Entities of a file's own are refused, and nothing outside the file is ever read. */
#ifndef IMPORT_XML_H
#define IMPORT_XML_H

#include "foreign/input.h"

/* Names are without their namespace prefix. Everything is valid only during the call. */
typedef struct {
    const char *name, *parent; /* the root's parent is "" */
    const char **attributes;   /* at its start */
    const char *text;          /* at its end: its own, without its children's, and trimmed */
    const char *raw_text;      /* the same, with a space for each run of blanks at its ends */
    int depth;                 /* 1 for the root */
} XmlElement;

/* Returns false after filling in the error, which ends the reading. */
typedef bool XmlHandler(void *context, const XmlElement *element, Error *error);

/* Meanwhile input_line_number gives the line of the element. */
bool xml_read(Input *input, XmlHandler *on_start, XmlHandler *on_end, void *context, Error *error);

/* Adds at least `wanted` bytes to the block, or all that are left. */
typedef bool XmlSupply(void *supplier, Buffer *block, size_t wanted, Error *error);

/* The same as xml_read, for bytes from elsewhere. */
bool xml_read_from(const char *name, XmlSupply *supply, void *supplier, XmlHandler *on_start,
                   XmlHandler *on_end, void *context, Error *error);

/* Looks ahead, and if the input is XML puts "<root><first child>" in place of the buffer's text. */
bool xml_outline(Input *input, Buffer *outline, bool *is_xml, Error *error);

/* Whether an outline shows a root of this name. */
bool xml_root_is(const char *outline, const char *name);

bool xml_is(const XmlElement *element, const char *parent, const char *name);

/* By its name without a prefix; "" where it is absent. */
const char *xml_attribute(const XmlElement *element, const char *name);

#endif

/* Matching the names in one file to those of another, in spite of Unicode form, letter case and spaces. */
#ifndef FOREIGN_NAMES_H
#define FOREIGN_NAMES_H

#include "stream/network.h"

bool name_is_ascii(const char *name);

/* The name in Unicode's form NFC; in NFKC; and in NFKC and lower case, without spaces. The caller frees it.
 */
NEVER_NULL char *name_composed(const char *name);
NEVER_NULL char *name_compatible(const char *name);
NEVER_NULL char *name_folded(const char *name);

/* The names that others are matched to. Empty when zeroed. */
typedef struct {
    Texts names;
    Index exact, composed, folded;
    Index shared; /* the folded names that several have, and that so match nothing */
    Index noted;
} Names;

/* The name's position is the count of those added before. */
void names_add(Names *names, const char *name);
Names names_of_nodes(const Network *network);
Names names_of_links(const Network *network);
void names_free(Names *names);

/* The position of the name itself, or else of the only one that differs just in form, case or spaces, or -1.
 */
int names_find(const Names *names, const char *name);

/*
 * The same, with one note for each name that is not matched exactly. Where nothing matches, the error lists
 * the near names. `kind` is "node", "link" or the like.
 */
int names_match(Names *names, const char *name, const char *kind, Error *error);

/* For messages: " (near names: A, B)", or nothing where no name is near. */
typedef struct {
    char text[400];
} NearText;

NearText names_near(const Names *names, const char *name);

#endif

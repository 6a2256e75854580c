/* Command-line options from a table, which also gives the help text and its defaults. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stdint.h>
#include <stdio.h>

#include "base/text.h"

/*
 * One row of a table that ends with {0}. Set exactly one of the destinations; what it holds beforehand is
 * the default, which the help shows unless it is NULL or outside the range.
 */
typedef struct {
    const char *name;     /* "--load" or "-k" */
    const char *argument; /* its name in the help; a choice lists its words instead */
    const char *help;

    bool *flag;
    double *real;
    int *integer;
    const char **text;
    Texts *list; /* may be repeated; the caller frees it */
    int *choice; /* the word's position in `choices` */

    const char *const *choices; /* NULL-terminated; "static|fixed" also accepts the second spelling */
    double least, most;         /* of a number; a `most` of 0 means no upper limit */
    bool positive;              /* of a number: 0 itself is refused */
    bool unrecorded;            /* cannot change the result, so it stays out of the `step` record */
    bool given;                 /* set by options_parse */
} Option;

/*
 * Parses argv[1..) against a NULL-terminated list of tables. Operands may stand between options; they are
 * moved to argv[1..1 + *operand_count). The recorded options are added to `step`.
 */
bool options_parse(Option *const *tables, int argc, char **argv, int *operand_count, Buffer *step,
                   Error *error);

/* Call before options_parse, while the destinations hold the defaults. */
void options_describe(const Option *table, Buffer *help);

/* The row with this name, or NULL. */
Option *options_find(Option *const *tables, const char *name, size_t length);

#endif

/*
 * Which rows make a matrix. A sample is one value of a series at a poll. A series is a pair's traffic, or a
 * part of it such as one tunnel's; a poll is a time or a label. Each poll is a matrix, or under --interval
 * each bin.
 */
#ifndef IMPORT_SAMPLES_H
#define IMPORT_SAMPLES_H

#include "import/import.h"
#include "import/ledger.h"

typedef struct {
    char *label;
    char *group;     /* keeps apart the polls that have one label */
    bool has_gap;    /* a value is missing, so it is skipped */
    bool may_repeat; /* a series that comes again starts another poll */
} Poll;

/* Empty when zeroed. */
typedef struct {
    /* What the readers know of the rows. */
    char *file;
    Unit unit;
    bool has_unit, are_volumes;
    bool are_records;    /* volumes with other figures beside them, as flows have: a pair may come often */
    bool keeps_order;    /* of the polls, even where they are times */
    char *label_heading; /* of a column that may name each demand, and not its matrix */
    Texts varying;       /* the headings of unread columns that differ within a series */

    LIST(Poll) polls;
    Texts ends; /* the source and the target of each series */
    Index poll_index, series_index, comings;
    Ints counts; /* by position in `comings` */
    long long parted;
    Ledger ledger;
    Buffer key;
} SampleSet;

/* The position of the poll or series, which is added if new. The latter is -1 on failure. */
int samples_poll(SampleSet *samples, const char *label, const char *group, const ImportOptions *options);
int samples_series(SampleSet *samples, const char *source, const char *target, const char *part,
                   Error *error);

bool samples_add(SampleSet *samples, int poll, int series, double value, Error *error);

/* What became of the samples. */
typedef struct {
    long long skipped; /* matrices with a gap */
    bool binned;       /* --interval had an effect */
} SamplesOutcome;

/*
 * Adds the matrices to a stream that has their pairs (samples_write.c). `orders` are those of day and month
 * that the dates leave open. Fails where the rows could be read in two ways.
 */
bool samples_write(SampleSet *samples, const ImportOptions *options, unsigned orders, Stream *stream,
                   SamplesOutcome *outcome, Error *error);
void samples_free(SampleSet *samples);

#endif

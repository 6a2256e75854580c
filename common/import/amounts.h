/*
 * Traffic and capacities, and their units. A file's amounts are converted to the first unit that it names,
 * and the files to that of --unit or of the first traffic.
 */
#ifndef IMPORT_AMOUNTS_H
#define IMPORT_AMOUNTS_H

#include "import/draft.h"

/* Names the unit of the whole file. NULL says nothing. Two different units are an error. */
bool draft_unit(Draft *draft, const char *name, Error *error);

/*
 * Reads a demand from a cell. A missing one is refused, or is 0 and may set `has_gap`, as --empty says. Under
 * --interval a missing rate is NO_POLL by default.
 */
bool draft_traffic_cell(Draft *draft, Table *table, int column, int pair, double *value, Error *error);

/* Reads a capacity, which may be unlimited. Leaves *value alone where the cell has none. */
bool draft_capacity_cell(Draft *draft, Table *table, int column, double *value, Error *error);

/* Amounts and coordinates in the formats that fix their own units. `what` is for the message. */
bool draft_amount(const Draft *draft, const char *text, const char *what, double *value, Error *error);
bool draft_capacity(const Draft *draft, const char *text, double *value, Error *error); /* may be UNLIMITED */
bool draft_coordinate(const Draft *draft, const char *text, double *value, Error *error);

/* Whether the traffic is a volume, such as bytes, and not a rate. */
bool draft_has_volumes(const Draft *draft);

/* Call before the draft's values go to the samples. Fails where their units do not convert. */
bool amounts_start_samples(Draft *draft, SampleSet *samples, Error *error);

/* Reads the capacity of --module in the stream's unit. Returns the fault, or NULL. */
const char *amounts_read_module(Stream *stream, const char *text, double *capacity);

/* Converts one more file's stream to the unit of those before, where both name one. */
bool amounts_match(Stream *part, const Stream *whole, Error *error);

/* Once all files are read: gives the traffic and the network one unit. */
bool amounts_settle(Import *import, Error *error);

#endif

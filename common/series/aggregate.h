/* Making the matrices smaller: joining nodes, joining directions, and cutting off small demands. */
#ifndef SERIES_AGGREGATE_H
#define SERIES_AGGREGATE_H

#include "stream/stream.h"

/*
 * Joins nodes as each "OLD=NEW" of `merges` says, and then both directions of each pair if `undirected`.
 * NEW may be a new name, or the OLD of another merge. Links move with their nodes; traffic and links within
 * one node go. A claim survives, but no longer for unsplittable routing where demands were added up.
 */
bool aggregate_pairs(Stream *stream, const Texts *merges, bool undirected, Error *error);

/* Sets every value below `cutoff` to zero. Only an entrywise claim survives that. */
bool aggregate_cut_off(Stream *stream, double cutoff, Error *error);

#endif

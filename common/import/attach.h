/* Giving a stream its network: links from another file, modules, and the limits of pairs. */
#ifndef IMPORT_ATTACH_H
#define IMPORT_ATTACH_H

#include "import/run.h"

/*
 * Gives the stream the nodes and links of `layout`, which loses its links. Names that differ in case or
 * spaces take the layout's spelling. Old links and a plan go; pairs keep their order, and a claim stays.
 */
bool attach_network(Stream *stream, Stream *layout, Error *error);

/* Offers "CAPACITY:COST" on every link, in place of any module of that capacity. */
bool attach_module(Stream *stream, const char *module, Error *error);

/* Reads the CSV file of --pair-limits: source, target, hops and diversification (pair_limits.c). */
bool attach_pair_limits(Import *import, Error *error);

#endif

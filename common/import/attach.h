/* Giving a stream its network: links from another file, modules, and the limits of pairs. */
#ifndef IMPORT_ATTACH_H
#define IMPORT_ATTACH_H

#include "import/import.h"

/*
 * Gives the stream the nodes and links of `layout`, which loses its links. Names that differ in case or
 * spaces take the layout's spelling. Old links and a plan go; pairs keep their order, and a claim stays.
 */
bool attach_network(Stream *stream, Stream *layout, Error *error);

/* Offers "CAPACITY:COST" on every link, in place of any module of that capacity. */
bool attach_module(Stream *stream, const char *module, Error *error);

/* Reads a CSV file of source, target, hops and diversification (pair_limits.c). */
bool attach_pair_limits(Stream *stream, Table *table, Error *error);

/* ---- Links (links.c) ---- */

/* Adds a link called A_B, or A_B_2 and so on where that is taken. Returns its position, or -1. */
int network_add_unnamed_link(Network *network, int a, int b, Error *error);

/* How the links pair up with links that run against them. */
typedef struct {
    int couples;
    int unequal; /* couples whose two capacities differ */
} Mirrors;

Mirrors network_mirrors(const Network *network);

/* Makes one link of each two that run against each other. Fails where such two differ in more than metric. */
bool network_join_opposites(Network *network, Error *error);

/* Gives each link a twin that runs the other way. */
bool network_add_opposites(Network *network, Error *error);

#endif

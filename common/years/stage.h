/*
 * Designs that buy only a part of what a later plan buys, so that nothing bought early is wasted. The choice
 * on a link is then one of the parts of its later purchase, which is the model of explicit capacities.
 * `later` is a plan on the same network.
 */
#ifndef YEARS_STAGE_H
#define YEARS_STAGE_H

#include "stream/stream.h"

/* Replaces each link's modules by those parts. *offered gets their number. */
bool stage_offer(Stream *stream, const Stream *later, int *offered, Error *error);

/*
 * Restates the plan that was made on such an offer in the modules of `later`, and gives each node the part of
 * its later equipment that those need. The bound goes, since it held for the offer alone.
 */
bool stage_restate(Stream *stream, const Stream *later, Error *error);

#endif

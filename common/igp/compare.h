/* How full a plan with routes of its own would be if the routers went on forwarding by today's metrics. */
#ifndef IGP_COMPARE_H
#define IGP_COMPARE_H

#include "stream/stream.h"

/*
 * Sets `igp-congestion`, and with failures `igp-failure-congestion`, on the stream's finished plan, if every
 * link with capacity has a positive metric. A plan that routes by metrics gets `congestion` and
 * `failure-congestion` under its own. `series` holds the stream's matrices; with NULL it loads them.
 */
void igp_compare(Stream *stream, const Series *series);

/* Tells those results to the user: a warning where a link would be above its limit, otherwise a note. */
void igp_compare_tell(const Plan *plan);

#endif

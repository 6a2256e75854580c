/* Tells the user what the counters left open, and how far they disagree with the estimate. */
#ifndef ESTIMATE_MISFIT_H
#define ESTIMATE_MISFIT_H

#include "estimate/estimate.h"

/* The misfit as a share of what was read. */
double misfit_share(Misfit misfit);

/* Notes and warnings on missing readings, on pairs that no counter sees, and on the worst misfits. */
void misfits_tell(const Misfits *misfits, const Counters *counters, const Network *network,
                  const RoutingMatrix *routing, const Incidence *incidence);

#endif

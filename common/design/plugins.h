/* The plugins of network design. To add one: a file that defines it, a line here, and a row in plugins.c. */
#ifndef DESIGN_PLUGINS_H
#define DESIGN_PLUGINS_H

#include "mip/plugin.h"

extern const ConstraintHandler cons_paths, cons_capacity, cons_routing_cost;

extern const Separator sepa_cutset, sepa_connectivity, sepa_metric_pool, sepa_partition, sepa_metric,
    sepa_linking, sepa_routing_cost;

extern const Heuristic heur_grooming, heur_slope_scaling, heur_rounding, heur_add_drop, heur_region,
    heur_rins, heur_link_exchange, heur_evolution;

/* The lists of a MipApplication. */
extern const ConstraintHandler *const design_handlers[];
extern const Heuristic *const design_heuristics[];

/*
 * All but those whose families are left out, as in DesignRules. A master with path columns gets no zero-half
 * cuts, which are dense there and slow its LP. The caller frees the list.
 */
const Separator **design_separators(unsigned left_out, bool with_paths);

#endif

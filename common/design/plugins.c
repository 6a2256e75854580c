#include "design/plugins.h"

#include "design/cuts.h"

const char *const design_cut_families[] = {"metric",    "strengthened", "cut-set", "partition", "band",
                                           "gub-cover", "mir",          "gomory",  NULL};

/* In the order in which they check a solution. */
const ConstraintHandler *const design_handlers[] = {&cons_paths, &cons_capacity, &cons_routing_cost, NULL};

/* Cheapest first. */
static const struct {
    const Separator *separator;
    CutFamily family;
} separators[] = {
    {&sepa_cutset, FAMILY_CUT_SET},      {&sepa_connectivity, FAMILY_PARTITION},
    {&sepa_metric_pool, FAMILY_METRIC},  {&sepa_partition, FAMILY_PARTITION},
    {&sepa_metric, FAMILY_METRIC},       {&sepa_linking, FAMILY_STRENGTHENED},
    {&sepa_routing_cost, FAMILY_METRIC}, {&sepa_zerohalf, FAMILY_GOMORY},
    {&sepa_gomory, FAMILY_GOMORY},
};

const Heuristic *const design_heuristics[] = {&heur_grooming,      &heur_slope_scaling, &heur_rounding,
                                              &heur_add_drop,      &heur_region,        &heur_rins,
                                              &heur_link_exchange, &heur_evolution,     NULL};

const Separator **design_separators(unsigned left_out, bool with_paths)
{
    const Separator **list = NEW(const Separator *, LENGTH(separators) + 1);
    for (int s = 0, count = 0; s < LENGTH(separators); s++)
        if (!(left_out >> separators[s].family & 1) &&
            !(with_paths && separators[s].separator == &sepa_zerohalf))
            list[count++] = separators[s].separator;
    return list;
}

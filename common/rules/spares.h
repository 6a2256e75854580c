/*
 * The room that is left in a node's equipment: switching capacity, slots and ports. nd-apply writes it into
 * the node's spare- keys, and a later design with the same catalogue may use it free of charge.
 */
#ifndef RULES_SPARES_H
#define RULES_SPARES_H

#include "rules/catalogue.h"

/* Sets the keys of each node that the plan equips. */
void spares_record(Network *network, const Plan *plan);

/*
 * Adds a node design for the room at each such node, and a card for its spare ports. Both cost nothing, and
 * are allowed only there.
 */
bool spares_offer(Catalogue *catalogue, const Network *network, Error *error);

/*
 * Adds to `ports`, by interface, those on the cards that the plan gives the node, less those that its modules
 * there take.
 */
void plan_spare_ports(const Plan *plan, const Network *network, int node, Properties *ports);

/* The `catalogue` record of an item, or NULL. Where `name` is NULL, the first of that kind. */
const Record *plan_catalogue_item(const Plan *plan, const char *kind, const char *name);

#endif

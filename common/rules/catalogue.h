/*
 * Node hardware that can be bought, after Terblanche, Wessäly and Hattingh.
 * nd-branchcut(1) has the file's form.
 */
#ifndef RULES_CATALOGUE_H
#define RULES_CATALOGUE_H

#include "lp/lp.h"
#include "stream/network.h"
#include "stream/plan.h"

typedef enum { ITEM_NODE, ITEM_CARD, ITEM_LINK, ITEM_KINDS } ItemKind;

extern const char *const item_kind_names[]; /* NULL-terminated, by ItemKind */

/* A node design, a card or a link design. */
typedef struct {
    char *name;
    double cost, cost_per_km; /* of a link design, both NAN where the network's own module gives the price */
    double capacity;          /* that a node design can switch, or a link design carries */
    double slots;             /* that a node design has, or a card takes */
    Terms cards;              /* of a node design: each card that fits, and the most of it */
    Terms ports;              /* by interface: that a card has, or a link design needs at each end */
    Ints sites;               /* the nodes or links that may have it; empty for all */
} Item;

/* Empty when zeroed. Owns everything in it. */
typedef struct {
    LIST(Item) items[ITEM_KINDS];
    Texts interfaces;
} Catalogue;

/* catalogue_read.c. `unit` is the stream's, and may be NULL. */
bool catalogue_read(Catalogue *catalogue, const char *path, const Network *network, const char *unit,
                    Error *error);

/* Makes the link designs, if there are any, the network's modules in place of its own. */
bool catalogue_offer_links(const Catalogue *catalogue, Network *network, Error *error);

/* Adds the `catalogue`, `fits`, `ports` and `site` records, so that the plan can be checked alone. */
void catalogue_to_plan(const Catalogue *catalogue, const Network *network, Plan *plan);

void catalogue_free(Catalogue *catalogue);

/* The position, or -1. `name` may be NULL. */
int catalogue_find(const Catalogue *catalogue, ItemKind kind, const char *name);

bool item_allowed_at(const Item *item, int site);

/* The value for this card or interface in an item's list, or 0. */
double item_quantity(const Terms *list, int index);

#endif

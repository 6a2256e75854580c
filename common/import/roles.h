/* The roles that a column or an attribute can have, the headings that show them, and --columns. */
#ifndef IMPORT_ROLES_H
#define IMPORT_ROLES_H

#include "foreign/table.h"

/* The columns that may hold a matrix's label. A long table has the others too. */
enum {
    LABEL_DATE,
    LABEL_TIME,
    LABEL_TEXT,
    LABEL_POSITION,
    LABEL_COLUMNS,
    DEMAND_SOURCE = LABEL_COLUMNS,
    DEMAND_TARGET,
    DEMAND_PAIR,
    DEMAND_VALUE,
    DEMAND_UNIT,
    DEMAND_PART,
    DEMAND_COLUMNS
};

/* A table without a header has the first four, in this order. */
enum {
    LINK_SOURCE,
    LINK_TARGET,
    LINK_CAPACITY,
    LINK_PRICE,
    LINK_ID,
    LINK_INSTALLED,
    LINK_MODULE,
    LINK_MODULE_NAME,
    LINK_CAPACITY_COST,
    LINK_ROUTING_COST,
    LINK_SETUP_COST,
    LINK_BOUGHT,
    LINK_METRIC,
    LINK_METRIC_BACK,
    LINK_CAPACITY_BACK,
    LINK_ONE_WAY,
    LINK_TWO_WAY,
    LINK_STATUS,
    LINK_ADMIN_STATUS,
    LINK_DOWN,
    LINK_UNIT,
    LINK_COLUMNS
};

enum { NODE_NAME, NODE_X, NODE_Y, NODE_COLUMNS };

/* Columns whose rows are parts of one pair's traffic, and so add up. */
#define PART_HEADINGS                                                                                        \
    "~lsp|~tunnel|~policy|class|service class|traffic class|cos|qos|dscp|tos|stos|~protocol|~proto|pr|~vrf|" \
    "~vlan|~service|~application|~app|~customer|~src port|~dst port|~source port|~destination port|sp|dp|"   \
    "~port|~interface|~queue"

/* Headings that only a list of links has, though no role goes with them. */
#define LINK_HINTS "distance|dist|length|km|miles|delay|latency|rtt|~fiber|~fibre|~cable|srlg|prob failure"

/* Each fills an array with the names of its columns, none of which is found yet. */
void label_columns(Column *columns);
void demand_columns(Column *columns);
void link_columns(Column *columns);
void node_columns(Column *columns);

/* Whether a status says that a link or a node is in service: 1, 0, or -1 for a word that is not known. */
int status_is_up(const char *text);

/* Reads the lists "ROLE=HEADING,..." of --columns. */
bool roles_parse(const Texts *lists, NamedColumns *named, Error *error);
void roles_free(NamedColumns *named);

#endif

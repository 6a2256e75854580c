/* What the heading of a column, or the key of an attribute, means: its name, its unit, or its pair. */
#ifndef FOREIGN_HEADINGS_H
#define FOREIGN_HEADINGS_H

#include <stdint.h>

#include "base/text.h"
#include "foreign/units.h"

/*
 * A list of names is the usual name and then its synonyms, parted by bars. Only letters and digits are
 * compared, in any case, and a unit or a remark in brackets is ignored. A name after a ~ is a loose one: it
 * may stand among words such as node, site, id or address, and it yields to the others.
 */
#define SOURCE_HEADINGS                                                                                      \
    "source|src|from|origin|orig|ingress|source node|src node|from node|origin node|ingress node|source id|" \
    "source name|source site|from site|source router|sender|node a|site a|a end|end a|node 1|a|s|u|o|von|"   \
    "quelle|~source|~src|~from|~origin|~ingress|~start|~a|~local|~head end|~sa|~origen|~origine"
#define TARGET_HEADINGS                                                                                      \
    "target|dst|dest|destination|to|egress|sink|target node|dst node|dest node|destination node|to node|"    \
    "egress node|target id|target name|target site|to site|target router|receiver|tgt|node b|site b|b end|"  \
    "z end|end b|node 2|b|z|v|d|nach|ziel|~target|~dst|~dest|~destination|~to|~egress|~end|~b|~z|~remote|"   \
    "~neighbor|~neighbour|~tail end|~da|~destino"
#define NODE_HEADINGS "node|name|site|router|pop|~node|~site|~router|~pop|~city|~location|~host|~device"
#define TIME_HEADINGS                                                                                        \
    "time|timestamp|datetime|ts|epoch|unix time|unix timestamp|utc|time utc|timestamp utc|start time|start|" \
    "when|time of day|zeit|uhrzeit|heure|hora|~first seen|~date first seen|~stamp inserted|~time received"
#define VALUE_HEADINGS                                                                                       \
    "value|traffic|demand|volume|rate|load|amount|demand value|traffic volume|throughput|bitrate|val|wert"

/* A heading as it is compared. One that is just a unit counts as "rate" or "volume". */
typedef struct {
    char letters[64];
    uint64_t starts, ends; /* a bit for each place at which a loose name may start, or end */
} HeadingKey;

HeadingKey heading_key(const char *heading);

/* Which of the names it is, from 0, or -1. LOOSE_RANK is added for a loose name. */
enum { LOOSE_RANK = 1000 };
int heading_rank(const HeadingKey *key, const char *names);

bool heading_is(const char *heading, const char *names);

/* Whether one of the words stands anywhere among the heading's letters. */
bool heading_mentions(const char *heading, const char *words);

/* The unit anywhere in a heading. Failing that, what it has in brackets, as UNIT_PREFIX or UNIT_OTHER. */
Unit heading_find_unit(const char *heading);

/*
 * For a heading that holds names, among which "GB" is no unit: the stream's spelling of the rate that it ends
 * with, or NULL. *length gets the length of the rest.
 */
const char *heading_unit(const char *heading, size_t *length);

/* Where the brackets that end the text open, with the spaces before them; its length if there are none. */
size_t heading_brackets(const char *heading);

/* Whether the text heads a row or column of totals. */
bool is_total(const char *text);

/* ---- Pairs (pair_heading.c) ---- */

/* What parts the two names: any arrow or the tags src= and dst=; or else a position in pair_separators. */
enum { PAIR_ARROWS = -1 };
extern const char *const pair_separators[]; /* NULL-terminated: " to ", "_", "-" and so on */

/* Empty when zeroed. */
typedef struct {
    Buffer names[2];
    const char *unit; /* the rate that follows the names, or NULL */
    bool both_ways;   /* A<->B */
} PairHeading;

/* Whether the text is a pair. A name that holds the separator stands in quotes. */
bool pair_heading_read(const char *text, int separator, PairHeading *pair);
void pair_heading_free(PairHeading *pair);

#endif

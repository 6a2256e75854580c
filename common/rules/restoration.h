/* Which failures a plan must survive, and how full a link may be before and after one. */
#ifndef RULES_RESTORATION_H
#define RULES_RESTORATION_H

#include "stream/plan.h"

typedef struct {
    bool links, nodes;          /* each one fails in turn */
    const Groups *groups;       /* borrowed, and may be NULL; they fail where links do */
    bool allow_cut_off;         /* traffic that a failure cuts off is excused */
    double max_utilization;     /* 0 stands for 1 */
    double failure_utilization; /* 0 stands for max_utilization */
} Restoration;

/* The words of --restore, for Option.choices. */
extern const char *const restore_choices[];

/* Sets `links` and `nodes` from a position in restore_choices, or from -1 for neither. */
void restoration_choose(Restoration *restoration, int choice);

bool restoration_has_failures(const Restoration *restoration);

/* The share of a link's capacity that may be used under this failure, or under none. */
double restoration_limit(const Restoration *restoration, Failure failure);

typedef LIST(Failure) Failures;

/* No failure first, and then every one to be survived, in the order of failure_compare. The caller frees it.
 */
Failures restoration_failures(const Restoration *restoration, const Network *network);

/*
 * Sets the results that are in force: `restore`, `allow-cut-off`, `max-utilization` and
 * `failure-utilization`. The groups are the caller's to add.
 */
void restoration_to_plan(const Restoration *restoration, Plan *plan);

/* The reverse, which borrows the plan's groups. Fails on a result that has no meaning. */
bool restoration_of_plan(const Plan *plan, Restoration *restoration, Error *error);

#endif

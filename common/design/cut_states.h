/*
 * The failure states from which cuts are derived. They are the problem's own, and those that diversification
 * implies: if no link, node or group carries more than a share d of any pair, then without it the rest still
 * carries 1 - d of the traffic. That is a failure state with a utilisation limit of 1 / (1 - d) times the
 * normal one. They never change, so workers share them.
 */
#ifndef DESIGN_CUT_STATES_H
#define DESIGN_CUT_STATES_H

#include "base/random.h"
#include "design/problem.h"

typedef struct CutStates {
    double spread; /* d, the greatest over the pairs with traffic; 1 where one of them is not diversified */
    LIST(const FailureState *) failures;
    const FailureState **of_link, **of_node; /* the state in which just that one fails, or NULL */
    int usual_links;                         /* that most cut-sets need; a guide for searches, and no proof */
    FailureStates implied;
} CutStates;

CutStates cut_states_new(const DesignProblem *problem);
void cut_states_free(CutStates *states);

/* One of the failures, which must not be empty. It prefers those that take down some of this capacity. */
const FailureState *cut_states_pick(const CutStates *states, const double *capacity, Random *random);

#endif

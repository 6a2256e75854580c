/*
 * Inside the check. It runs the steps in the table in check.c, in order. A step notes what is wrong with the
 * plan through check_fault and returns true; it returns false only for input that makes no sense.
 */
#ifndef CHECK_STEPS_H
#define CHECK_STEPS_H

#include "check/check.h"

/* rules.c: reads the results into `rules`. */
bool check_rules(Check *check, Error *error);

/* rules.c: settles `buildable`. */
bool check_guarantee(Check *check, Error *error);

/* traffic.c: sets `demands`, `columns`, `peaks` and `labels`. */
bool check_demands(Check *check, Error *error);

/* states.c: sets `states`, and verifies what the plan excuses. */
bool check_states(Check *check, Error *error);

/* coverage.c: sets `left_out` from the `uncovered` records, and verifies their count. */
bool check_uncovered(Check *check, Error *error);

/* cost.c: sets `capacity`. */
bool check_capacities(Check *check, Error *error);

/* cost.c: each install is on offer. Sets `install_cost`, and all of `parts` but the equipment. */
bool check_purchases(Check *check, Error *error);

/* cost.c: sets the routing in `parts`, sets `cost` to their sum, and calls check_outcome. */
bool check_cost(Check *check, Error *error);

/* cost.c: the results `cost`, `bound`, `gap` and `status` agree with `cost`. */
void check_outcome(Check *check);

/* hardware.c: sets the equipment in `parts`. */
bool check_hardware(Check *check, Error *error);

/* lightpaths.c */
bool check_lightpaths(Check *check, Error *error);

/* loads.c: the routes keep to the rules, and the traffic fits. Sets `source`, `loads` and the counts. */
bool check_loads(Check *check, Error *error);

/* loads.c: sets `today`. */
bool check_today(Check *check, Error *error);

/* volume.c: all that is particular to a volume plan. Sets what check_cost and check_loads do for others. */
bool check_volume(Check *check, Error *error);

/* ---- For the steps ---- */

/* findings.c */
void check_fault(Check *check, const char *format, ...) PRINTF_LIKE(2);

/* findings.c: whether two costs or counts agree to within TOLERANCE_CHECK. */
bool check_agree(double a, double b);

/* findings.c: a fault unless the result with this key, if there is one, agrees with `value`. */
void check_figure(Check *check, const char *key, double value);

/* phrases.c: "in matrix 3 (Mon 02:00) with link L1 down". `matrix` may be SCOPE_EVERY. */
Phrase case_phrase(const Check *check, int matrix, int state);

/* rules.c: the position among `words` of a result's value. An absent result is the first. */
bool check_read_word(const Check *check, const char *key, const char *const *words, int *word, Error *error);

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* states.c: the state of this failure, or -1 where the plan does not promise to survive it. */
int state_of_failure(const Check *check, Failure failure);

/* coverage.c: the most matrices that the plan's coverage lets it fail. */
int coverage_allowance(const Check *check);

/* traffic.c: one pass over the traffic under test, like a Cursor, with a volume for each commodity. */
typedef struct {
    const double *volumes;
    Cursor cursor; /* for the label and the position */
    const Check *check;
    double *moved;
} TrafficCursor;

TrafficCursor traffic_open(const Check *check);
bool traffic_next(TrafficCursor *traffic);
bool traffic_close(TrafficCursor *traffic, Error *error);

#endif

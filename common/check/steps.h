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

/* traffic.c: sets `demands` and `columns`. */
bool check_demands(Check *check, Error *error);

/* cost.c: sets `capacity`. */
bool check_capacities(Check *check, Error *error);

/* cost.c: each install is on offer. Sets `install_cost`, and all of `parts` but the equipment. */
bool check_purchases(Check *check, Error *error);

/* cost.c: sets `cost` to the sum of `parts`, and calls check_outcome. */
bool check_cost(Check *check, Error *error);

/* cost.c: the results `cost`, `bound`, `gap` and `status` agree with `cost`. */
void check_outcome(Check *check);

/* hardware.c: sets the equipment in `parts`. */
bool check_hardware(Check *check, Error *error);

/* lightpaths.c */
bool check_lightpaths(Check *check, Error *error);

/* loads.c: the routes keep to the rules, and the traffic fits. Sets `source`, `worst` and `fullest`. */
bool check_loads(Check *check, Error *error);

/* volume.c: all that is particular to a volume plan. Sets what check_cost and check_loads do for others. */
bool check_volume(Check *check, Error *error);

/* ---- For the steps ---- */

/* findings.c */
void check_fault(Check *check, const char *format, ...) PRINTF_LIKE(2);

/* findings.c: whether two costs or counts agree to within TOLERANCE_CHECK. */
bool check_agree(double a, double b);

/* findings.c: "in matrix 3 (Mon 02:00) with link L1 down". `label` may be NULL, and `matrix` SCOPE_EVERY. */
Phrase case_phrase(const Check *check, int matrix, const char *label, int failure);

/* loads.c: raises `worst` to these loads, both by lane. Returns their greatest utilisation. */
double loads_record(const Check *check, WorstLoad *worst, const double *load, int matrix, int failure);

/* loads.c: the failures are 0 up to this, and none unless the plan promises restoration. */
int failure_count(const Check *check);
bool failure_hits(const Check *check, int failure, int link);

/* traffic.c: one pass over the traffic under test, like a Cursor, with a volume for each commodity. */
typedef struct {
    const double *volumes;
    Cursor cursor; /* for the label and the position */
    const Check *check;
    double *moved;
} Traffic;

Traffic traffic_open(const Check *check);
bool traffic_next(Traffic *traffic);
bool traffic_close(Traffic *traffic, Error *error);

#endif

/*
 * How an annealing spends its time. It runs in rounds, each several times as long as the one before, and each
 * round cools through a fixed number of stages. Lengths are counted in work, so a search that ends by itself
 * is repeatable. Only a round that would not fit before the deadline is paced by the clock.
 */
#ifndef IGP_SCHEDULE_H
#define IGP_SCHEDULE_H

#include "base/deadline.h"

enum { STAGES = 32 };

/* Set the first group of members, and zero the rest. Work is that of one thread. */
typedef struct {
    Deadline deadline;
    double first;    /* the work of the first round */
    double thorough; /* two rounds without a gain end the search, once a round is this long */
    double most;     /* the work of all rounds together; 0 for no limit */
    double skipped;  /* the share of the cooling that is left out, so as to stay near the start */

    int round, idle_rounds; /* the first is round 1 */
    double length, spent, started;
    bool is_last;
} Schedule;

/* False where the search is over. `gained` tells whether the round before improved the answer. */
bool schedule_next_round(Schedule *schedule, bool gained);

/* A stage ends after this much work, or at its deadline. */
typedef struct {
    double progress; /* of the cooling, from 0 to 1 */
    double work;
    Deadline deadline;
} Stage;

Stage schedule_stage(const Schedule *schedule, int stage);

/* From `first` to `last`, by equal factors. */
double stage_value(Stage stage, double first, double last);

#endif

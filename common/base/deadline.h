/* When to stop: the clock, time limits and SIGINT. */
#ifndef BASE_DEADLINE_H
#define BASE_DEADLINE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* A moment, in seconds on clock_seconds(). */
typedef struct {
    double at;
} Deadline;

/* For work that must finish, such as writing the plan after a limit. Not even SIGINT makes it pass. */
#define NO_DEADLINE ((Deadline){INFINITY})

/* What the user allows a search. */
typedef struct {
    Deadline deadline;
    double gap; /* stop once (cost - bound) / cost is at most this */
    int threads;
    uint64_t seed;
} Limits;

double clock_seconds(void);
Deadline deadline_in(double seconds);

/* The moment when `share` of the time that `deadline` leaves has gone. */
Deadline deadline_share(Deadline deadline, double share);

/* Seconds to go: 0 once the moment has come or SIGINT has arrived. */
double deadline_left(Deadline deadline);
bool deadline_passed(Deadline deadline);

/*
 * From now on the first SIGINT makes deadlines pass, and the second ends the process. Forgets earlier ones.
 * SIGUSR1 does the same. A SIGINT that the process was started to ignore stays ignored.
 */
void interrupt_catch(void);

/* Makes deadlines pass, as the first SIGINT does. */
void stop_searches(void);

#endif

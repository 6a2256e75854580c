/* Traffic matrices from link counters, an interval at a time. */
#ifndef ESTIMATE_ESTIMATE_H
#define ESTIMATE_ESTIMATE_H

#include "estimate/incidence.h"

typedef enum { ESTIMATE_BEST, ESTIMATE_ENTROPY } EstimateMethod;

extern const char *const estimate_method_names[]; /* NULL-terminated, by EstimateMethod */

typedef struct {
    const Incidence *incidence;
    const Series *readings;
    const Series *prior; /* in the order of the incidence's pairs; without matrices where there is none */
    EstimateMethod method;
    int threads;
} EstimateProblem;

/* The sums over one counter's readings, or one interval's. */
typedef struct {
    long long count;
    double read, misfit; /* the misfit is the distance from the estimate's load */
} Misfit;

/* Owns its arrays. */
typedef struct {
    Misfit *by_counter, *by_interval;
    Misfit whole;
} Misfits;

/* Adds a matrix for each interval. The result does not depend on the threads. Free the misfits in any case.
 */
bool estimate_matrices(const EstimateProblem *problem, Store *matrices, Misfits *misfits, Error *error);
void misfits_free(Misfits *misfits);

#endif

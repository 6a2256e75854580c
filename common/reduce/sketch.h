/*
 * Sketches of matrices, for finding those near a given one. The excess of a over b is the sum of
 * max(a - b, 0). A sketch holds a matrix's first entries, and sums of the rest, rounded down to sixteen bits.
 * Adding entries up can only lower an excess, so sketches give a lower bound on it.
 */
#ifndef REDUCE_SKETCH_H
#define REDUCE_SKETCH_H

#include <stdint.h>

enum { SKETCH_SIZE = 128, SKETCH_BLOCK = 64 };

/* One matrix, ready to be compared. Each word holds its value twice. */
typedef struct {
    uint32_t up[SKETCH_SIZE], down[SKETCH_SIZE]; /* a step above and a step below each entry */
    uint16_t sum;
} Sketch;

/* Owns its arrays. Threads can share it while nothing is put. */
typedef struct {
    int width, size; /* of a matrix, and of its sketch */
    double step;     /* the traffic that counts as 1 */
    uint16_t *codes; /* by block, entry and place in the block */
    uint16_t *sums;  /* by place: they only rise with the sums of the matrices */
} Sketches;

/* It works best where the entries that vary most come first, and few sums are far from `usual_sum`. */
Sketches sketches_new(int count, int width, double usual_sum);
void sketches_free(Sketches *sketches);

void sketches_put(Sketches *sketches, int place, const double *matrix, double sum);
Sketch sketches_get(const Sketches *sketches, int place);

/*
 * A bit for each place in the block that starts at `first`. It is 0 only where the smaller of the two
 * matrices has an excess over the larger that is above the limit.
 */
uint64_t sketches_near(const Sketches *sketches, const Sketch *own, int first, double limit);

#endif

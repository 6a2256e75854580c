/*
 * Orders positions by a key. Ties keep the lower position first, so results do not depend on the C library.
 */
#ifndef BASE_SORT_H
#define BASE_SORT_H

/* Fills order[0..count) with the positions of `keys`, greatest key first. */
void sort_descending(const double *keys, int count, int *order);

/* The same, least key first. */
void sort_ascending(const double *keys, int count, int *order);

#endif

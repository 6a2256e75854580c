/*
 * The dense arithmetic inside lp/cholesky.h, on strips of TILE_ROWS rows that are stored column after column.
 * The vector path is chosen at run time. Every path adds in the same order, so all give the same bits.
 */
#ifndef LP_TILE_H
#define LP_TILE_H

enum { TILE_ROWS = 8, TILE_COLUMNS = 4 };

typedef struct {
    /*
     * Subtracts from to[c][0 .. TILE_ROWS), for each of TILE_COLUMNS values of c, the products of the strip's
     * rows with row c of `other`, which lies within a strip too.
     */
    void (*subtract)(const double *strip, const double *other, int width, double *const *to);

    /* Multiplies the strip by the inverse transpose of a unit lower triangle, stored row after row. */
    void (*divide)(double *strip, const double *triangle, int width);
} Tiles;

Tiles tiles_for_this_processor(void);

#endif

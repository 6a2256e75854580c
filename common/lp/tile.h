/*
 * The dense arithmetic inside lp/cholesky.h, on strips of TILE rows that are stored column after column.
 * The vector path is chosen at run time. Every path adds in the same order, so all give the same bits.
 */
#ifndef LP_TILE_H
#define LP_TILE_H

enum { TILE = 8 };

typedef struct {
    /*
     * Subtracts from to[c][i], for c and i below TILE, the product of the strip's row i with the other's row
     * c.
     */
    void (*subtract)(const double *strip, const double *other, int width, double *const *to);

    /*
     * Multiplies the strip by the inverse transpose of a unit lower triangle, which is stored in strips too.
     * The column after the strip's last is scratch space.
     */
    void (*divide)(double *strip, const double *triangle, int width);
} Tiles;

Tiles tiles_for_this_processor(void);

#endif

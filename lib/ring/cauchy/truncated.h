/* A term as the fast Cauchy sum sees it. Each midpoint is truncated a little below its radius, and
 * each radius grows to cover that (docs/theory/fast-products.md, step 1). The midpoints go into
 * digits, and the magnitudes and radii into tiles. */
#ifndef MDDIM_RING_CAUCHY_TRUNCATED_H
#define MDDIM_RING_CAUCHY_TRUNCATED_H

#include "ring/cauchy/kernel.h"
#include "ring/poly.h"

enum {
    MAX_EXPONENT = 1 << 20,
    NO_EXPONENT = 1 << 28, /* stands for infinity, even when two are added */
    /* A tile holds x / 2^exponent, raised to 2^-TILE_RANGE if it is positive but below that, times
     * 2^TILE_BIAS. */
    TILE_RANGE = 600,
    TILE_BIAS = TILE_RANGE / 2
};

/* Whether every ball is finite and has exponents within MAX_EXPONENT. */
bool term_is_in_range(const poly *term);

typedef struct {
    dyadic *numbers; /* one for each point of the term's lattice */
    uint64_t *digits;
} midpoints;

void midpoints_init(midpoints *m, const poly *term);
void midpoints_clear(midpoints *m);

/* Block n holds the indices from TILE n to TILE n + TILE - 1 along one axis, and window n holds
 * blocks n - 1 and n. So block i and window n - i give all that the block adds to block n of a
 * product. Magnitudes are at most 2^size, and midpoints are multiples of 2^low_bit. */
typedef struct {
    int32_t size;
    int32_t low_bit;
    int32_t window_size;
    int32_t window_low_bit;
    int32_t window_radius;
} tile_exponents;

typedef struct {
    double magnitudes[TILE]; /* of the block, with the exponent `size` */
    double radii[2 * TILE];  /* of the window, with the exponent `window_radius` */
} tile;

/* The tiles of one term. */
typedef struct {
    lattice rows; /* dense, and flat along the axis of the tiles */
    slong first;  /* the number of the first tile of each row */
    slong count;  /* tiles in a row; the last has an empty block */
    tile_exponents *exponents;
    tile *tiles;
    slong max_power; /* no digit of a midpoint has a power of R beyond this, either way */
} tiling;

/* The term's coefficients lie at the points of `indices`. */
void tiling_init(tiling *p, const poly *term, const lattice *indices, int axis);
void tiling_clear(tiling *p);
size_t tiling_bytes(const tiling *p);
/* The rows and tiles alone, with nothing to clear. */
tiling tiling_layout(const lattice *indices, int axis);

#endif

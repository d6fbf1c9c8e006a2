/* The nodes at which equations are collocated. An axis is a list of pieces, each with the Chebyshev
 * points of its own map; a grid is one axis, or the product of two.
 *
 * A function has as many coefficients as the grid has nodes. On a piece they are those of T_0, T_1,
 * ...; but if the piece runs out to +inf, those of x, ..., x^growth come first. Coefficients and
 * nodes are numbered along x, piece after piece, and within that along y. */
#ifndef MDDIM_COLLOCATION_GRID_H
#define MDDIM_COLLOCATION_GRID_H

#include "spectral/chebyshev.h"
#include "spectral/coordinate_map.h"

typedef struct {
    const coordinate_map *map;
    chebyshev_points points;
    slong first; /* the number of its first node on the axis */
    slong rule_length;
    arb_ptr rules; /* map_chain_rule at each node, as far as it has been needed */
} grid_piece;

/* Start from {0}. An axis with no piece stands for a variable that the problem does not have. */
typedef struct {
    grid_piece *pieces;
    slong piece_count;
    slong size;
    arb_ptr x; /* of the nodes; they fall within a piece */
} grid_axis;

/* Appends a piece of `count` nodes, to the right of the others. The map must outlive the axis.
 * False if it does not rise smoothly. */
bool grid_axis_add_piece(grid_axis *axis, const coordinate_map *map, slong count, slong prec);
/* Leaves it with no piece. */
void grid_axis_clear(grid_axis *axis);

static inline slong grid_axis_size(const grid_axis *axis)
{
    return FLINT_MAX(axis->size, 1);
}

/* Where along an axis a function is read: at every node, or at one point. */
typedef struct {
    bool is_point;
    const expr *at; /* as in an EXPR_POINT. A point between two pieces belongs to the right one. */
    slong derivative;
    slong growth; /* of the function */
} axis_reading;

static inline slong reading_size(const grid_axis *axis, axis_reading reading)
{
    return reading.is_point ? 1 : grid_axis_size(axis);
}

/* Coefficient k of function l < `lines` is c[(k lines + l) stride]. Returns their values, by
 * function, by derivative up to the reading's, and by place. At a point only the reading's own
 * derivative is set, and is not finite if there is none. The caller clears the result. */
arb_ptr grid_axis_values(grid_axis *axis, axis_reading reading, arb_srcptr c, slong lines,
                         slong stride);
/* A row for each place, which holds the reading's derivative of each base function, in doubles. A
 * power without a limit gives 0. The caller frees them. */
double *grid_axis_approx_rows(grid_axis *axis, axis_reading reading);
/* Sets a weight for each node: Fejer's first rule for the integral along the axis. */
void grid_axis_weights(arb_ptr weights, grid_axis *axis);

#endif

/* Damped Newton's method for the collocation equations on a fixed mesh. */
#ifndef MDDIM_NUMERIC_NEWTON_H
#define MDDIM_NUMERIC_NEWTON_H

#include "numeric/discrete.h"
#include "numeric/effort.h"

typedef struct {
    double tolerance; /* of the last correction, relative to the sizes */
    int most_steps;
    double least_damping;
    bool is_nonmonotone; /* it takes steps that make things somewhat worse, and so may cross a ridge
                          */
    /* If set, no coordinate is fixed, and every correction is orthogonal to this vector. */
    const double *normal;
    /* Solutions that repel the iteration, by deflation. */
    const piecewise *known;
    slong known_count;
} newton_options;

typedef struct {
    discrete_system system;
    double *residual;
    double *correction;
    double *next_correction;
    double *before; /* the values before a step */
    double *noise;
    double *tangent;
    piecewise_sizes sizes; /* scratch */
    double *scales;        /* that make each jet, and then each constant, of order 1 */
    int steps;             /* factorisations so far */
} newton;

void newton_init(newton *n, piecewise *s, bool holds_start);
void newton_clear(newton *n);
/* Changes the values of the spline, even if it fails, and sets its noise. */
bool newton_solve(newton *n, const newton_options *options, effort *e);
/* After a solve, sets n->tangent to the derivative of the values by the fixed coordinate. */
void newton_tangent(newton *n);
/* Weights for a mean square of the states and eigenvalues of s, given scales as above. The caller
 * frees them. */
double *newton_metric(const piecewise *s, const double *scales);

#endif

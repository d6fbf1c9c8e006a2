/* Pseudo-arclength continuation of a rough solution in the parameter of its model. */
#ifndef MDDIM_NUMERIC_PATH_H
#define MDDIM_NUMERIC_PATH_H

#include "numeric/mesh.h"

typedef struct {
    piecewise point;
    piecewise tangent; /* of unit length */
    piecewise last_point;
    piecewise last_tangent;
    double *scales;       /* as in newton.h, at the point */
    double *least_scales; /* which keep steps from shrinking with a function that passes zero */
    double parameter_scale;
    double step;
    double longest_step;
    bool moves_cuts;
    /* The arclength since the parameter was last further than least_move from the value below. */
    double standstill;
    double standstill_parameter;
    double least_move;
} path;

/* The sign of `parameter_scale` says which way to set out, and a change of its size counts as much
 * as a doubling of the solution. The caller clears the path, whether or not this succeeds. */
bool path_init(path *p, const piecewise *start, double parameter_scale, double longest_step,
               bool moves_cuts, effort *e);
void path_clear(path *p);
bool path_advance(path *p, effort *e);

static inline double path_parameter(const piecewise *s)
{
    return piecewise_constants(s)[s->model->parameter];
}

/* Whether the parameter turned back in the last step. */
bool path_has_turned(const path *p);
/* Whether the last step passed a bifurcation, or jumped between two branches that almost meet. */
bool path_has_crossed(const path *p);
/* The solution between two near ones at this value of the parameter; false if it is not between
 * theirs. It is left clear on failure. */
bool path_between(piecewise *s, const piecewise *a, const piecewise *b, double value, effort *e);
/* The coordinate that moves fastest along a tangent, for its scale. */
coordinate path_fastest(const path *p, bool may_be_parameter);

#endif

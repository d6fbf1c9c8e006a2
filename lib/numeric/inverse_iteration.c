/* Inverse iteration. For A(lambda) u = 0 with a normalisation, a Newton step from lambda = shift
 * gives a multiple of A(shift)^-1 A'(shift) u. So steps that each begin by putting the eigenvalue
 * back to the shift lead to the mode that is nearest to it. Unknowns that do not depend on the
 * eigenvalue, such as a base flow, just take Newton's steps. */
#include <math.h>

#include "base/memory.h"
#include "numeric/selection.h"

enum {
    STEPS_PER_MESH = 4,
    FIXED_STEPS = 8, /* before the shift moves */
    MOST_STEPS = 60,
    MOST_MESHES = 16,
    MOST_CELLS = 4000
};
/* The part of the way to the eigenvalue by which the shift moves in each later step. It gains speed
 * where many eigenvalues are about as near, as they are to a shift far outside the spectrum. */
static const double SHIFT_MOVE = 0.2;

typedef struct {
    discrete_system system;
    double *residual;
    slong eigenvalue;
} iteration;

/* A start may lack the wanted mode, by symmetry or because it is another mode. Irregular forces in
 * the equations that hold the eigenvalue bring in all of them. */
static void perturb(iteration *it)
{
    const piecewise *s = it->system.piecewise;
    const formulas *f = &s->model->equations;
    for (const formula_slope *slope = f->slopes; slope < f->slopes + f->slope_count; slope++) {
        if (slope->input != s->model->jet_count + it->eigenvalue)
            continue;
        for (slong k = 0; k < s->cells * s->degree; k++) {
            slong row = k / s->degree * s->block + piecewise_series(s, slope->row) + k % s->degree;
            it->residual[row] += 0.3 * it->system.row_sizes[row] * sin((double)(k * k));
        }
    }
}

/* Gives the distance from the shift to the new eigenvalue, or NaN. */
static double step(iteration *it, double shift, bool perturbs, effort *e)
{
    piecewise *s = it->system.piecewise;
    piecewise_constants(s)[it->eigenvalue] = shift;
    if (!effort_spend(e, discrete_factor_work(s) + 2 * discrete_solve_work(s)) ||
        !discrete_residual(it->residual, &it->system) || !discrete_factor(&it->system))
        return NAN;
    if (perturbs)
        perturb(it);
    discrete_solve(&it->system, it->residual);
    for (slong i = 0; i < s->length; i++)
        s->values[i] -= it->residual[i];
    return piecewise_constants(s)[it->eigenvalue] - shift;
}

static bool converge(iteration *it, double shift, effort *e)
{
    double last_offset = INFINITY, last_value = INFINITY;
    for (int i = STEPS_PER_MESH; i < MOST_STEPS; i++) {
        double offset = step(it, shift, false, e), value = shift + offset;
        if (!isfinite(offset))
            return false;
        if (i >= FIXED_STEPS &&
            fabs(value - last_value) <= 1e-5 * fabs(offset) + 1e-9 * fabs(value))
            break;
        /* Between two modes that are about as near, single offsets may be far too large. */
        if (i >= FIXED_STEPS)
            shift += SHIFT_MOVE * copysign(fmin(fabs(offset), fabs(last_offset)), offset);
        last_offset = offset;
        last_value = value;
    }
    return true;
}

bool inverse_iteration(piecewise *s, slong eigenvalue, double shift, effort *e)
{
    piecewise_set_degree(s, ROUGH_DEGREE);
    bool ok = true, is_done = false;
    for (int pass = 1; ok && !is_done; pass++) {
        iteration it = {.residual = array_new(s->length, sizeof(double)), .eigenvalue = eigenvalue};
        discrete_init(&it.system, s, false);
        for (int i = 0; ok && i < STEPS_PER_MESH; i++)
            ok = isfinite(step(&it, shift, i == 0, e));
        mesh_points mesh = {0};
        if (ok && pass < MOST_MESHES)
            mesh = mesh_refined(s, &it.system.sizes, 10 * ROUGH_TOLERANCE);
        is_done = mesh.count == 0;
        ok = ok && (is_done ? converge(&it, shift, e) : mesh.count <= MOST_CELLS);
        discrete_clear(&it.system);
        piecewise_remesh(s, mesh);
        flint_free(it.residual);
    }
    return ok;
}

#include "numeric/inverse_iteration.h"

#include <math.h>

#include "base/memory.h"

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

static bool needs_mesh(mesh_points *mesh, const discrete_system *c)
{
    const piecewise *s = c->piecewise;
    double *errors = array_new(s->cells, sizeof(double));
    for (slong cell = 0; cell < s->cells; cell++)
        errors[cell] = mesh_cell_error(s, cell, &c->sizes, c->sizes.overall, 10 * ROUGH_TOLERANCE);
    bool changes = mesh_adapt(mesh, s, errors, false);
    flint_free(errors);
    return changes;
}

bool inverse_iteration(piecewise *s, slong eigenvalue, double shift, effort *e)
{
    piecewise_remesh(s, s->mesh, s->cells, ROUGH_DEGREE);
    bool ok = true, is_done = false;
    for (int pass = 1; ok && !is_done; pass++) {
        iteration it = {.residual = array_new(s->length, sizeof(double)), .eigenvalue = eigenvalue};
        discrete_init(&it.system, s, false);
        for (int i = 0; ok && i < STEPS_PER_MESH; i++)
            ok = isfinite(step(&it, shift, i == 0, e));
        mesh_points mesh = {0};
        is_done = !ok || pass == MOST_MESHES || !needs_mesh(&mesh, &it.system);
        ok = ok && (is_done ? converge(&it, shift, e) : mesh.count <= MOST_CELLS);
        discrete_clear(&it.system);
        if (ok && !is_done)
            piecewise_remesh(s, mesh.points, mesh.count - 1, s->degree);
        flint_free(mesh.points);
        flint_free(it.residual);
    }
    return ok;
}

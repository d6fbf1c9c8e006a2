#include "proof/search/rectangle/rectangle.h"

#include <math.h>

enum {
    MAX_ITERATIONS = 14,
    MAX_HALVINGS = 8
};

/* The least gain asked of one linear solve, and the most that doubles can give. */
static const double LEAST_GAIN = 1e-4, MOST_GAIN = 1e-11;
/* How far interval_error overstates the error where the solution is smooth. */
static const double SMOOTH_EXCESS = 4;

/* A size below which omega counts as zero, as it is when g solves the equation. */
static double negligible_size(const elliptic *e)
{
    const expr *zero = expr_integer(e->pool, 0), *one = expr_integer(e->pool, 1);
    double size = fabs(approx_of_constant(elliptic_at(e, e->boundary, zero, zero))) +
                  fabs(approx_of_constant(elliptic_at(e, e->boundary, one, one)));
    return size > 0 ? 1e-9 * size : 1e-40;
}

typedef struct {
    const approximate_goal *goal;
    arb_t stretch;
    double negligible;
    double allowed; /* the goal's tolerance in absolute terms, as of the last iteration */
} solver;

static double centre_defect(const spline *omega, const approximate_goal *goal)
{
    if (goal->is_lambda_fixed)
        return 0;
    arb_t defect;
    arb_init(defect);
    spline_centre(defect, omega);
    arb_sub(defect, goal->value, defect, omega->prec);
    double result = approx_of_ball(defect);
    arb_clear(defect);
    return result;
}

/* The norm of the step taken: 0 if the residual is small enough already, NaN on failure. */
static double newton_step(spline *omega, solver *s, const spline_solver *c)
{
    const elliptic *e = s->goal->equation;
    const expr *terms[3] = {e->source, e->potential, e->forcing};
    arb_mat_struct samples[3];
    sample_grid grid;
    sample_grid_init(&grid, omega, omega->order, omega->prec);
    bool defined = samples_init(samples, terms, 3, &grid);
    sample_grid_clear(&grid);

    arb_mat_t coefficients, laplacian;
    spline_init_laplacian(coefficients, omega, s->stretch);
    gauss_init_values(laplacian, coefficients, omega->order + 2, &c->rule, omega->prec);
    arb_mat_sub(samples, samples, laplacian, omega->prec);
    s->allowed = s->goal->tolerance * (spline_solver_norm(c, laplacian) + s->negligible);
    arb_mat_clear(coefficients);
    arb_mat_clear(laplacian);

    spline_solver_system system = {samples, samples + 1, samples + 2, centre_defect(omega, s->goal),
                                   s->goal->is_lambda_fixed};
    double error = spline_solver_norm(c, samples) + fabs(system.defect), wanted = s->allowed / 100;
    double step = 0;
    if (!defined || !isfinite(error))
        step = NAN;
    else if (error > wanted)
        step = spline_solver_correct(omega, c, &system,
                                     fmin(LEAST_GAIN, fmax(MOST_GAIN, wanted / error / 10)));
    samples_clear(samples, 3);
    return step;
}

static mddim_status newton(spline *omega, solver *s, mddim_context *ctx)
{
    spline_solver c;
    spline_solver_init(&c, omega, approx_of_ball(s->stretch));
    mddim_status status = MDDIM_OK;
    double step = INFINITY;
    for (slong i = 0; status == MDDIM_OK && step != 0; i++) {
        double before = step;
        step = newton_step(omega, s, &c);
        /* Steps that grow may lead to another branch. The first may only have moved lambda. */
        if (i == MAX_ITERATIONS || isnan(step) || (i > 1 && step > before))
            status = MDDIM_DIVERGES;
        else
            status = context_progress(ctx, "refining the solution", i, 0);
    }
    spline_solver_clear(&c);
    return status;
}

/* Estimates the weighted residual due to interval i from the top coefficients of the second
 * derivative along its axis. */
static double interval_error(const spline *omega, int axis, slong i)
{
    const partition *along = &omega->axes[axis], *across = &omega->axes[1 - axis];
    slong size = omega->order + 2, top = i * size + omega->order - 1;
    double squares = 0;
    for (slong n = 0; n < across->count * size; n++) {
        const double *ends = across->breaks + n / size;
        double c = approx_of_ball(axis == 0 ? arb_mat_entry(omega->minus_second[0], top, n)
                                            : arb_mat_entry(omega->minus_second[1], n, top));
        squares += c * c * (ends[1] - ends[0]) * (1 - ends[0]) / (double)(2 * (n % size) + 1);
    }
    const double *ends = along->breaks + i;
    return sqrt(squares * (ends[1] - ends[0]) * (1 - ends[0]) / (double)(2 * omega->order - 1));
}

static bool cut_if_room(partition *p, slong i, double fraction, slong room)
{
    return p->count < room && partition_cut(p, i, fraction);
}

/* The corners go like r^2 log r, so the error of the last interval falls with its width squared.
 * Cutting off three quarters of it leaves about 3^-order of that error in the part cut off. */
static void grade_corner(partition *p, double error, double allowed, slong order, slong room)
{
    while (error > allowed) {
        double kept = error * pow(3, (double)(2 - order)) < allowed ? 0.25 : 0.5;
        if (!cut_if_room(p, p->count - 1, 1 - kept, room))
            break;
        error *= kept * kept;
    }
}

static void cut_intervals(partition *finer, const spline *omega, int axis, double allowed,
                          slong room)
{
    slong last = finer->count - 1;
    for (slong i = last - 1; i >= 0; i--)
        if (interval_error(omega, axis, i) > SMOOTH_EXCESS * allowed)
            cut_if_room(finer, i, 0.5, room);
    grade_corner(finer, interval_error(omega, axis, last), allowed, omega->order, room);
}

/* False if the mesh is fine enough, or can be no finer. */
static bool choose_mesh(partition axes[2], const spline *omega, const solver *s)
{
    double stretch = approx_of_ball(s->stretch);
    for (int axis = 0; axis < 2; axis++) {
        axes[axis] = omega->axes[axis];
        cut_intervals(&axes[axis], omega, axis, s->allowed * (axis == 0 ? 1 / stretch : stretch),
                      s->goal->max_nodes / omega->order);
    }
    return axes[0].count > omega->axes[0].count || axes[1].count > omega->axes[1].count;
}

/* N may vary far more than omega does, and its bounds see no cancellation. This halves the
 * intervals on which the proof could not interpolate it; false if there are none, or no room. */
static bool choose_mesh_for_source(partition axes[2], const spline *omega, const solver *s)
{
    const approximate_goal *goal = s->goal;
    cell_list cells;
    mag_t remainder;
    cell_list_init(&cells, omega);
    mag_init(remainder);
    bool has_cut = false;
    for (int axis = 0; axis < 2; axis++) {
        double squares[PARTITION_MAX] = {0};
        for (slong n = 0; n < cells.count; n++) {
            const mesh_cell *cell = &cells.cells[n];
            cell_remainder_along(remainder, cell, goal->equation->source, goal->proof_nodes, axis,
                                 INFINITY);
            squares[cell->index[axis]] +=
                pow(mag_get_d(remainder) / s->allowed, 2) * mag_get_d(cell->weighted_area);
        }
        axes[axis] = omega->axes[axis];
        for (slong i = axes[axis].count - 1; i >= 0; i--)
            if (squares[i] > 1)
                has_cut |= cut_if_room(&axes[axis], i, 0.5, goal->max_nodes / omega->order);
    }
    cell_list_clear(&cells);
    mag_clear(remainder);
    return has_cut;
}

static mddim_status move_to_mesh(spline *omega, const partition axes[2], mddim_context *ctx)
{
    mddim_status status = spline_check_memory(axes, omega->order, ctx);
    if (status == MDDIM_OK)
        spline_refine(omega, axes, omega->order);
    return status;
}

mddim_status approximate_solve(spline *omega, const approximate_goal *goal, mddim_context *ctx)
{
    solver s = {.goal = goal, .negligible = negligible_size(goal->equation)};
    arb_init(s.stretch);
    expr_constant(s.stretch, goal->equation->stretch, omega->prec);
    mddim_status status = newton(omega, &s, ctx);
    partition axes[2];
    while (status == MDDIM_OK && choose_mesh(axes, omega, &s)) {
        status = move_to_mesh(omega, axes, ctx);
        if (status == MDDIM_OK)
            status = newton(omega, &s, ctx);
    }
    for (int i = 0; status == MDDIM_OK && goal->proof_nodes > 0 && i < MAX_HALVINGS &&
                    choose_mesh_for_source(axes, omega, &s);
         i++)
        status = move_to_mesh(omega, axes, ctx);
    arb_clear(s.stretch);
    return status;
}

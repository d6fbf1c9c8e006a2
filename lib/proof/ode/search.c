#include "proof/ode/search.h"

#include <math.h>

#include "base/memory.h"
#include "proof/ode/mesh.h"
#include "proof/ode/newton.h"
#include "proof/ode/start.h"

enum {
    PIECES = 16,
    ROUGH_PIECES = 48,
    TRAPEZOID = 1,
    ACCURATE_DEGREE = 8,
    START_SPLITS = 4,
    MOST_SPLITS = 48,
    TAIL_BITS = 16,
    MOST_EXTENSIONS = 16,
    CONTINUATION_STEPS = 80,
    WEAKEST_BITS = 24 /* the first strength in a continuation is at least 2^-this */
};

/* Operations, of some 0.1 microseconds each. */
static const double attempt_work = 3e7;
static const double search_work = 6e7;

static const start_recipe simple_recipes[] = {
    {.constant = 0},
    {.constant = 1, .bump = 1},
    {.constant = -1, .bump = -1},
    {.constant = 1, .bump = 1, .bump_degree = 1},
    {.constant = 1, .bump = -1, .bump_degree = 1},
    {.constant = 4, .bump = 4},
    {.constant = -4, .bump = -4},
    {.constant = 16, .bump = 16},
};

typedef struct {
    const ode_system *system;
    trajectory *path;
    shooter shooter;
    double length;
    double work_left;
    char *first_failure;
} search;

/* Solves, and splits the mesh, until it is fine enough for the solution on it. */
static mddim_status solve_adaptively(trajectory *path, shooter *s, slong degree)
{
    for (slong i = 0; i < MOST_SPLITS; i++) {
        slong count = path->count;
        mddim_status status = newton_search(path, s, degree);
        if (status == MDDIM_OK)
            status = mesh_split(path, s);
        if (status != MDDIM_OK || path->count == count)
            return status;
    }
    return context_fail(s->ctx, MDDIM_NOT_PROVED, "the mesh does not settle");
}

static void begin_at(search *s, const ode_start *start, slong pieces)
{
    trajectory_clear(s->path);
    trajectory_init(s->path, s->system, s->length, pieces);
    start_sample(s->path, start);
}

/* Accurate steps from the outset keep to the solution nearest a good start. */
static mddim_status go_directly(search *s, const ode_start *start)
{
    begin_at(s, start, PIECES);
    mddim_status status = MDDIM_OK;
    for (slong i = 0, count = 0; status == MDDIM_OK && count < s->path->count; i++) {
        if (i > START_SPLITS && start->recipe.series == NULL && !start->recipe.uses_file_guess)
            break;
        count = s->path->count;
        status = i < 2 * (slong)START_SPLITS ? mesh_split(s->path, &s->shooter) : MDDIM_OK;
        start_sample(s->path, start);
    }
    return status == MDDIM_OK ? solve_adaptively(s->path, &s->shooter, ACCURATE_DEGREE) : status;
}

static mddim_status finish_rough_solution(search *s)
{
    mddim_status status = solve_adaptively(s->path, &s->shooter, TRAPEZOID);
    return status == MDDIM_OK ? solve_adaptively(s->path, &s->shooter, ACCURATE_DEGREE) : status;
}

/* The trapezoidal rule is less nonlinear than accurate steps, and is stable on any mesh. */
static mddim_status go_roughly(search *s, const ode_start *start)
{
    begin_at(s, start, ROUGH_PIECES);
    return finish_rough_solution(s);
}

/* Solves the problem whose highest derivatives are `strength` times the true ones. The path
 * changes only on success. */
static mddim_status solve_weakened(search *s, double strength)
{
    const ode_system *system = s->system;
    expr_pool *pool = expr_pool_new(system->pool);
    const expr **slopes = (const expr **)array_new(system->dimension, sizeof *slopes);
    const expr *factor = expr_div(pool, expr_integer(pool, (slong)ldexp(strength, 30)),
                                  expr_integer(pool, WORD(1) << 30));
    for (slong i = 0; i < system->dimension; i++)
        slopes[i] = system->slopes[i];
    for (slong j = 1; j <= system->problem->unknown_count; j++)
        slopes[system->first_state[j] - 1] =
            expr_mul(pool, factor, slopes[system->first_state[j] - 1]);
    ode_field field;
    trajectory path;
    field_init(&field, pool, slopes, system->dimension, NULL, 0);
    trajectory_init_copy(&path, s->path);
    s->shooter.field = &field;
    mddim_status status = solve_adaptively(&path, &s->shooter, TRAPEZOID);
    s->shooter.field = &system->field;
    if (status == MDDIM_OK)
        trajectory_replace(s->path, &path);
    trajectory_clear(&path);
    field_clear(&field);
    flint_free((void *)slopes);
    expr_pool_free(pool);
    return status;
}

/* Raises the strength from near 0, where the solution is nearly a polynomial, to 1. This follows
 * a thinning boundary layer as well as a growing nonlinearity. */
static mddim_status go_by_continuation(search *s, const ode_start *start)
{
    begin_at(s, start, PIECES);
    double reached = 0; /* as a binary logarithm */
    mddim_status status = MDDIM_NOT_PROVED;
    while (status == MDDIM_NOT_PROVED && reached > -WEAKEST_BITS) {
        reached -= 4;
        status = solve_weakened(s, exp2(reached));
    }
    double stride = 1;
    for (slong i = 0; status == MDDIM_OK && reached < 0; i++) {
        double next = fmin(reached + stride, 0);
        status = solve_weakened(s, exp2(next));
        stride = status == MDDIM_OK ? fmin(2 * stride, 2) : (next - reached) / 4;
        if (status == MDDIM_OK)
            reached = next;
        else if (status == MDDIM_NOT_PROVED && stride > 0.01 && i < CONTINUATION_STEPS)
            status = MDDIM_OK;
    }
    return status == MDDIM_OK ? finish_rough_solution(s) : status;
}

/* Lengthens the mesh of a half-line until cutting it off there makes little difference. */
static mddim_status reach_tail(search *s)
{
    for (slong i = 0; i < MOST_EXTENSIONS; i++) {
        double length = trajectory_length(s->path);
        double needed = mesh_length(s->path, TAIL_BITS);
        if (needed <= length)
            return MDDIM_OK;
        length = fmin(1.25 * needed, 1.5 * length);
        mddim_status status = mesh_rebuild(s->path, &s->shooter, s->path, length, ACCURATE_DEGREE);
        if (status == MDDIM_OK)
            status = solve_adaptively(s->path, &s->shooter, ACCURATE_DEGREE);
        if (status != MDDIM_OK)
            return status;
    }
    return context_fail(s->shooter.ctx, MDDIM_NOT_PROVED, "the solution does not level off");
}

typedef mddim_status (*route)(search *s, const ode_start *start);

static mddim_status try_route(search *s, const ode_start *start, route go)
{
    double allowed = fmin(attempt_work, s->work_left);
    s->shooter.work_left = allowed;
    mddim_status status = go(s, start);
    if (status == MDDIM_OK)
        status = reach_tail(s);
    s->work_left -= allowed - s->shooter.work_left;
    if (status == MDDIM_NOT_PROVED && s->first_failure == NULL)
        s->first_failure = string_copy(mddim_context_message(s->shooter.ctx));
    return status;
}

static mddim_status try_recipe(search *s, start_recipe recipe, bool with_continuation)
{
    static const route routes[] = {go_directly, go_roughly, go_by_continuation};
    ode_start start;
    start_init(&start, s->system, recipe, s->length);
    mddim_status status = MDDIM_NOT_PROVED;
    for (slong i = 0; status == MDDIM_NOT_PROVED && s->work_left > 0 && i < 2 + with_continuation;
         i++)
        status = try_route(s, &start, routes[i]);
    start_clear(&start);
    return status;
}

static bool has_file_guess(const mddim_problem *problem)
{
    bool found = false;
    for (slong j = 0; j < problem->unknown_count; j++)
        found = found || problem->unknowns[j].method.guess.expr != NULL;
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        found = found || problem->eigenvalues[i].guess.expr != NULL;
    return found;
}

static mddim_status try_recipes(search *s, const proof_guess *series, bool series_converges)
{
    bool has_series = series != NULL && series->unknowns != NULL;
    bool has_guess = has_file_guess(s->system->problem);
    mddim_status status = MDDIM_NOT_PROVED;
    if (has_series && series_converges)
        status = try_recipe(s, (start_recipe){.series = series}, false);
    if (status == MDDIM_NOT_PROVED && has_guess)
        status = try_recipe(s, (start_recipe){.uses_file_guess = true, .constant = 1, .bump = 1},
                            false);
    if (status != MDDIM_NOT_PROVED)
        return status;
    for (size_t i = 0; status == MDDIM_NOT_PROVED && s->work_left > 0 &&
                       i < sizeof simple_recipes / sizeof *simple_recipes;
         i++)
        status = try_recipe(s, simple_recipes[i], i < 2);
    if (status == MDDIM_NOT_PROVED && has_series && !series_converges)
        status = try_recipe(s, (start_recipe){.series = series}, false);
    if (status == MDDIM_OK && (has_guess || (has_series && series_converges)))
        context_warn(s->shooter.ctx,
                     "Newton's method found no solution near the %s, so it started elsewhere; the "
                     "solution that it found may be on another branch",
                     has_guess ? "guess" : "series");
    return status;
}

/* The tail's choice, from a simple function that meets the conditions. */
static double first_half_line_length(const ode_system *system)
{
    double last_mark = system_last_mark(system);
    ode_start start;
    trajectory ends;
    start_init(&start, system, (start_recipe){.bump = 1}, 2 * last_mark + 1);
    trajectory_init(&ends, system, start.length, 1);
    start_sample(&ends, &start);
    double length =
        tail_first_length(system->tail, ends.states, trajectory_state(&ends, ends.count - 1));
    trajectory_clear(&ends);
    start_clear(&start);
    return length > 0 ? fmax(length, 1.25 * last_mark) : 0;
}

mddim_status search_solution(trajectory *solution, const ode_system *system,
                             const proof_guess *series, bool series_converges, mddim_context *ctx)
{
    search s = {.system = system, .path = solution, .work_left = search_work};
    s.shooter = (shooter){.field = &system->field, .ctx = ctx, .stage = "searching for a solution"};
    s.length = system_last_mark(system);
    if (s.length < 1e100 && system->tail != NULL)
        s.length = first_half_line_length(system);
    if (system->tail != NULL && s.length == 0)
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the tail bound for %s needs %s, and there is none for other limits",
                            system->tail->family->name, system->tail->family->hypothesis);
    if (!(s.length > 1e-100 && s.length < 1e100))
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the mesh needs a length between 1e-100 and 1e100; rescale %s",
                            system->problem->variables[0].name);
    mddim_status status = try_recipes(&s, series, series_converges);
    if (status == MDDIM_NOT_PROVED)
        context_set_message(ctx,
                            "the search for an approximate solution failed from every start (from "
                            "the first: %s); the problem may have no regular solution, or may need "
                            "a closer `guess`",
                            s.first_failure);
    flint_free(s.first_failure);
    return status;
}

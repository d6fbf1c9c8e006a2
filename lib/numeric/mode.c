/* Which mode of an eigenvalue problem the guess lines select. */
#include <math.h>

#include "numeric/cut.h"
#include "numeric/selection.h"
#include "numeric/shape.h"
#include "numeric/solution.h"
#include "numeric/start.h"

enum {
    MOST_SHIFTS = 24
};
/* The least difference that tells two modes apart, in sines of their angles with the guess. */
static const double CLEARLY_NEARER = 0.1;
/* The guesses disagree if another eigenvalue is nearer to its guess by this factor. */
static const double DISAGREEING = 0.5;
/* Eigenvalues that are nearer than this, for their size, are equal to rough solutions. */
static const double TIE = 1e-7;

static const piecewise *functions_of(const numeric_solution *solution)
{
    return &solution->coarse.piecewise;
}

/* A guess of the right shape may be too far from its mode in size, or in its eigenvalue. */
static void look_for_shape(numeric_solution **solution, search *s, model *m, const piecewise *guess)
{
    piecewise start = piecewise_copy(guess);
    fit_conditions(&start, guess, NULL);
    fit_eigenvalues(&start, NULL);
    slong found = search_from(s, start, TRY_PATIENTLY);
    if (found < 0 || !shape_is_as_guessed(guess, s->found + found))
        return;
    numeric_solution *mode = solution_finish(m, s->found + found, s->effort);
    if (mode != NULL) {
        numeric_free(*solution);
        *solution = mode;
    }
}

/* The one eigenvalue that has a guess, or -1. */
static slong guessed_eigenvalue(const mddim_problem *problem)
{
    slong index = -1, count = 0;
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        if (problem->method.eigenvalue_guesses[i].expr != NULL)
            index = i, count++;
    return count == 1 ? index : -1;
}

typedef struct {
    search *search;
    model *model;
    slong index; /* of the eigenvalue */
    double target;
    const piecewise *seed;
    double distance;        /* of the nearest eigenvalue so far from the target, */
    numeric_solution *mode; /* and its mode, unless that was known before */
} nearest;

static double offset_of(const nearest *n, const piecewise *s)
{
    return piecewise_constants(s)[n->index] - n->target;
}

/* Whether a mode near this shift is nearer to the target than any so far. */
static bool improves_at(nearest *n, double shift)
{
    search *s = n->search;
    piecewise start = piecewise_copy(n->seed);
    tail_trim(&start);
    if (!inverse_iteration(&start, n->index, shift, s->effort)) {
        piecewise_clear(&start);
        return false;
    }
    slong found = search_from(s, start, TRY_PATIENTLY);
    if (found < 0 ||
        !(fabs(offset_of(n, s->found + found)) < n->distance * (1 - TIE) - TIE * fabs(n->target)))
        return false;
    /* A normalisation such as integral(u^2) = 1 leaves the sign free. */
    start = start_scaled(s->found + found, -1, 1);
    slong negative = search_from(s, piecewise_copy(&start), TRY_BRIEFLY);
    if (negative >= 0 && piecewise_distance(&start, s->found + negative) < 0.01 &&
        shape_compare(s->found + negative, s->found + found) < 0)
        found = negative;
    piecewise_clear(&start);
    numeric_solution *mode = solution_finish(n->model, s->found + found, s->effort);
    if (mode == NULL || !(fabs(offset_of(n, functions_of(mode))) < n->distance)) {
        numeric_free(mode);
        return false;
    }
    numeric_free(n->mode);
    n->mode = mode;
    n->seed = functions_of(mode);
    n->distance = fabs(offset_of(n, n->seed));
    return true;
}

/* Inverse iteration at the target may end at an eigenvalue that is almost as near as the nearest,
 * or at none. So it is also run just inside each end of the interval that should now be empty. */
static void find_nearest(nearest *n)
{
    static const double places[] = {0, -0.85, 0.85, -0.45, 0.45};
    const int count = sizeof places / sizeof *places;
    for (int i = 0, shifts = 0; i < count && shifts < MOST_SHIFTS; shifts++) {
        if (n->distance <= TIE * fabs(n->target) || (i > 0 && isinf(n->distance)))
            return;
        i = improves_at(n, n->target + (i > 0 ? places[i] * n->distance : 0)) ? 0 : i + 1;
    }
}

static bool guesses_every_unknown(const piecewise *guess)
{
    const mddim_problem *problem = guess->model->problem;
    bool guesses = !shape_is_constant(guess);
    for (slong i = 0; i < problem->unknown_count; i++)
        guesses &= problem->method.unknowns[i].guess.expr != NULL;
    return guesses;
}

numeric_solution *mode_select(numeric_solution **solution, search *s, model *m,
                              const piecewise *guess)
{
    s->effort->limit = s->effort->spent + WORK_LIMIT / 2;
    if (*solution != NULL && !shape_is_as_guessed(guess, functions_of(*solution)))
        look_for_shape(solution, s, m, guess);
    nearest n = {s, m, guessed_eigenvalue(m->problem), 0, guess, INFINITY, NULL};
    if (n.index < 0)
        return NULL;
    const piecewise *known = *solution != NULL ? functions_of(*solution) : NULL;
    n.target = piecewise_constants(guess)[n.index];
    if (known != NULL)
        n.seed = known, n.distance = fabs(offset_of(&n, known));
    bool has_shape = known != NULL && shape_is_as_guessed(guess, known);
    double disagreeing = DISAGREEING * n.distance;
    if (has_shape && guesses_every_unknown(guess))
        improves_at(&n, n.target);
    else
        find_nearest(&n);
    if (n.mode == NULL)
        return NULL;
    if (!has_shape || shape_angle_to_guess(guess, n.seed) <=
                          shape_angle_to_guess(guess, known) + CLEARLY_NEARER) {
        numeric_free(*solution);
        *solution = n.mode;
    } else if (n.distance < disagreeing) {
        return n.mode;
    } else {
        numeric_free(n.mode);
    }
    return NULL;
}

#include "numeric/mode.h"

#include <math.h>

#include "numeric/fit.h"
#include "numeric/inverse_iteration.h"
#include "numeric/profile.h"
#include "numeric/rank.h"
#include "numeric/solution.h"
#include "numeric/start.h"
#include "numeric/tail.h"

enum {
    MOST_SHIFTS = 24
};
/* In sines of the angle between two functions: the most for which one is shaped like the other, and
 * the least difference that tells two modes apart. */
static const double LIKE_SHAPE = 0.7, CLEARLY_NEARER = 0.1;
/* The guesses disagree if another eigenvalue is nearer to its guess by this factor. */
static const double DISAGREEING = 0.5;
/* Eigenvalues that are nearer than this, for their size, are equal to rough solutions. */
static const double TIE = 1e-7;

/* The sine of the angle between an unknown and its guess; 0 if the guess has no shape. */
static double sine_of_angle(const piecewise *guess, const piecewise *s, slong unknown)
{
    slong derivative = start_compared_derivative(s->model, unknown);
    double along = 0, guess_square = 0, square = 0;
    const piecewise *finer = s->cells > guess->cells ? s : guess;
    for (slong k = 0; k < finer->cells * PROFILE_SAMPLES; k++) {
        double x = profile_point(finer, k), width = piecewise_width(finer, k / PROFILE_SAMPLES);
        if (x < piecewise_end(guess, LOW) || x > piecewise_end(guess, HIGH))
            continue;
        double a = piecewise_at(guess, unknown, derivative, x);
        double b = piecewise_at(s, unknown, derivative, x);
        along += width * a * b;
        guess_square += width * a * a;
        square += width * b * b;
    }
    if (guess_square == 0 || square == 0)
        return guess_square > 0;
    return sqrt(fmax(1 - along / guess_square * along / square, 0));
}

static double shape_distance(const piecewise *guess, const piecewise *s)
{
    const mddim_problem *problem = s->model->problem;
    double worst = 0;
    for (slong i = 0; i < problem->unknown_count; i++)
        if (problem->method.unknowns[i].guess.expr != NULL)
            worst = fmax(worst, sine_of_angle(guess, s, i));
    return worst;
}

/* A rough guess may have no more in common with its mode than the number of zeros. */
bool mode_has_guessed_shape(const piecewise *guess, const piecewise *s)
{
    double distance = shape_distance(guess, s);
    return distance < LIKE_SHAPE || (distance < 0.95 && rank_crossings(s) == rank_crossings(guess));
}

static const piecewise *functions_of(const numeric_solution *solution)
{
    return &solution->coarse.piecewise;
}

/* A guess of the right shape may be too far from its mode in size, or in its eigenvalue. */
static void look_for_shape(numeric_solution **solution, search *s, model *m, const piecewise *guess)
{
    piecewise start;
    piecewise_init_copy(&start, guess);
    fit_conditions(&start, guess, NULL);
    fit_eigenvalues(&start, NULL);
    slong found = search_from(s, &start, TRY_PATIENTLY);
    piecewise_clear(&start);
    if (found < 0 || !mode_has_guessed_shape(guess, s->found + found))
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
    piecewise start;
    piecewise_init_copy(&start, n->seed);
    tail_trim(&start);
    slong found = inverse_iteration(&start, n->index, shift, s->effort)
                      ? search_from(s, &start, TRY_PATIENTLY)
                      : -1;
    piecewise_clear(&start);
    if (found < 0 ||
        !(fabs(offset_of(n, s->found + found)) < n->distance * (1 - TIE) - TIE * fabs(n->target)))
        return false;
    /* A normalisation such as integral(u^2) = 1 leaves the sign free. */
    start_scaled(&start, s->found + found, -1, 1);
    slong negative = search_from(s, &start, TRY_BRIEFLY);
    if (negative >= 0 && piecewise_distance(&start, s->found + negative) < 0.01 &&
        rank_compare(s->found + negative, s->found + found) < 0)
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
    bool guesses = !rank_is_constant(guess);
    for (slong i = 0; i < problem->unknown_count; i++)
        guesses &= problem->method.unknowns[i].guess.expr != NULL;
    return guesses;
}

numeric_solution *mode_select(numeric_solution **solution, search *s, model *m,
                              const piecewise *guess)
{
    s->effort->limit = s->effort->spent + WORK_LIMIT / 2;
    if (*solution != NULL && !mode_has_guessed_shape(guess, functions_of(*solution)))
        look_for_shape(solution, s, m, guess);
    nearest n = {s, m, guessed_eigenvalue(m->problem), 0, guess, INFINITY, NULL};
    if (n.index < 0)
        return NULL;
    const piecewise *known = *solution != NULL ? functions_of(*solution) : NULL;
    n.target = piecewise_constants(guess)[n.index];
    if (known != NULL)
        n.seed = known, n.distance = fabs(offset_of(&n, known));
    bool has_shape = known != NULL && mode_has_guessed_shape(guess, known);
    double disagreeing = DISAGREEING * n.distance;
    if (has_shape && guesses_every_unknown(guess))
        improves_at(&n, n.target);
    else
        find_nearest(&n);
    if (n.mode == NULL)
        return NULL;
    if (!has_shape ||
        shape_distance(guess, n.seed) <= shape_distance(guess, known) + CLEARLY_NEARER) {
        numeric_free(*solution);
        *solution = n.mode;
    } else if (n.distance < disagreeing) {
        return n.mode;
    } else {
        numeric_free(n.mode);
    }
    return NULL;
}

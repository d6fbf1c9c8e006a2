#include "numeric/doubt.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "numeric/features.h"
#include "numeric/march.h"
#include "numeric/solution.h"

/* A nudge, beside the size of an unknown, and a growth of it that would let rounding errors show.
 */
static const double NUDGE = 1e-9, HARMFUL_GROWTH = 1e4;

static bool has_constant_beyond_doubles(const mddim_problem *problem)
{
    slong count = 0;
    const expr **nodes = features_nodes(&count, problem);
    arb_t value;
    arb_init(value);
    bool found = false;
    for (slong i = 0; i < count && !found; i++) {
        if (nodes[i]->uses != 0)
            continue;
        expr_constant(value, nodes[i], DBL_MANT_DIG);
        found = arb_is_nonzero(value) && !isnormal(precise_to_double(value));
    }
    arb_clear(value);
    flint_free((void *)nodes);
    return found;
}

/* The factor by which a nudge to an unknown grows across a cell; 1 if that is too much work. */
static double growth_across(const piecewise *s, slong cell, slong unknown, double nudge, effort *e)
{
    const double mesh[] = {s->mesh[cell], piecewise_point(s, cell, -0.9)}, end = s->mesh[cell + 1];
    piecewise nudged;
    piecewise_init_like(&nudged, s, mesh, 1, COARSE_DEGREE);
    piecewise_transfer(&nudged, s);
    nudged.values[nudged.block + s->model->functions[unknown].state] += nudge;
    double growth = 1;
    if (march_on(&nudged, end, e))
        growth =
            fabs(piecewise_at(&nudged, unknown, 0, end) - piecewise_at(s, unknown, 0, end)) / nudge;
    else if (effort_remains(e))
        growth = INFINITY;
    piecewise_clear(&nudged);
    return growth;
}

/* Where an unknown moves by less than the tolerance, the cells grow wide and its true distance from
 * the state of rest is lost. That matters if the state is unstable. */
static bool rests_while_unstable(const piecewise *s, slong unknown, effort *e)
{
    double size = 0, growth = 1;
    for (slong cell = 0; cell < s->cells && growth < HARMFUL_GROWTH; cell++) {
        double first = piecewise_at(s, unknown, 0, s->mesh[cell]), change = 0;
        for (int k = 1; k <= 3; k++)
            change = fmax(
                change,
                fabs(piecewise_at(s, unknown, 0, piecewise_point(s, cell, k / 1.5 - 1)) - first));
        size = fmax(size, fabs(first));
        bool rests = change < COARSE_TOLERANCE * size && effort_remains(e);
        growth = rests ? fmax(growth * growth_across(s, cell, unknown, NUDGE * size, e), 1) : 1;
    }
    return growth >= HARMFUL_GROWTH;
}

static bool has_unstable_rest(const piecewise *s)
{
    const model *m = s->model;
    effort e = {.ctx = context_new(), .limit = WORK_LIMIT / 100};
    bool found = false;
    for (slong i = 0; m->is_initial_value && i < m->problem->unknown_count && !found; i++)
        found = m->functions[i].order > 0 && rests_while_unstable(s, i, &e);
    context_free(e.ctx);
    return found;
}

solution_doubt numeric_doubt(const numeric_solution *solution)
{
    const piecewise *s = &solution->fine.piecewise;
    if (has_constant_beyond_doubles(solution->model->problem))
        return (solution_doubt){"a number in the problem underflows or overflows in double "
                                "precision, whose range is about 1e-308 to 1e308",
                                true};
    if (features_reach(s) > 0)
        return (solution_doubt){"a function in the problem has a peak or a step further out than "
                                "the numerical solution reaches",
                                true};
    if (has_unstable_rest(s))
        return (solution_doubt){"the solution comes within rounding errors of an unstable state of "
                                "rest, so that those errors decide when it leaves",
                                true};
    if (features_in_cells(s) == MAYBE_HIDDEN)
        return (solution_doubt){"a function in the problem could not be bounded closely enough to "
                                "rule out a narrow peak",
                                false};
    return (solution_doubt){NULL, false};
}

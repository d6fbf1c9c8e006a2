/* Interpolates a proved solution in the map that needs the fewest terms. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "export/formula/formula.h"
#include "numeric/expansion.h"
#include "proof/certify.h"

/* These were tuned on the corpus at tolerances from 1e-4 to 1e-20. */
enum {
    FEWEST_NODES = 32
};
static const double NEGLIGIBLE_TAIL = 0.125; /* tolerances, in the last quarter of the terms */
static const double LINEAR_BONUS = 1.5;      /* terms that are worth paying for a linear map */
static const double LAYER_PENALTY = 6;       /* terms that are as long to write as asinh's map */

typedef struct {
    const fit_target *target;
    slong tries;
    mddim_status status;
    mddim_context *ctx;
} fitting;

double in_tolerances(const arb_t c, const fit_target *target)
{
    arf_t ratio;
    arf_init(ratio);
    arf_set_mag(ratio, target->tolerance);
    arf_div(ratio, arb_midref(c), ratio, FLINT_BITS, ARF_RND_NEAR);
    double result = arf_get_d(ratio, ARF_RND_NEAR);
    arf_clear(ratio);
    return result;
}

void mapped_interpolant_clear(mapped_interpolant *p)
{
    _arb_vec_clear(p->c, p->length);
}

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The smallest coefficients may go while their sum stays within the tolerance. The fraction of it
 * that they use breaks ties. An unresolved interpolant gains terms with its tail. */
static void count_terms(mapped_interpolant *p, const fit_target *target)
{
    double *sizes = array_new(p->length, sizeof *sizes);
    double tail = 0;
    for (slong k = 0; k < p->length; k++) {
        sizes[k] = fabs(in_tolerances(p->c + k, target));
        tail += 4 * k >= 3 * p->length ? sizes[k] : 0;
    }
    qsort(sizes, p->length, sizeof *sizes, rising);
    double dropped = 0;
    slong count = 0;
    while (count < p->length && dropped + sizes[count] <= 1)
        dropped += sizes[count++];
    p->is_resolved = tail <= NEGLIGIBLE_TAIL;
    p->terms =
        (double)(p->length - count) + (p->is_resolved ? dropped : 1 + log(tail / NEGLIGIBLE_TAIL));
    flint_free(sizes);
}

static mapped_interpolant interpolate(const catalogue_map *map, const chebyshev_points *points,
                                      const fit_target *target)
{
    slong n = points->count;
    mapped_interpolant p = {*map, n, _arb_vec_init(n), .terms = INFINITY, .log2_noise = -INFINITY};
    arb_ptr x = _arb_vec_init(n);
    catalogue_map_nodes(x, map, points);
    bool is_finite = true;
    for (slong j = 0; j < n && is_finite; j++) {
        is_finite = certificate_evaluate(p.c + j, target->certificate, target->unknown,
                                         target->derivative, x + j);
        p.log2_noise = fmax(p.log2_noise, mag_get_d_log2_approx(arb_radref(p.c + j)) -
                                              mag_get_d_log2_approx(target->tolerance));
        arb_get_mid_arb(p.c + j, p.c + j);
    }
    if (is_finite) {
        chebyshev_transform(p.c, 1, points);
        count_terms(&p, target);
    }
    _arb_vec_clear(x, n);
    return p;
}

/* A derivative is fitted only in maps that keep it a Chebyshev sum. Near a root the proof halves
 * its balls so often that only a point at 0 keeps its digits, so elsewhere a root is no last
 * resort. */
static bool suits(const catalogue_map *map, const fit_target *target)
{
    fmpq *slope = _fmpq_vec_init(SLOPE_LENGTH);
    bool is_suited = target->derivative == 0 || catalogue_map_slope(slope, map);
    _fmpq_vec_clear(slope, SLOPE_LENGTH);
    return is_suited && !(map->kind->is_last_resort && map->kind->power < 1 &&
                          !expr_is_zero(map->extent.x->low));
}

static map_score measure(const catalogue_map *map, const chebyshev_points *points, void *data)
{
    fitting *f = data;
    if (f->status == MDDIM_OK)
        f->status = context_progress(f->ctx, "fitting a formula", f->tries++, 0);
    if (f->status != MDDIM_OK || !suits(map, f->target))
        return (map_score){INFINITY, true};
    mapped_interpolant p = interpolate(map, points, f->target);
    mapped_interpolant_clear(&p);
    if (p.is_resolved && map->kind->domain == ON_INTERVAL && map->kind->effort == 1)
        p.terms -= LINEAR_BONUS;
    if (p.is_resolved && map_kind_is_layer(map->kind))
        p.terms += LAYER_PENALTY;
    return (map_score){p.terms, p.is_resolved || p.log2_noise > 0};
}

mddim_status mapped_interpolant_find(mapped_interpolant *p, const fit_target *target,
                                     mddim_context *ctx)
{
    const numeric_solution *solution = certificate_start(target->certificate);
    const problem_variable *x = certificate_problem(target->certificate)->variables;
    fitting f = {target, .ctx = ctx};
    map_search search = {.extent =
                             solution != NULL ? numeric_extent(solution, x) : (map_extent){.x = x},
                         .measure = measure,
                         .data = &f,
                         .fewest_points = FEWEST_NODES,
                         .most_points = MOST_NODES,
                         .prec = target->prec,
                         .low_cost = -INFINITY};
    chebyshev_points points;
    catalogue_map best = map_search_run(&points, &search);
    *p = interpolate(&best, &points, target);
    p->is_resolved &= suits(&best, target);
    chebyshev_points_clear(&points);
    return f.status;
}

#include "ring/cauchy/cauchy.h"

#include <stdlib.h>

#include "base/memory.h"
#include "ring/cauchy/modular.h"
#include "ring/cauchy/plan.h"
#include "ring/cauchy/transform.h"
#include "ring/poly.h"

/* Cached groups take at most this share of the limit. Transforming the others again is little
 * slower, since fresh pages are dear. Tuned on Blasius at order 500. */
#define CACHED_SHARE 0.2

static const kernel *best_kernel(void)
{
    const kernel *vectors = kernel_avx512() != NULL ? kernel_avx512() : kernel_avx2();
    return vectors != NULL && getenv("MDDIM_PORTABLE") == NULL ? vectors : kernel_portable();
}

cauchy_state *cauchy_state_new(void)
{
    cauchy_state *state = array_new(1, sizeof *state);
    state->loops = best_kernel();
    return state;
}

void cauchy_state_free(ring *r)
{
    cauchy_state *state = r->state;
    for (slong i = 0; i < state->group_count; i++)
        prime_group_clear(state->groups + i);
    flint_free(state->groups);
    crt_clear(&state->tables);
    flint_free(state);
}

static void use_groups(cauchy_state *state, slong count)
{
    for (slong i = state->group_count; i < count; i = ++state->group_count) {
        state->groups = array_grow(state->groups, i, sizeof *state->groups);
        prime_group_init(state->groups + i, i == 0 ? NULL : state->groups + i - 1);
    }
    if (state->tables.group_count != count) {
        crt_clear(&state->tables);
        crt_init(&state->tables, state->groups, count);
    }
}

static bool is_worthwhile(const sum_plan *plan, slong bits, const cauchy_state *state)
{
    slong groups = crt_groups_for(bits);
    return groups <= MAX_GROUPS &&
           (state->ignore_cost || sum_plan_cost(plan, groups) < plan->direct_cost);
}

/* Makes the grids of the caches and of the lookahead large enough for this order. */
static void fit_grids(modular_job *job, const sum_plan *plan, slong planned_order)
{
    transform_cache *a = job->a.cache;
    transform_cache *b = job->b.cache;
    lattice needed = grid_for(&plan->indices);
    if (!grid_holds(&a->grid, &needed) || !grid_holds(&b->grid, &needed)) {
        lattice ample = sum_plan_forecast(plan, sum_plan_horizon(plan, planned_order));
        cache_fit_grid(a, &needed, &ample);
        cache_fit_grid(b, &needed, &ample);
    }
    job->root_count = FLINT_MAX(grid_root_count(&a->grid), grid_root_count(&b->grid));

    slong k = plan->k;
    lookahead *ahead = job->ahead = cache_lookahead(a, b);
    if (ahead->first <= k && k < ahead->first + ahead->count && grid_holds(&ahead->grid, &needed) &&
        grid_holds(&a->grid, &ahead->grid) && grid_holds(&b->grid, &ahead->grid))
        return;
    cache_drop_lookahead(a, ahead);
    ahead->first = k;
    /* Far fewer than k, so that no product has two terms that are still to come. */
    ahead->count =
        FLINT_MIN(k / 4 + 1, a->has_uncached_groups ? ORDERS_AT_ONCE : ORDERS_WHILE_CACHED);
    if (planned_order >= k)
        ahead->count = FLINT_MIN(ahead->count, planned_order - k + 1);
    lattice grid = sum_plan_forecast(plan, k + ahead->count - 1);
    for (int axis = 0; axis < POLY_AXES; axis++)
        grid.length[axis] =
            FLINT_MIN(grid.length[axis], FLINT_MIN(a->grid.length[axis], b->grid.length[axis]));
    ahead->grid = lattice_box(grid.low, grid.length);
}

/* How many groups may keep the values of all the terms. Negative if not even uncached ones fit. */
static slong cached_groups(const modular_job *job, slong count, ring *r)
{
    transform_cache *a = job->a.cache;
    transform_cache *b = job->b.cache;
    cache_recount(a, r);
    cache_recount(b, r);
    size_t held = arena_bytes(&a->arrays) + (a == b ? 0 : arena_bytes(&b->arrays));
    double others = (double)(r->cache_bytes - held);
    for (const lookahead *h = a->lookaheads; h != NULL; h = h->next)
        others += (double)(count * h->count) * (double)a->grid.size * sizeof(residues);

    double term = ((double)a->grid.size + (a == b ? 0 : (double)b->grid.size)) * sizeof(residues);
    double cached = term * (double)job->k;
    double uncached = term * (double)FLINT_MIN(job->k, 2 * ORDERS_AT_ONCE);
    double passing = term * (double)FLINT_MIN(job->k, UNCACHED_TERMS) - uncached;
    double least = others + (double)count * uncached + passing;
    if (least > (double)r->cache_limit)
        return -1;
    double spare = CACHED_SHARE * (double)r->cache_limit - least;
    if (cached == uncached || spare >= (double)count * (cached - uncached))
        return count;
    return (slong)(FLINT_MAX(spare, 0) / (cached - uncached));
}

/* Adds the coefficient of m in a b. */
static void add_coefficient(arb_t sum, const poly *a, const poly *b, const monomial *m, slong prec)
{
    monomial own = lattice_monomial(&a->lattice, 0);
    for (slong i = 0; i < a->coeffs.ball.length; i++, lattice_advance(&a->lattice, &own)) {
        monomial rest;
        for (int axis = 0; axis < POLY_AXES; axis++)
            rest.power[axis] = m->power[axis] - own.power[axis];
        slong position = lattice_position(&b->lattice, &rest);
        if (position >= 0 && position < b->coeffs.ball.length)
            arb_addmul(sum, a->coeffs.ball.coeffs + i, b->coeffs.ball.coeffs + position, prec);
    }
}

/* For a coefficient far below its neighbours, as the product of two balls around zero is. */
static void sum_by_definition(arb_t sum, const sum_plan *plan, slong position, slong prec)
{
    monomial m = lattice_monomial(&plan->exponents, position);
    arb_zero(sum);
    for (slong j = 1; j < plan->k; j++)
        if (plan->a->terms[j].lattice.size > 0)
            add_coefficient(sum, plan->a->terms + j, plan->b->terms + plan->k - j, &m,
                            prec + FLINT_BITS);
    arb_set_round(sum, sum, prec);
}

static void sum_into(poly *out, modular_job *job, const sum_plan *plan, slong count, ring *r)
{
    cauchy_state *state = r->state;
    use_groups(state, count);
    slong size = plan->indices.size;
    job->groups = state->groups;
    job->tables = &state->tables;
    job->result = residues_new(count * size);
    job->group_count = count;
    modular_sum(job);

    vector coeffs;
    arb_poly_init2(&coeffs.ball, size);
    crt_balls(coeffs.ball.coeffs, size, job->result, job->bounds, job->tables, job->loops, r->prec);
    residues_free(job->result);
    for (slong i = 0; i < size; i++)
        if (job->bounds->is_loose[i])
            sum_by_definition(coeffs.ball.coeffs + i, plan, i, r->prec);
    _arb_poly_set_length(&coeffs.ball, size);
    _arb_poly_normalise(&coeffs.ball);
    poly_adopt(out, &plan->exponents, &coeffs, r);
}

static bool sum_with_caches(poly *out, modular_job *job, const sum_plan *plan, ring *r)
{
    sum_bounds bounds;
    job->bounds = &bounds;
    bool is_done =
        sum_bounds_init(&bounds, &plan->indices, job->a.cache, job->b.cache, job->k, job->loops) &&
        is_worthwhile(plan, bounds.bits, r->state);
    if (is_done) {
        slong count = crt_groups_for(bounds.bits);
        fit_grids(job, plan, r->planned_order);
        job->cached_groups = cached_groups(job, count, r);
        job->a.cache->has_uncached_groups = job->cached_groups < count;
        is_done = job->cached_groups >= 0;
        if (is_done)
            sum_into(out, job, plan, count, r);
    }
    job->bounds = NULL;
    sum_bounds_clear(&bounds);
    return is_done;
}

bool cauchy_sum(poly *out, sequence *a, sequence *b, slong k, ring *r)
{
    cauchy_state *state = r->state;
    sum_plan plan;
    if (!sum_plan_init(&plan, a, b, k, r->prec) || !is_worthwhile(&plan, 2 * r->prec, state))
        return false;

    transform_cache *caches[2] = {cache_of(a, &plan.indexing, &state->last_cache_id),
                                  cache_of(b, &plan.indexing, &state->last_cache_id)};
    modular_job job = {.a = {a, caches[0]},
                       .b = {b, caches[1]},
                       .k = k,
                       .indices = plan.indices,
                       .loops = state->loops};
    bool is_done = cache_extend(caches[0], a, k, r) && cache_extend(caches[1], b, k, r) &&
                   sum_with_caches(out, &job, &plan, r);
    cache_end_sum(caches[0], r);
    cache_end_sum(caches[1], r);
    for (int i = 0; i < 2 && r->cache_bytes > r->cache_limit; i++) {
        cache_empty(caches[i]);
        cache_recount(caches[i], r);
    }
    return is_done;
}

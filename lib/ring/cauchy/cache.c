#include "ring/cauchy/cache.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "ring/cauchy/transform.h"
#include "ring/poly.h"

lattice indices_of(const indexing *f, const lattice *exponents)
{
    lattice indices = *exponents;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        indices.low[axis] = floor_divide(indices.low[axis], f->step[axis]);
        indices.step[axis] /= f->step[axis];
    }
    return indices;
}

transform_cache *cache_of(sequence *s, const indexing *f, slong *last_id)
{
    for (transform_cache *v = s->cache; v != NULL; v = v->next)
        if (v->indexing.axis == f->axis && memcmp(v->indexing.step, f->step, sizeof f->step) == 0)
            return v;
    transform_cache *v = array_new(1, sizeof *v);
    v->next = s->cache;
    v->id = ++*last_id;
    v->indexing = *f;
    arena_init(&v->arrays, 0);
    s->cache = v;
    return v;
}

void caches_free(void *cache, ring *r)
{
    for (transform_cache *v = cache, *next; v != NULL; v = next) {
        next = v->next;
        cache_empty(v);
        arena_clear(&v->arrays);
        r->cache_bytes -= v->counted_bytes;
        while (v->lookaheads != NULL) {
            lookahead *h = v->lookaheads;
            v->lookaheads = h->next;
            flint_free(h);
        }
        flint_free(v);
    }
}

static size_t term_bytes(const cached_term *term)
{
    return tiling_bytes(&term->tiling) + MAX_GROUPS * sizeof(residues *);
}

static bool take_term(transform_cache *v, cached_term *term, const poly *source, ring *r)
{
    term->indices = indices_of(&v->indexing, &source->lattice);
    if (lattice_dense(&term->indices).size > LIMIT_TERM_LENGTH || !term_is_in_range(source))
        return false;
    term->tiling = tiling_layout(&term->indices, v->indexing.axis);
    if (r->cache_bytes + term_bytes(term) > r->cache_limit)
        return false;
    r->cache_bytes += term_bytes(term);
    v->counted_bytes += term_bytes(term);
    term->values = array_new(MAX_GROUPS, sizeof(residues *));
    tiling_init(&term->tiling, source, &term->indices, v->indexing.axis);
    midpoints_init(&term->midpoints, source);
    v->max_power = FLINT_MAX(v->max_power, term->tiling.max_power);
    return true;
}

bool cache_extend(transform_cache *v, const sequence *s, slong length, ring *r)
{
    for (; v->length < length; v->length++) {
        const poly *source = s->terms + v->length;
        cached_term term = {0};
        if (v->length > 0 && source->lattice.size > 0 && !take_term(v, &term, source, r))
            return false;
        v->terms = array_grow(v->terms, v->length, sizeof *v->terms);
        v->terms[v->length] = term;
    }
    return true;
}

void cache_forget(transform_cache *v, slong term, slong number)
{
    residues **values = v->terms[term].values;
    if (values == NULL || values[number] == NULL)
        return;
    arena_return(&v->arrays, values[number]);
    values[number] = NULL;
}

void cache_drop_lookahead(transform_cache *v, lookahead *h)
{
    for (slong number = 0; number < MAX_GROUPS; number++) {
        for (slong i = 0; i < h->count && h->sums[number][i] != NULL; i++) {
            arena_return(&v->arrays, h->sums[number][i]);
            h->sums[number][i] = NULL;
        }
    }
    h->count = 0;
}

static void change_grid(transform_cache *v, lattice grid)
{
    for (lookahead *h = v->lookaheads; h != NULL; h = h->next)
        cache_drop_lookahead(v, h);
    for (slong i = 0; i < v->length; i++)
        if (v->terms[i].values != NULL)
            memset(v->terms[i].values, 0, MAX_GROUPS * sizeof(residues *));
    v->grid = grid;
    arena_clear(&v->arrays);
    /* An odd length keeps the same point of different terms in different sets of a cache. */
    arena_init(&v->arrays, grid.size | 1);
}

void cache_fit_grid(transform_cache *v, const lattice *needed, const lattice *ample)
{
    if (!grid_holds(&v->grid, needed))
        change_grid(v, lattice_sum(&v->grid, ample));
}

bool cache_has(const transform_cache *v, slong term, slong number)
{
    return v->terms[term].values == NULL || v->terms[term].values[number] != NULL;
}

void cache_keep_midpoints(transform_cache *v, const sequence *s, slong term, slong number)
{
    cached_term *t = v->terms + term;
    if (!cache_has(v, term, number) && t->midpoints.numbers == NULL)
        midpoints_init(&t->midpoints, s->terms + term);
}

void cache_drop_midpoints(transform_cache *v, slong end)
{
    for (slong i = 1; i < FLINT_MIN(end, v->length); i++)
        if (v->terms[i].midpoints.numbers != NULL)
            midpoints_clear(&v->terms[i].midpoints);
}

void cache_evaluate(transform_cache *v, const sequence *s, slong term, const prime_group *groups,
                    slong number, const kernel *k)
{
    cached_term *t = v->terms + term;
    if (cache_has(v, term, number))
        return;
    midpoints own = {0};
    if (t->midpoints.numbers == NULL)
        midpoints_init(&own, s->terms + term);
    residues *coefficients = residues_new(t->indices.size);
    k->reduce(coefficients, own.numbers != NULL ? own.numbers : t->midpoints.numbers,
              t->indices.size, groups + number);
    midpoints_clear(&own);
    t->values[number] = arena_take(&v->arrays);
    transform_evaluate(t->values[number], &v->grid, coefficients, &t->indices, groups + number, k);
    k->make_factors(t->values[number], v->grid.size, groups + number);
    residues_free(coefficients);
}

void cache_empty(transform_cache *v)
{
    change_grid(v, (lattice){0});
    for (slong i = 0; i < v->length; i++) {
        tiling_clear(&v->terms[i].tiling);
        midpoints_clear(&v->terms[i].midpoints);
        flint_free(v->terms[i].values);
    }
    flint_free(v->terms);
    v->terms = NULL;
    v->length = 0;
}

lookahead *cache_lookahead(transform_cache *v, const transform_cache *partner)
{
    for (lookahead *h = v->lookaheads; h != NULL; h = h->next)
        if (h->partner == partner->id)
            return h;
    lookahead *h = array_new(1, sizeof *h);
    h->next = v->lookaheads;
    h->partner = partner->id;
    v->lookaheads = h;
    return h;
}

void cache_recount(transform_cache *v, ring *r)
{
    arena_record_peak(&v->arrays);
    size_t bytes = arena_bytes(&v->arrays);
    for (slong i = 0; i < v->length; i++)
        if (v->terms[i].values != NULL)
            bytes += term_bytes(v->terms + i);
    r->cache_bytes = r->cache_bytes - v->counted_bytes + bytes;
    v->counted_bytes = bytes;
}

void cache_end_sum(transform_cache *v, ring *r)
{
    cache_drop_midpoints(v, v->length);
    cache_recount(v, r);
}

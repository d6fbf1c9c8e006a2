/* What is kept of a sequence for fast Cauchy sums: each term's tiling, and its values at roots of
 * unity modulo each group of primes. A cache serves every product that has the same indexing. */
#ifndef MDDIM_RING_CAUCHY_CACHE_H
#define MDDIM_RING_CAUCHY_CACHE_H

#include "ring/cauchy/arena.h"
#include "ring/cauchy/truncated.h"

enum {
    /* How many orders share one pass over the stored values. A group of primes that is not cached
     * must transform its terms again in each pass, so its passes are made rarer. */
    ORDERS_AT_ONCE = 48,
    ORDERS_WHILE_CACHED = 16
};

/* An exponent e has the index floor(e / step). Tiles run along `axis`. */
typedef struct {
    slong step[POLY_AXES];
    int axis;
} indexing;

lattice indices_of(const indexing *f, const lattice *exponents);

typedef struct {
    lattice indices;
    tiling tiling;
    midpoints midpoints; /* kept only while a sum is transforming the term */
    residues **values;   /* for each group: NULL, or one for each point of the cache's grid */
} cached_term;

/* The part of the next few sums that the terms known at order `first` give. */
typedef struct lookahead {
    struct lookahead *next;
    slong partner; /* the id of the other factor's cache */
    slong first;
    slong count;
    lattice grid;
    residues *sums[MAX_GROUPS][ORDERS_AT_ONCE]; /* NULL, or one for each point of the grid */
} lookahead;

typedef struct transform_cache {
    struct transform_cache *next;
    slong id;
    indexing indexing;
    cached_term *terms; /* term 0 is taken for zero */
    slong length;
    slong max_power; /* the largest among the tilings */
    lattice grid;
    bool has_uncached_groups; /* whether its last sum had too many groups to cache them all */
    arena arrays;             /* for the values and the lookaheads */
    lookahead *lookaheads;
    size_t counted_bytes; /* this cache's share of the ring's cache_bytes */
} transform_cache;

/* Finds or makes it, in the list that starts at s->cache. */
transform_cache *cache_of(sequence *s, const indexing *f, slong *last_id);
void caches_free(void *cache, ring *r);
/* Takes in the terms below `length`. False if one is out of range, or memory runs out. */
bool cache_extend(transform_cache *v, const sequence *s, slong length, ring *r);
/* Forgets all values if the grid has to grow. */
void cache_fit_grid(transform_cache *v, const lattice *needed, const lattice *ample);
/* Whether a term is zero, or has its values for this group. */
bool cache_has(const transform_cache *v, slong term, slong number);
/* Keeps a term's truncated midpoints if that group lacks its values, so that groups share them. */
void cache_keep_midpoints(transform_cache *v, const sequence *s, slong term, slong number);
void cache_drop_midpoints(transform_cache *v, slong end);
/* Makes sure of a term's values. Different groups may be in different threads. */
void cache_evaluate(transform_cache *v, const sequence *s, slong term, const prime_group *groups,
                    slong number, const kernel *k);
void cache_forget(transform_cache *v, slong term, slong number);
/* Frees all that can be computed again. */
void cache_empty(transform_cache *v);
lookahead *cache_lookahead(transform_cache *v, const transform_cache *partner);
void cache_drop_lookahead(transform_cache *v, lookahead *h);
/* Ends a sum: frees the midpoints, and brings the ring's cache_bytes up to date. */
void cache_end_sum(transform_cache *v, ring *r);
void cache_recount(transform_cache *v, ring *r);

#endif

/* Vectors of rationals over one denominator. Each method works on integers and cancels once. */
#include <stdlib.h>

#include "base/memory.h"
#include "ring/exact/rational.h"

static void vector_init(vector *v, ring *r)
{
    (void)r;
    fmpq_poly_init(&v->rational);
}

static void vector_clear(vector *v, ring *r)
{
    (void)r;
    fmpq_poly_clear(&v->rational);
}

static fmpq_poly_struct *zeros(vector *v, slong length)
{
    fmpq_poly_struct *p = &v->rational;
    fmpq_poly_zero(p);
    fmpq_poly_fit_length(p, length);
    _fmpq_poly_set_length(p, length);
    return p;
}

/* The gcd starts from the denominator, so that it is small after the first entry or two. */
void rational_cancel(fmpq_poly_t p)
{
    _fmpq_poly_normalise(p);
    fmpz_t common;
    fmpz_init_set(common, p->den);
    for (slong i = 0; i < p->length && !fmpz_is_one(common); i++)
        fmpz_gcd(common, common, p->coeffs + (i % 2 == 0 ? i / 2 : p->length - 1 - i / 2));
    if (!fmpz_is_one(common)) {
        _fmpz_vec_scalar_divexact_fmpz(p->coeffs, p->coeffs, p->length, common);
        fmpz_divexact(p->den, p->den, common);
    }
    fmpz_clear(common);
}

static void vector_set_scalars(vector *v, const scalar *entries, slong length, ring *r)
{
    (void)r;
    fmpq_poly_struct *p = zeros(v, length);
    for (slong i = 0; i < length; i++)
        fmpz_lcm(p->den, p->den, fmpq_denref(&entries[i].rational));
    for (slong i = 0; i < length; i++) {
        fmpz_divexact(p->coeffs + i, p->den, fmpq_denref(&entries[i].rational));
        fmpz_mul(p->coeffs + i, p->coeffs + i, fmpq_numref(&entries[i].rational));
    }
    _fmpq_poly_normalise(p);
}

static void vector_get(scalar *x, const vector *v, slong i, ring *r)
{
    (void)r;
    fmpq_poly_get_coeff_fmpq(&x->rational, &v->rational, i);
}

static bool vector_is_exact_zero(const vector *v, slong i, ring *r)
{
    (void)r;
    return i >= v->rational.length || fmpz_is_zero(v->rational.coeffs + i);
}

static size_t vector_bytes(const vector *v, ring *r)
{
    (void)r;
    size_t words = v->rational.alloc + fmpz_size(v->rational.den);
    for (slong i = 0; i < v->rational.length; i++)
        words += fmpz_size(v->rational.coeffs + i);
    return words * sizeof(ulong);
}

/* Parts of one source that follow one another share the work on its denominator, which is long. */
static void vector_combine(vector *out, slong length, const vector_part *parts, slong count,
                           ring *r)
{
    (void)r;
    fmpq_poly_struct *sum = zeros(out, length);
    fmpz_t shared, factor;
    fmpz_init_set_ui(shared, 1);
    fmpz_init(factor);
    for (const vector_part *part = parts; part < parts + count; part++) {
        if (part->weight != NULL)
            fmpz_lcm(shared, shared, fmpq_denref(&part->weight->rational));
        if (part + 1 == parts + count || part[1].source != part->source) {
            fmpz_mul(shared, shared, part->source->rational.den);
            fmpz_lcm(sum->den, sum->den, shared);
            fmpz_one(shared);
        }
    }
    for (const vector_part *part = parts; part < parts + count; part++) {
        const fmpq_poly_struct *source = &part->source->rational;
        if (part == parts || part[-1].source != part->source)
            fmpz_divexact(shared, sum->den, source->den);
        fmpz_mul_si(factor, shared, part->multiplier);
        if (part->weight != NULL) {
            fmpz_divexact(factor, factor, fmpq_denref(&part->weight->rational));
            fmpz_mul(factor, factor, fmpq_numref(&part->weight->rational));
        }
        for (slong i = 0; i < FLINT_MIN(part->length, source->length - part->first); i++)
            fmpz_addmul(sum->coeffs + part->positions[i], source->coeffs + part->first + i, factor);
    }
    fmpz_clear(shared);
    fmpz_clear(factor);
    rational_cancel(sum);
}

typedef struct {
    const vector_product *product;
    flint_bitcnt_t denominator_bits;
} ranked_product;

static int by_denominator(const void *left, const void *right)
{
    const ranked_product *a = left;
    const ranked_product *b = right;
    return (a->denominator_bits > b->denominator_bits) -
           (a->denominator_bits < b->denominator_bits);
}

void rational_widen(fmpq_poly_t sum, fmpz_t factor, const fmpz_t den)
{
    fmpz_t common;
    fmpz_init(common);
    fmpz_gcd(common, sum->den, den);
    fmpz_divexact(factor, sum->den, common);
    fmpz_divexact(common, den, common);
    if (!fmpz_is_one(common))
        _fmpz_vec_scalar_mul_fmpz(sum->coeffs, sum->coeffs, sum->length, common);
    fmpz_mul(sum->den, sum->den, common);
    fmpz_clear(common);
}

static void add_product(fmpq_poly_t sum, const vector_product *product, fmpz *scratch)
{
    const fmpq_poly_struct *a = &product->a->rational;
    const fmpq_poly_struct *b = &product->b->rational;
    if (a->length < b->length) {
        a = &product->b->rational;
        b = &product->a->rational;
    }
    slong length = FLINT_MIN(a->length + b->length - 1, sum->length - product->shift);
    if (b->length == 0 || length <= 0)
        return;
    fmpz_t den;
    fmpz_t factor;
    fmpz_init(den);
    fmpz_init(factor);
    fmpz_mul(den, a->den, b->den);
    rational_widen(sum, factor, den);
    fmpz_mul_si(factor, factor, product->multiplier);
    _fmpz_poly_mul(scratch, a->coeffs, a->length, b->coeffs, b->length);
    _fmpz_vec_scalar_addmul_fmpz(sum->coeffs + product->shift, scratch, length, factor);
    fmpz_clear(den);
    fmpz_clear(factor);
}

/* In a Cauchy product the denominators, taken by size, nearly divide one another. Summing in that
 * order is Horner's rule: each gcd is little more than a division, and each cofactor is short. */
static void vector_products(vector *out, slong length, const vector_product *products, slong count,
                            ring *r)
{
    (void)r;
    fmpq_poly_struct *sum = zeros(out, length);
    ranked_product *ranked = array_new(count, sizeof *ranked);
    slong longest = 1;
    for (slong k = 0; k < count; k++) {
        const fmpq_poly_struct *a = &products[k].a->rational;
        const fmpq_poly_struct *b = &products[k].b->rational;
        ranked[k] = (ranked_product){products + k, fmpz_bits(a->den) + fmpz_bits(b->den)};
        longest = FLINT_MAX(longest, a->length + b->length);
    }
    qsort(ranked, count, sizeof *ranked, by_denominator);
    fmpz *scratch = _fmpz_vec_init(longest);
    for (slong k = 0; k < count; k++)
        add_product(sum, ranked[k].product, scratch);
    _fmpz_vec_clear(scratch, longest);
    flint_free(ranked);
    rational_cancel(sum);
}

const vector_methods rational_vectors = {
    .init = vector_init,
    .clear = vector_clear,
    .set_scalars = vector_set_scalars,
    .get = vector_get,
    .is_exact_zero = vector_is_exact_zero,
    .bytes = vector_bytes,
    .combine = vector_combine,
    .products = vector_products,
    .cauchy = rational_cauchy,
    .cache_free = rational_cache_free,
};

#include "base/memory.h"
#include "ring/poly.h"

void sequence_init(sequence *s)
{
    *s = (sequence){0};
}

void sequence_clear(sequence *s, ring *r)
{
    if (s->cache != NULL)
        r->vectors->cache_free(s->cache, r);
    for (slong i = 0; i < s->length; i++)
        poly_clear(s->terms + i, r);
    flint_free(s->terms);
    sequence_init(s);
}

void sequence_fit(sequence *s, slong length, ring *r)
{
    for (; s->length < length; s->length++) {
        s->terms = array_grow(s->terms, s->length, sizeof *s->terms);
        poly_init(s->terms + s->length, r);
    }
}

ring_status sequence_cauchy(poly *out, sequence *a, sequence *b, slong k, ring *r)
{
    if (r->vectors->cauchy != NULL && r->cache_limit > 0 && r->vectors->cauchy(out, a, b, k, r))
        return RING_OK;

    slong count = FLINT_MAX(a == b ? k / 2 : k - 1, 0);
    poly_product *products = array_new(count, sizeof *products);
    for (slong j = 1; j <= count; j++)
        products[j - 1] =
            (poly_product){a->terms + j, b->terms + k - j, a == b && 2 * j != k ? 2 : 1};
    ring_status status = poly_products(out, products, count, r);
    flint_free(products);
    return status;
}

sequence *sequences_new(slong count, slong length, ring *r)
{
    sequence *sequences = array_new(count, sizeof *sequences);
    for (slong i = 0; i < count; i++) {
        sequence_init(sequences + i);
        sequence_fit(sequences + i, length, r);
    }
    return sequences;
}

void sequences_free(sequence *sequences, slong count, ring *r)
{
    for (slong i = 0; sequences != NULL && i < count; i++)
        sequence_clear(sequences + i, r);
    flint_free(sequences);
}

void sequence_sum(poly *sum, bool adds, const sequence *s, slong first, slong last, ring *r)
{
    poly_part *parts = array_new(last - first + 2, sizeof *parts);
    slong count = 0;
    if (adds)
        parts[count++].poly = sum;
    for (slong k = first; k <= last; k++)
        parts[count++].poly = s->terms + k;
    poly_combine(sum, parts, count, r);
    flint_free(parts);
}

void sequence_sum_constants(scalar *sum, const sequence *s, slong first, slong last, ring *r)
{
    poly whole;
    poly_init(&whole, r);
    sequence_sum(&whole, false, s, first, last, r);
    poly_get_constant(sum, &whole, r);
    poly_clear(&whole, r);
}

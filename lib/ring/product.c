/* Sums of products of polynomials. Each factor is laid out with the strides of the result, which
 * makes a product in several generators a product in one (Kronecker substitution). */
#include "base/limits.h"
#include "base/memory.h"
#include "ring/poly.h"

static bool is_zero_product(const poly_product *product)
{
    return product->multiplier == 0 || product->a->lattice.size == 0 ||
           product->b->lattice.size == 0;
}

static slong first_position(const poly_product *product, const lattice *l)
{
    lattice own = lattice_product(&product->a->lattice, &product->b->lattice);
    return lattice_offset(&own, l);
}

/* The coefficients of a with the strides of l: a's own if they serve, else a copy in `spare`. */
static const vector *laid_out(vector *spare, const poly *a, const lattice *l, ring *r)
{
    if (lattice_embeds_in_order(&a->lattice, l))
        return &a->coeffs;
    slong size = a->lattice.size;
    slong *positions = array_new(size, sizeof *positions);
    lattice_embed(positions, &a->lattice, l, 0);
    vector_part part = {
        .source = &a->coeffs, .positions = positions, .length = size, .multiplier = 1};
    r->vectors->combine(spare, positions[size - 1] + 1, &part, 1, r);
    flint_free(positions);
    return spare;
}

static void convolve(vector *out, const lattice *l, const poly_product *products, slong count,
                     ring *r)
{
    vector *spares = array_new(2 * count, sizeof *spares);
    vector_product *placed = array_new(count, sizeof *placed);
    for (slong i = 0; i < 2 * count; i++)
        r->vectors->init(spares + i, r);
    for (slong i = 0; i < count; i++) {
        const poly_product *product = products + i;
        const vector *a = laid_out(spares + 2 * i, product->a, l, r);
        const vector *b =
            product->a == product->b ? a : laid_out(spares + 2 * i + 1, product->b, l, r);
        placed[i] = (vector_product){a, b, first_position(product, l), product->multiplier};
    }
    r->vectors->products(out, l->size, placed, count, r);
    for (slong i = 0; i < 2 * count; i++)
        r->vectors->clear(spares + i, r);
    flint_free(placed);
    flint_free(spares);
}

/* The same where each b is a single term, which needs no copy of any a. */
static void shift_and_scale(vector *out, const lattice *l, const poly_product *products,
                            slong count, ring *r)
{
    slong total = 0;
    for (slong i = 0; i < count; i++)
        total += products[i].a->lattice.size;
    slong *positions = array_new(total, sizeof *positions);
    scalar *weights = scalars_new(count, r);
    vector_part *parts = array_new(count, sizeof *parts);
    slong *next = positions;
    for (slong i = 0; i < count; i++) {
        const poly *a = products[i].a;
        r->vectors->get(weights + i, &products[i].b->coeffs, 0, r);
        if (products[i].multiplier != 1)
            scalar_mul_ratio(weights + i, weights + i, products[i].multiplier, 1, r);
        lattice_embed(next, &a->lattice, l, first_position(products + i, l));
        parts[i] = (vector_part){&a->coeffs, next, 0, a->lattice.size, 1, weights + i};
        next += a->lattice.size;
    }
    r->vectors->combine(out, l->size, parts, count, r);
    flint_free(parts);
    scalars_free(weights, count, r);
    flint_free(positions);
}

ring_status poly_products(poly *p, const poly_product *products, slong count, ring *r)
{
    poly_product *kept = array_new(count, sizeof *kept);
    slong used = 0;
    slong longest_b = 0;
    lattice l = {0};
    for (slong i = 0; i < count; i++) {
        poly_product product = products[i];
        if (is_zero_product(&product))
            continue;
        if (product.a->lattice.size < product.b->lattice.size)
            product = (poly_product){product.b, product.a, product.multiplier};
        lattice own = lattice_product(&product.a->lattice, &product.b->lattice);
        l = lattice_sum(&l, &own);
        longest_b = FLINT_MAX(longest_b, product.b->lattice.size);
        kept[used++] = product;
    }

    if (l.size <= LIMIT_TERM_LENGTH) {
        vector coeffs;
        r->vectors->init(&coeffs, r);
        if (used > 0)
            (longest_b == 1 ? shift_and_scale : convolve)(&coeffs, &l, kept, used, r);
        poly_adopt(p, &l, &coeffs, r);
    }
    flint_free(kept);
    return l.size <= LIMIT_TERM_LENGTH ? RING_OK : RING_TOO_LARGE;
}

ring_status poly_mul(poly *p, const poly *a, const poly *b, ring *r)
{
    return poly_products(p, &(poly_product){a, b, 1}, 1, r);
}

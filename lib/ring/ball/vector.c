#include "ring/ball/vector.h"

enum {
    /* A factor with no more coefficients than this is applied one coefficient at a time. */
    FEW_COEFFICIENTS = 6
};

void ball_vector_init(vector *v, ring *r)
{
    (void)r;
    arb_poly_init(&v->ball);
}

void ball_vector_clear(vector *v, ring *r)
{
    (void)r;
    arb_poly_clear(&v->ball);
}

static arb_ptr start_sum(vector *out, slong length)
{
    arb_poly_zero(&out->ball);
    arb_poly_fit_length(&out->ball, length);
    _arb_poly_set_length(&out->ball, length);
    return out->ball.coeffs;
}

void ball_vector_set_scalars(vector *v, const scalar *entries, slong length, ring *r)
{
    (void)r;
    arb_ptr coeffs = start_sum(v, length);
    for (slong i = 0; i < length; i++)
        arb_set(coeffs + i, &entries[i].ball);
    _arb_poly_normalise(&v->ball);
}

void ball_vector_get(scalar *x, const vector *v, slong i, ring *r)
{
    (void)r;
    arb_poly_get_coeff_arb(&x->ball, &v->ball, i);
}

bool ball_vector_is_blank(const vector *v, slong i, ring *r)
{
    (void)r;
    return i >= v->ball.length || arb_is_zero(v->ball.coeffs + i);
}

size_t ball_vector_bytes(const vector *v, ring *r)
{
    (void)r;
    return (size_t)arb_poly_allocated_bytes(&v->ball);
}

/* sum += multiplier * weight * x, where a NULL weight is 1. A mere copy adds no rounding. */
static void add_term(arb_t sum, const arb_t x, const arb_t weight, slong multiplier, slong prec)
{
    if (multiplier == 0 || arb_is_zero(x) || (weight != NULL && arb_is_zero(weight)))
        return;
    if (arb_is_zero(sum)) {
        if (weight != NULL) {
            arb_mul(sum, x, weight, prec);
            x = sum;
        }
        if (multiplier == 1)
            arb_set(sum, x);
        else if (multiplier == -1)
            arb_neg(sum, x);
        else
            arb_mul_si(sum, x, multiplier, prec);
    } else if (weight == NULL) {
        if (multiplier == 1 || multiplier == -1)
            (multiplier == 1 ? arb_add : arb_sub)(sum, sum, x, prec);
        else
            arb_addmul_si(sum, x, multiplier, prec);
    } else if (multiplier == 1 || multiplier == -1) {
        (multiplier == 1 ? arb_addmul : arb_submul)(sum, x, weight, prec);
    } else {
        arb_t product;
        arb_init(product);
        arb_mul(product, x, weight, prec);
        arb_addmul_si(sum, product, multiplier, prec);
        arb_clear(product);
    }
}

static arb_srcptr ball_of(const scalar *weight)
{
    return weight == NULL || arb_is_one(&weight->ball) ? NULL : &weight->ball;
}

void ball_vector_combine(vector *out, slong length, const vector_part *parts, slong count, ring *r)
{
    arb_ptr sums = start_sum(out, length);
    for (slong n = 0; n < count; n++) {
        const vector_part *part = parts + n;
        const arb_poly_struct *source = &part->source->ball;
        for (slong i = 0; i < FLINT_MIN(part->length, source->length); i++)
            add_term(sums + part->positions[i], source->coeffs + i, ball_of(part->weight),
                     part->negate ? -1 : 1, r->prec);
    }
    _arb_poly_normalise(&out->ball);
}

void ball_vector_transform(vector *out, slong length, const vector *in, const vector_entry *entries,
                           slong count, ring *r)
{
    arb_ptr sums = start_sum(out, length);
    for (slong n = 0; n < count; n++) {
        const vector_entry *entry = entries + n;
        if (entry->from < in->ball.length)
            add_term(sums + entry->to, in->ball.coeffs + entry->from, ball_of(entry->weight),
                     entry->multiplier, r->prec);
    }
    _arb_poly_normalise(&out->ball);
}

static bool has_few_coefficients(const arb_poly_t a)
{
    slong count = 0;
    for (slong i = 0; i < a->length && count <= FEW_COEFFICIENTS; i++)
        count += !arb_is_zero(a->coeffs + i);
    return count <= FEW_COEFFICIENTS;
}

static void add_lopsided_product(arb_ptr sums, const arb_poly_t many, const arb_poly_t few,
                                 slong multiplier, slong prec)
{
    for (slong j = 0; j < few->length; j++)
        if (!arb_is_zero(few->coeffs + j))
            for (slong i = 0; i < many->length; i++)
                add_term(sums + i + j, many->coeffs + i, few->coeffs + j, multiplier, prec);
}

void ball_vector_products(vector *out, slong length, const vector_product *products, slong count,
                          ring *r)
{
    arb_ptr sums = start_sum(out, length);
    arb_poly_t whole;
    arb_poly_init(whole);
    for (slong n = 0; n < count; n++) {
        const arb_poly_struct *a = &products[n].a->ball;
        const arb_poly_struct *b = &products[n].b->ball;
        arb_ptr shifted = sums + products[n].shift;
        if (has_few_coefficients(b)) {
            add_lopsided_product(shifted, a, b, products[n].multiplier, r->prec);
        } else if (has_few_coefficients(a)) {
            add_lopsided_product(shifted, b, a, products[n].multiplier, r->prec);
        } else {
            arb_poly_mul(whole, a, b, r->prec);
            for (slong i = 0; i < whole->length; i++)
                add_term(shifted + i, whole->coeffs + i, NULL, products[n].multiplier, r->prec);
        }
    }
    arb_poly_clear(whole);
    _arb_poly_normalise(&out->ball);
}

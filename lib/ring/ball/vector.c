#include "ring/ball/vector.h"

#include "base/memory.h"
#include "ring/ball/linear.h"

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
    /* arb_poly_zero would leave the old coefficients in place. */
    _arb_poly_set_length(&out->ball, 0);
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

static arb_srcptr ball_of(const scalar *weight)
{
    return weight == NULL ? NULL : &weight->ball;
}

static void finish(vector *out, linear_sums *sums, ring *r)
{
    linear_sums_finish(start_sum(out, sums->length), sums, r->prec);
    _arb_poly_normalise(&out->ball);
}

void ball_vector_combine(vector *out, slong length, const vector_part *parts, slong count, ring *r)
{
    slong total = 0;
    for (slong n = 0; n < count; n++)
        total += parts[n].length;
    linear_sums sums;
    linear_sums_init(&sums, length, total);
    for (slong n = 0; n < count; n++) {
        const vector_part *part = parts + n;
        const arb_poly_struct *source = &part->source->ball;
        for (slong i = 0; i < FLINT_MIN(part->length, source->length); i++)
            linear_sums_add(&sums, part->positions[i], source->coeffs + i, ball_of(part->weight),
                            part->negate ? -1 : 1);
    }
    finish(out, &sums, r);
}

void ball_vector_transform(vector *out, slong length, const vector *in, const vector_entry *entries,
                           slong count, ring *r)
{
    linear_sums sums;
    linear_sums_init(&sums, length, count);
    for (slong n = 0; n < count; n++) {
        const vector_entry *entry = entries + n;
        if (entry->from < in->ball.length)
            linear_sums_add(&sums, entry->to, in->ball.coeffs + entry->from, ball_of(entry->weight),
                            entry->multiplier);
    }
    finish(out, &sums, r);
}

static slong count_nonzero(const arb_poly_t a)
{
    slong count = 0;
    for (slong i = 0; i < a->length; i++)
        count += !arb_is_zero(a->coeffs + i);
    return count;
}

/* The number of terms in a product done by the definition, or -1 if Arb's product is quicker. */
static slong schoolbook_terms(const vector_product *product)
{
    slong a_count = count_nonzero(&product->a->ball);
    slong b_count = count_nonzero(&product->b->ball);
    return FLINT_MIN(a_count, b_count) <= FEW_COEFFICIENTS ? a_count * b_count : -1;
}

static void add_schoolbook(linear_sums *sums, const vector_product *product)
{
    const arb_poly_struct *a = &product->a->ball;
    const arb_poly_struct *b = &product->b->ball;
    for (slong j = 0; j < b->length; j++)
        if (!arb_is_zero(b->coeffs + j))
            for (slong i = 0; i < a->length; i++)
                linear_sums_add(sums, product->shift + i + j, a->coeffs + i, b->coeffs + j,
                                product->multiplier);
}

static void add_long_product(arb_ptr sums, const vector_product *product, slong prec)
{
    arb_poly_t whole;
    arb_poly_init(whole);
    arb_poly_mul(whole, &product->a->ball, &product->b->ball, prec);
    for (slong i = 0; i < whole->length; i++)
        arb_addmul_si(sums + product->shift + i, whole->coeffs + i, product->multiplier, prec);
    arb_poly_clear(whole);
}

void ball_vector_products(vector *out, slong length, const vector_product *products, slong count,
                          ring *r)
{
    slong *terms = array_new(count, sizeof *terms);
    slong total = 0;
    for (slong n = 0; n < count; n++) {
        terms[n] = schoolbook_terms(products + n);
        total += FLINT_MAX(terms[n], 0);
    }
    linear_sums sums;
    linear_sums_init(&sums, length, total);
    for (slong n = 0; n < count; n++)
        if (terms[n] > 0)
            add_schoolbook(&sums, products + n);
    linear_sums_finish(start_sum(out, length), &sums, r->prec);
    for (slong n = 0; n < count; n++)
        if (terms[n] < 0)
            add_long_product(out->ball.coeffs, products + n, r->prec);
    _arb_poly_normalise(&out->ball);
    flint_free(terms);
}

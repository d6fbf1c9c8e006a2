#include "basis/elementary/elementary.h"

#include "base/memory.h"

complex_scalar *complex_new(slong count, ring *r)
{
    complex_scalar *numbers = array_new(count, sizeof *numbers);
    for (slong i = 0; i < count; i++) {
        scalar_init(&numbers[i].real, r);
        scalar_init(&numbers[i].imaginary, r);
    }
    return numbers;
}

void complex_free(complex_scalar *numbers, slong count, ring *r)
{
    for (slong i = 0; i < count; i++) {
        scalar_clear(&numbers[i].real, r);
        scalar_clear(&numbers[i].imaginary, r);
    }
    flint_free(numbers);
}

void complex_scale(complex_scalar *z, const complex_scalar *a, const scalar *factor, ring *r)
{
    scalar_mul(&z->real, &a->real, factor, r);
    scalar_mul(&z->imaginary, &a->imaginary, factor, r);
}

void complex_mul(complex_scalar *z, const complex_scalar *a, const complex_scalar *b, ring *r)
{
    complex_scalar product;
    scalar_init(&product.real, r);
    scalar_init(&product.imaginary, r);
    complex_scale(&product, a, &b->real, r);
    scalar_submul(&product.real, &a->imaginary, &b->imaginary, r);
    scalar_addmul(&product.imaginary, &a->real, &b->imaginary, r);
    scalar_clear(&z->real, r);
    scalar_clear(&z->imaginary, r);
    *z = product;
}

void complex_addmul(complex_scalar *z, const complex_scalar *a, const complex_scalar *b, ring *r)
{
    complex_scalar product;
    scalar_init(&product.real, r);
    scalar_init(&product.imaginary, r);
    complex_mul(&product, a, b, r);
    scalar_add(&z->real, &z->real, &product.real, r);
    scalar_add(&z->imaginary, &z->imaginary, &product.imaginary, r);
    scalar_clear(&product.real, r);
    scalar_clear(&product.imaginary, r);
}

ring_status complex_invert(complex_scalar *z, const complex_scalar *a, ring *r)
{
    scalar norm;
    scalar_init(&norm, r);
    scalar_mul(&norm, &a->real, &a->real, r);
    scalar_addmul(&norm, &a->imaginary, &a->imaginary, r);
    ring_status status = scalar_pow_si(&norm, &norm, -1, r);
    complex_scale(z, a, &norm, r);
    scalar_neg(&z->imaginary, &z->imaginary, r);
    scalar_clear(&norm, r);
    return status;
}

zero_test complex_is_zero(const complex_scalar *a, ring *r)
{
    zero_test real = scalar_is_zero(&a->real, r);
    zero_test imaginary = scalar_is_zero(&a->imaginary, r);
    if (real == IS_NONZERO || imaginary == IS_NONZERO)
        return IS_NONZERO;
    return real == IS_ZERO && imaginary == IS_ZERO ? IS_ZERO : IS_UNDECIDED;
}

void complex_set_exponent(complex_scalar *z, const base_function *base, basis *b)
{
    scalar_mul_ratio(&z->real, &b->rate, -base->decay, 1, b->ring);
    scalar_mul_ratio(&z->imaginary, &b->frequency, base->wave, 1, b->ring);
}

#include "ring/cauchy/truncated.h"

#include <math.h>

#include "base/memory.h"
#include "ring/poly.h"

enum {
    GUARD_BITS = 16, /* of a midpoint, kept below the leading bit of its radius */
    SHORT_BITS = 26  /* in a tile's entry, so that the product of two is an exact double */
};

static bool exponent_fits(const fmpz_t exponent)
{
    return !COEFF_IS_MPZ(*exponent) && FLINT_ABS(*exponent) <= MAX_EXPONENT;
}

bool term_is_in_range(const poly *term)
{
    for (slong i = 0; i < term->coeffs.ball.length; i++) {
        arb_srcptr x = term->coeffs.ball.coeffs + i;
        if (!arb_is_finite(x) || !exponent_fits(ARF_EXPREF(arb_midref(x))) ||
            !exponent_fits(MAG_EXPREF(arb_radref(x))) || arb_bits(x) > MAX_GROUPS * GROUP_BITS)
            return false;
    }
    return true;
}

/* The midpoint is truncated towards zero to a multiple of 2^low_bit; NO_EXPONENT if nothing is
 * left. */
static slong low_bit_of(const arb_t x)
{
    if (arf_is_zero(arb_midref(x)))
        return NO_EXPONENT;
    slong top = ARF_EXP(arb_midref(x));
    slong low_bit = top - arb_bits(x);
    if (!arb_is_exact(x))
        low_bit = FLINT_MAX(low_bit, MAG_EXP(arb_radref(x)) - 1 - GUARD_BITS);
    return low_bit < top ? low_bit : NO_EXPONENT;
}

static dyadic digit_layout(const arb_t x)
{
    slong low_bit = low_bit_of(x);
    if (low_bit == NO_EXPONENT)
        return (dyadic){0};
    slong power = floor_divide(low_bit, DIGIT_BITS);
    slong last = floor_divide(ARF_EXP(arb_midref(x)) - 1, DIGIT_BITS);
    return (dyadic){NULL, last - power + 1, power, ARF_SGNBIT(arb_midref(x))};
}

static void write_digits(uint64_t *digits, const dyadic *layout, const arb_t x)
{
    mp_srcptr limbs;
    mp_size_t count;
    ARF_GET_MPN_READONLY(limbs, count, arb_midref(x));
    slong bit = DIGIT_BITS * layout->power - (ARF_EXP(arb_midref(x)) - FLINT_BITS * count);
    for (slong i = 0; i < layout->length; i++, bit += DIGIT_BITS) {
        if (bit < 0) {
            digits[i] = (limbs[0] << -bit) & DIGIT_MASK;
            continue;
        }
        ulong limb = (ulong)bit / FLINT_BITS;
        ulong shift = (ulong)bit % FLINT_BITS;
        ulong next = limb + 1 < (ulong)count ? limbs[limb + 1] : 0;
        digits[i] = (limbs[limb] >> shift | next << 1 << (FLINT_BITS - 1 - shift)) & DIGIT_MASK;
    }
    digits[0] &= UINT64_MAX << (low_bit_of(x) - DIGIT_BITS * layout->power);
}

void midpoints_init(midpoints *m, const poly *term)
{
    const arb_poly_struct *coeffs = &term->coeffs.ball;
    m->numbers = array_new(term->lattice.size, sizeof *m->numbers);
    slong total = 0;
    for (slong i = 0; i < coeffs->length; i++) {
        m->numbers[i] = digit_layout(coeffs->coeffs + i);
        total += m->numbers[i].length;
    }
    m->digits = array_new(total, sizeof *m->digits);
    uint64_t *next = m->digits;
    for (slong i = 0; i < coeffs->length; i++) {
        m->numbers[i].digits = next;
        if (m->numbers[i].length > 0)
            write_digits(next, m->numbers + i, coeffs->coeffs + i);
        next += m->numbers[i].length;
    }
}

void midpoints_clear(midpoints *m)
{
    flint_free(m->numbers);
    flint_free(m->digits);
    *m = (midpoints){0};
}

/* Exponents are small, so these need neither init nor clear. */
typedef struct {
    mag_struct magnitudes[TILE];
    mag_struct radii[TILE];
} block_bounds;

static int32_t top_exponent(const mag_struct *bounds)
{
    slong top = -NO_EXPONENT;
    for (int i = 0; i < TILE; i++)
        if (!mag_is_zero(bounds + i))
            top = FLINT_MAX(top, MAG_EXP(bounds + i));
    return (int32_t)top;
}

static void write_entries(double *entries, const mag_struct *bounds, slong top)
{
    for (int i = 0; i < TILE; i++) {
        if (mag_is_zero(bounds + i))
            continue;
        ulong rounded_up = (MAG_MAN(bounds + i) >> (MAG_BITS - SHORT_BITS)) + 1;
        slong exponent = FLINT_MAX(MAG_EXP(bounds + i) - top, 1 - TILE_RANGE);
        entries[i] = ldexp((double)rounded_up, (int)(exponent - SHORT_BITS + TILE_BIAS));
    }
}

static void record_ball(tiling *p, block_bounds *blocks, slong slot, const arb_t x)
{
    block_bounds *block = blocks + slot / TILE;
    mag_struct *radius = block->radii + slot % TILE;
    mag_struct *magnitude = block->magnitudes + slot % TILE;
    mag_mul_2exp_si(radius, arb_radref(x), -GUARD_BITS);
    mag_add(radius, radius, arb_radref(x));
    arf_get_mag(magnitude, arb_midref(x));
    mag_add(magnitude, magnitude, radius);

    tile_exponents *exponents = p->exponents + slot / TILE;
    exponents->low_bit = (int32_t)FLINT_MIN(exponents->low_bit, low_bit_of(x));
    dyadic layout = digit_layout(x);
    p->max_power = FLINT_MAX(p->max_power, FLINT_MAX(-layout.power, layout.power + layout.length));
}

/* The block before the first of a row is the empty one that ends the row before. */
static void finish_tile(tiling *p, const block_bounds *blocks, slong n)
{
    tile_exponents *own = p->exponents + n;
    own->window_size = own->size = top_exponent(blocks[n].magnitudes);
    own->window_low_bit = own->low_bit;
    own->window_radius = top_exponent(blocks[n].radii);
    if (n > 0) {
        int32_t earlier_radius = top_exponent(blocks[n - 1].radii);
        own->window_size = FLINT_MAX(own->size, own[-1].size);
        own->window_low_bit = FLINT_MIN(own->low_bit, own[-1].low_bit);
        own->window_radius = FLINT_MAX(own->window_radius, earlier_radius);
        write_entries(p->tiles[n].radii, blocks[n - 1].radii, own->window_radius);
    }
    write_entries(p->tiles[n].radii + TILE, blocks[n].radii, own->window_radius);
    write_entries(p->tiles[n].magnitudes, blocks[n].magnitudes, own->size);
}

tiling tiling_layout(const lattice *indices, int axis)
{
    if (indices->size == 0)
        return (tiling){0};
    tiling p = {.rows = lattice_dense(indices), .first = floor_divide(indices->low[axis], TILE)};
    slong high = p.rows.low[axis] + p.rows.length[axis] - 1;
    p.count = floor_divide(high, TILE) - p.first + 2;
    p.rows.low[axis] = 0;
    p.rows.length[axis] = 1;
    p.rows = lattice_box(p.rows.low, p.rows.length);
    return p;
}

void tiling_init(tiling *p, const poly *term, const lattice *indices, int axis)
{
    *p = tiling_layout(indices, axis);
    slong total = p->rows.size * p->count;
    p->exponents = array_new(total, sizeof *p->exponents);
    p->tiles = array_new(total, sizeof *p->tiles);
    block_bounds *blocks = array_new(total, sizeof *blocks);
    for (slong n = 0; n < total; n++)
        p->exponents[n].low_bit = NO_EXPONENT;

    monomial index = lattice_monomial(indices, 0);
    for (slong i = 0; i < term->coeffs.ball.length; i++, lattice_advance(indices, &index)) {
        if (arb_is_zero(term->coeffs.ball.coeffs + i))
            continue;
        monomial row = index;
        row.power[axis] = 0;
        slong row_start = TILE * (lattice_position(&p->rows, &row) * p->count - p->first);
        record_ball(p, blocks, row_start + index.power[axis], term->coeffs.ball.coeffs + i);
    }
    for (slong n = 0; n < total; n++)
        finish_tile(p, blocks, n);
    flint_free(blocks);
}

void tiling_clear(tiling *p)
{
    flint_free(p->exponents);
    flint_free(p->tiles);
}

size_t tiling_bytes(const tiling *p)
{
    return p->rows.size * p->count * (sizeof(tile) + sizeof(tile_exponents));
}

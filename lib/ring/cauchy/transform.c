#include "ring/cauchy/transform.h"

#include <string.h>

#include "base/memory.h"
#include "ring/poly.h"

static int bits_for(slong length)
{
    return (int)FLINT_BIT_COUNT(length - 1);
}

lattice grid_for(const lattice *indices)
{
    static const slong origin[POLY_AXES];
    lattice dense = lattice_dense(indices);
    return lattice_box(origin, dense.length);
}

bool grid_holds(const lattice *grid, const lattice *smaller)
{
    for (int axis = 0; axis < POLY_AXES; axis++)
        if (grid->length[axis] < smaller->length[axis])
            return false;
    return true;
}

slong grid_root_count(const lattice *grid)
{
    int bits = 1;
    for (int axis = 0; axis < POLY_AXES; axis++)
        bits = FLINT_MAX(bits, bits_for(grid->length[axis]));
    return WORD(1) << bits;
}

slong *grid_positions(const lattice *grid, const lattice *smaller)
{
    slong *positions = array_new(smaller->size, sizeof *positions);
    lattice_embed(positions, smaller, grid, 0);
    return positions;
}

/* Lays a line of coefficients out modulo x^size - 1, which all the points satisfy. */
static void wrap(residues *line, slong size, const residues *in, slong stride,
                 const lattice *indices, int axis, const prime_group *b)
{
    memset(line, 0, size * sizeof *line);
    bool may_overlap = indices->step[axis] * (indices->length[axis] - 1) >= size;
    for (slong i = 0; i < indices->length[axis]; i++) {
        residues *slot = line + ((indices->low[axis] + i * indices->step[axis]) & (size - 1));
        if (!may_overlap)
            *slot = in[i * stride];
        for (int lane = 0; may_overlap && lane < LANES; lane++)
            slot->lane[lane] =
                n_addmod(slot->lane[lane], in[i * stride].lane[lane], b->primes.lane[lane]);
    }
}

/* The axes before `axis` already hold `stride` values, and those after it `lines` coefficients. */
static void evaluate_axis(residues *out, slong count, const residues *in, const lattice *indices,
                          int axis, slong stride, slong lines, const prime_group *b,
                          const kernel *k)
{
    slong size = WORD(1) << bits_for(count);
    residues *line = residues_new(size);
    for (slong n = 0; n < lines; n++) {
        for (slong start = 0; start < stride; start++) {
            wrap(line, size, in + n * indices->length[axis] * stride + start, stride, indices, axis,
                 b);
            k->evaluate(line, size, count, b);
            for (slong i = 0; i < count; i++)
                out[(n * count + i) * stride + start] = line[i];
        }
    }
    residues_free(line);
}

void transform_evaluate(residues *values, const lattice *grid, const residues *coefficients,
                        const lattice *indices, const prime_group *b, const kernel *k)
{
    residues *partial = NULL;
    slong stride = 1;
    slong lines = indices->size;
    for (int axis = 0; partial != values; axis++) {
        slong count = grid->length[axis];
        lines /= indices->length[axis];
        bool is_last = lines == 1 && stride * count == grid->size;
        if (!is_last && count == 1 && indices->length[axis] == 1)
            continue;
        residues *out = is_last ? values : residues_new(stride * count * lines);
        evaluate_axis(out, count, partial != NULL ? partial : coefficients, indices, axis, stride,
                      lines, b, k);
        residues_free(partial);
        partial = out;
        stride *= count;
    }
}

/* For each point w_i, the number of the root w_i^exponent. */
static slong *powers_of_points(slong count, slong exponent)
{
    int bits = bits_for(count);
    slong *numbers = array_new(count, sizeof *numbers);
    numbers[0] = 0;
    for (slong i = 1; i < count; i++)
        numbers[i] = (slong)n_revbin(n_revbin(i, bits) * exponent & ((UWORD(1) << bits) - 1), bits);
    return numbers;
}

static void interpolate_axis(residues *x, const lattice *indices, int axis, slong stride,
                             const prime_group *b, const kernel *k)
{
    slong count = indices->length[axis];
    slong size = WORD(1) << bits_for(count);
    /* Dividing by x^low leaves a polynomial of degree below `count`. */
    slong *shifts = powers_of_points(count, -indices->low[axis]);
    residues over_size;
    for (int lane = 0; lane < LANES; lane++)
        over_size.lane[lane] = (UINT64_C(1) << DIGIT_BITS) / size;
    residues *line = residues_new(size);
    for (residues *sheet = x; sheet != x + indices->size; sheet += stride * count) {
        for (slong start = 0; start < stride; start++) {
            for (slong i = 0; i < count; i++)
                line[i] = sheet[start + i * stride];
            memset(line + count, 0, (size - count) * sizeof *line);
            k->scale(line, count, b->roots, shifts, &over_size, b);
            k->interpolate(line, size, count, b);
            for (slong i = 0; i < count; i++)
                sheet[start + i * stride] = line[i];
        }
    }
    residues_free(line);
    flint_free(shifts);
}

void transform_interpolate(residues *x, const lattice *indices, const prime_group *b,
                           const kernel *k)
{
    slong stride = 1;
    for (int axis = 0; axis < POLY_AXES; axis++) {
        if (indices->length[axis] > 1)
            interpolate_axis(x, indices, axis, stride, b, k);
        stride *= indices->length[axis];
    }
}

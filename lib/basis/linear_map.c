#include "basis/linear_map.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/memory.h"

void linear_map_init(linear_map *map, base_rule rule, void *data, basis *b)
{
    *map = (linear_map){.basis = b, .rule = rule, .data = data, .capacity = 32};
    map->slots = array_new(map->capacity, sizeof(map_row *));
}

static void row_free(map_row *row, ring *r)
{
    term_list_clear(&row->image, r);
    flint_free(row);
}

void linear_map_clear(linear_map *map)
{
    for (slong i = 0; i < map->capacity; i++) {
        if (map->slots[i] != NULL)
            row_free(map->slots[i], map->basis->ring);
    }
    flint_free(map->slots);
}

/* The slot that holds the base function, or the empty one where it belongs. */
static map_row **find_slot(const linear_map *map, const base_function *base)
{
    monomial m = base_monomial(base);
    uint64_t hash = 0;
    for (int axis = 0; axis < POLY_AXES; axis++)
        hash = (hash + (uint64_t)m.power[axis]) * UINT64_C(0x9e3779b97f4a7c15);
    slong i = (slong)(hash >> 33) & (map->capacity - 1);
    while (map->slots[i] != NULL && !base_function_equal(&map->slots[i]->base, base))
        i = (i + 1) & (map->capacity - 1);
    return map->slots + i;
}

bool linear_map_has_row(const linear_map *map, const base_function *base)
{
    return *find_slot(map, base) != NULL;
}

static void insert(linear_map *map, map_row *row)
{
    if (2 * ++map->count > map->capacity) {
        map_row **old = map->slots;
        slong old_capacity = map->capacity;
        map->capacity *= 4;
        map->slots = array_new(map->capacity, sizeof(map_row *));
        for (slong i = 0; i < old_capacity; i++) {
            if (old[i] != NULL)
                *find_slot(map, &old[i]->base) = old[i];
        }
        flint_free(old);
    }
    *find_slot(map, &row->base) = row;
}

static bool is_within_limits(const base_function *base)
{
    return labs(base->power) <= LIMIT_BASE_POWER && labs(base->y_power) <= LIMIT_BASE_POWER &&
           labs(base->decay) <= LIMIT_BASE_POWER && base->wave <= LIMIT_BASE_POWER;
}

ring_status linear_map_row(const map_row **row, linear_map *map, const base_function *base)
{
    *row = *find_slot(map, base);
    if (*row != NULL)
        return RING_OK;
    if (!is_within_limits(base))
        return RING_TOO_LARGE;

    ring *r = map->basis->ring;
    map_row *made = array_new(1, sizeof *made);
    made->base = *base;
    ring_status status = map->rule(&made->image, &made->fault, base, map->data);
    for (slong i = 0; i < made->image.length && status == RING_OK; i++) {
        scalar *weight = made->image.coefficients + i;
        bool to_wave = made->image.bases[i].wave != 0;
        if (to_wave != (base->wave != 0))
            scalar_mul_ratio(weight, weight, to_wave ? 1 : 2, to_wave ? 2 : 1, r);
        if (!is_within_limits(made->image.bases + i))
            status = RING_TOO_LARGE;
    }
    if (status != RING_OK) {
        row_free(made, r);
        return status;
    }
    insert(map, made);
    *row = made;
    return RING_OK;
}

/* The row of each term of f, NULL where there is no term, and the sum of their lengths. */
static ring_status find_rows(const map_row **rows, slong *total, linear_map *map, const poly *f)
{
    ring *r = map->basis->ring;
    for (slong i = 0; i < f->lattice.size; i++) {
        monomial m = lattice_monomial(&f->lattice, i);
        base_function base;
        if (!monomial_base(&base, &m) || poly_is_exact_zero(f, i, r))
            continue;
        ring_status status = linear_map_row(rows + i, map, &base);
        if (status != RING_OK)
            return status;
        *total += rows[i]->image.length;
        if (*total > 8 * (slong)LIMIT_TERM_LENGTH)
            return RING_TOO_LARGE;
    }
    return RING_OK;
}

static void refuse(term_list *refused, const poly *f, const base_function *base, basis *b)
{
    slong i = refused->length++;
    refused->bases = array_grow(refused->bases, i, sizeof *refused->bases);
    refused->coefficients = array_grow(refused->coefficients, i, sizeof *refused->coefficients);
    refused->bases[i] = *base;
    scalar_init(refused->coefficients + i, b->ring);
    basis_coefficient(refused->coefficients + i, f, base, b);
}

ring_status linear_map_apply(poly *p, term_list *refused, linear_map *map, const poly *f)
{
    if (refused != NULL)
        *refused = (term_list){0};
    const map_row **rows = array_new(f->lattice.size, sizeof(const map_row *));
    slong total = 0;
    ring_status status = find_rows(rows, &total, map, f);
    if (status == RING_OK) {
        poly_entry *entries = flint_malloc((2 * total + 1) * sizeof *entries);
        slong count = 0;
        for (slong i = 0; i < f->lattice.size; i++) {
            if (rows[i] == NULL)
                continue;
            const term_list *image = &rows[i]->image;
            if (rows[i]->fault != TERM_ACCEPTED && refused != NULL)
                refuse(refused, f, &rows[i]->base, map->basis);
            for (slong j = 0; j < image->length && rows[i]->fault == TERM_ACCEPTED; j++)
                count +=
                    base_entries(entries + count, image->bases + j, i, image->coefficients + j);
        }
        status = poly_transform(p, f, entries, count, map->basis->ring);
        flint_free(entries);
    }
    flint_free(rows);
    return status;
}

#include "ring/cauchy/bounds.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "ring/poly.h"

enum {
    TILE_BITS = 4,
    TILES_A_TASK = 8,
    MOST_LOOSE = 16, /* coefficients that are worth summing one by one */
    SCALE_BIAS = 350,
    SUM_BIAS = 2 * TILE_BIAS + SCALE_BIAS,
    TIGHT_RANGE = TILE_RANGE - 60, /* above this, raised entries make no difference */
    SKIPPED_BITS = 10              /* skipped tiles come to at most 2^-10 of a radius */
};

/* Covers the skipped tiles and the rounding of doubles. */
#define RADIUS_MARGIN (1 + 0x1p-9)

/* The tiles of one row of a term. */
typedef struct {
    const tile_exponents *exponents;
    const tile *tiles;
    slong first;
    slong last;
} tile_row;

/* Magnitudes of one factor that meet radii of the other, in one row of the sum. */
typedef struct {
    tile_row blocks;
    tile_row windows;
    bool bounds_midpoints; /* true for one of the two orders of each pair of rows */
} row_pair;

typedef struct {
    row_pair *items;
    slong count;
} row_pair_list;

typedef struct {
    slong bits;
    slong max_power;
    slong loose_count;
} task_result;

typedef struct {
    sum_bounds *bounds;
    const lattice *indices;
    const transform_cache *a;
    const transform_cache *b;
    slong k;
    const kernel *loops;
    tiling layout;
    slong tasks_a_row;
    task_result *results;
} bounds_job;

static tile_row row_of(const tiling *p, slong row)
{
    return (tile_row){p->exponents + row * p->count, p->tiles + row * p->count, p->first,
                      p->first + p->count - 1};
}

static void add_row_pairs(row_pair_list *list, const tiling *blocks, const tiling *windows,
                          const monomial *row, bool bounds_midpoints)
{
    slong low[POLY_AXES];
    slong length[POLY_AXES];
    slong mirrored_low[POLY_AXES];
    for (int axis = 0; axis < POLY_AXES; axis++) {
        slong beyond = row->power[axis] - windows->rows.low[axis] + 1;
        slong end = FLINT_MIN(blocks->rows.low[axis] + blocks->rows.length[axis], beyond);
        low[axis] = FLINT_MAX(blocks->rows.low[axis], beyond - windows->rows.length[axis]);
        length[axis] = end - low[axis];
        mirrored_low[axis] = row->power[axis] - (end - 1);
        if (length[axis] <= 0)
            return;
    }
    lattice own = lattice_box(low, length);
    lattice mirrored = lattice_box(mirrored_low, length);
    slong *rows = array_new(2 * own.size, sizeof *rows);
    lattice_embed(rows, &own, &blocks->rows, lattice_offset(&own, &blocks->rows));
    lattice_embed(rows + own.size, &mirrored, &windows->rows,
                  lattice_offset(&mirrored, &windows->rows));
    for (slong i = 0; i < own.size; i++) {
        list->items = array_grow(list->items, list->count, sizeof *list->items);
        row_pair *m = list->items + list->count++;
        *m = (row_pair){row_of(blocks, rows[i]), row_of(windows, rows[2 * own.size - 1 - i]),
                        bounds_midpoints};
        m->blocks.last--;
    }
    flint_free(rows);
}

/* The latest terms, whose radii are usually the largest, come first. */
static row_pair_list row_pairs_for(const bounds_job *job, const monomial *row)
{
    row_pair_list list = {0};
    const cached_term *a = job->a->terms;
    const cached_term *b = job->b->terms;
    for (slong j = 1; j < job->k; j++) {
        add_row_pairs(&list, &a[j].tiling, &b[job->k - j].tiling, row, true);
        if (a != b)
            add_row_pairs(&list, &b[j].tiling, &a[job->k - j].tiling, row, false);
    }
    return list;
}

/* The pairs that add to tile n of the sum: block `block + i` and window `window - i`. */
typedef struct {
    slong block;
    slong window;
    slong count;
} tile_pairs;

static inline tile_pairs pairs_for(const row_pair *m, slong n)
{
    slong first = FLINT_MAX(m->blocks.first, n - m->windows.last);
    slong last = FLINT_MIN(m->blocks.last, n - m->windows.first);
    return (tile_pairs){first - m->blocks.first, n - first - m->windows.first,
                        FLINT_MAX(last - first + 1, 0)};
}

/* Bounds on the exponents of the products that add to one tile, and on their number. */
typedef struct {
    int32_t size;
    int32_t low_bit;
    int32_t radius;
    slong count_bits;
} exponent_range;

static exponent_range exponent_range_of(const row_pair_list *list, slong n)
{
    exponent_range range = {-NO_EXPONENT, NO_EXPONENT, -NO_EXPONENT, 0};
    slong count = 0;
    for (slong item = 0; item < list->count; item++) {
        const row_pair *m = list->items + item;
        tile_pairs pairs = pairs_for(m, n);
        count += pairs.count;
        for (slong i = 0; i < pairs.count; i++) {
            const tile_exponents *block = m->blocks.exponents + pairs.block + i;
            const tile_exponents *window = m->windows.exponents + pairs.window - i;
            range.radius = FLINT_MAX(range.radius, block->size + window->window_radius);
            if (m->bounds_midpoints) {
                range.size = FLINT_MAX(range.size, block->size + window->window_size);
                range.low_bit = FLINT_MIN(range.low_bit, block->low_bit + window->window_low_bit);
            }
        }
    }
    range.count_bits = (slong)FLINT_BIT_COUNT(count) + TILE_BITS;
    return range;
}

static double power_of_two(slong exponent)
{
    uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Pairs with an exponent up to this may be skipped, given the sums so far. */
static slong negligible_exponent(const double *sums, slong from, slong to, const exponent_range *s)
{
    double least = sums[from];
    for (slong t = from + 1; t < to; t++)
        least = FLINT_MIN(least, sums[t]);
    if (least == 0)
        return -NO_EXPONENT / 2;
    return ilogb(least) - SUM_BIAS + s->radius - s->count_bits - SKIPPED_BITS;
}

/* Entries `from` to `to` of tile n of the radii, divided by 2^(radius - SUM_BIAS). */
static void sum_radii(double *sums, slong from, slong to, const row_pair_list *list, slong n,
                      const exponent_range *range, const kernel *loops)
{
    slong negligible = negligible_exponent(sums, from, to, range);
    slong next_check = 1;
    for (slong item = 0; item < list->count; item++) {
        const row_pair *m = list->items + item;
        tile_pairs pairs = pairs_for(m, n);
        for (slong i = 0; i < pairs.count; i++) {
            slong block = pairs.block + i;
            slong window = pairs.window - i;
            slong exponent =
                m->blocks.exponents[block].size + m->windows.exponents[window].window_radius;
            if (exponent > negligible)
                loops->convolve_tile(
                    sums, m->blocks.tiles[block].magnitudes, m->windows.tiles[window].radii,
                    power_of_two(FLINT_MAX(exponent - range->radius, -TILE_RANGE) + SCALE_BIAS));
        }
        if (item == next_check) {
            negligible = negligible_exponent(sums, from, to, range);
            next_check += 1 + next_check / 2;
        }
    }
}

static void bound_tile(const bounds_job *job, const row_pair_list *list, monomial index, slong n,
                       task_result *result)
{
    int axis = job->a->indexing.axis;
    slong from = FLINT_MAX(job->indices->low[axis] - n * TILE, 0);
    slong to = FLINT_MIN(job->indices->low[axis] + job->indices->length[axis] - n * TILE, TILE);
    exponent_range range = exponent_range_of(list, n);
    slong power = 0;
    if (range.low_bit < NO_EXPONENT / 2) {
        power = floor_divide(range.low_bit, DIGIT_BITS);
        result->bits = FLINT_MAX(result->bits, range.size + range.count_bits - DIGIT_BITS * power);
        result->max_power = FLINT_MAX(result->max_power, FLINT_ABS(power));
    }

    double sums[TILE] = {0};
    sum_radii(sums, from, to, list, n, &range, job->loops);
    for (slong t = from; t < to; t++) {
        index.power[axis] = n * TILE + t;
        slong position = lattice_position(job->indices, &index);
        job->bounds->powers[position] = power;
        if (sums[t] == 0)
            continue;
        job->bounds->is_loose[position] = sums[t] < power_of_two(SUM_BIAS - TIGHT_RANGE);
        result->loose_count += job->bounds->is_loose[position];
        mag_ptr radius = job->bounds->radii + position;
        mag_set_d(radius, sums[t] * RADIUS_MARGIN);
        /* A square lists each pair of rows in one order only. */
        mag_mul_2exp_si(radius, radius, range.radius - SUM_BIAS + (job->a == job->b));
    }
}

static void bound_tiles(void *data, slong task)
{
    const bounds_job *job = data;
    monomial row = lattice_monomial(&job->layout.rows, task / job->tasks_a_row);
    row_pair_list list = row_pairs_for(job, &row);
    slong first = task % job->tasks_a_row * TILES_A_TASK;
    for (slong n = first; n < FLINT_MIN(first + TILES_A_TASK, job->layout.count - 1); n++)
        bound_tile(job, &list, row, job->layout.first + n, job->results + task);
    flint_free(list.items);
}

bool sum_bounds_init(sum_bounds *bounds, const lattice *indices, const transform_cache *a,
                     const transform_cache *b, slong k, const kernel *loops)
{
    /* Zeroed memory is a vector of zero radii, and exponents stay small. */
    *bounds = (sum_bounds){.radii = array_new(indices->size, sizeof(mag_struct)),
                           .powers = array_new(indices->size, sizeof(slong)),
                           .is_loose = array_new(indices->size, sizeof(bool))};
    bounds_job job = {bounds, indices, a, b, k, loops, tiling_layout(indices, a->indexing.axis),
                      0,      NULL};
    job.tasks_a_row = (job.layout.count - 2) / TILES_A_TASK + 1;
    slong tasks = job.layout.rows.size * job.tasks_a_row;
    job.results = array_new(tasks, sizeof *job.results);
    double tiles = (double)indices->size / TILE;
    parallel_for(bound_tiles, &job, tasks, (double)k * tiles * (tiles + 10));

    slong loose_count = 0;
    for (slong task = 0; task < tasks; task++) {
        bounds->bits = FLINT_MAX(bounds->bits, job.results[task].bits);
        bounds->max_power = FLINT_MAX(bounds->max_power, job.results[task].max_power);
        loose_count += job.results[task].loose_count;
    }
    flint_free(job.results);
    return loose_count <= MOST_LOOSE;
}

void sum_bounds_clear(sum_bounds *bounds)
{
    flint_free(bounds->radii);
    flint_free(bounds->powers);
    flint_free(bounds->is_loose);
}

#include "ring/cauchy/modular.h"

#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "ring/cauchy/transform.h"

/* The powers of R that the kernel divides by: two in the pointwise sum, and two in the scaling. */
enum {
    LOST_POWERS = 4
};

/* The products a_j b_(m-j) with j in [first, end), m - j < b_end, and m among `orders` from k on.
 */
typedef struct {
    slong first;
    slong end;
    slong b_end;
    slong orders;
} product_range;

/* The terms of b that those products take, from the first to before the end. */
static slong first_of_b(const product_range *range, slong k)
{
    return FLINT_MAX(k - range->end + 1, 1);
}

static slong end_of_b(const product_range *range, slong k)
{
    return FLINT_MIN(k + range->orders - range->first, range->b_end);
}

/* The values of the terms from `first` to `end`, which go in `terms`. */
static factor_range values_of(residues **terms, const factor *f, slong first, slong end,
                              const slong *where, const modular_job *job, slong number)
{
    for (slong j = first; j < end; j++) {
        cache_evaluate(f->cache, f->terms, j, job->groups, number, job->loops);
        residues **values = f->cache->terms[j].values;
        terms[j - first] = values == NULL ? NULL : values[number];
    }
    return (factor_range){terms, end - first, where};
}

/* The runs count terms from range->first and from b_first. A square has only j <= m / 2. */
static slong plan_runs(pointwise_run *runs, residues *const *sums, const product_range *range,
                       slong b_first, const modular_job *job)
{
    bool is_square = job->a.cache == job->b.cache;
    slong count = 0;
    for (slong m = job->k; m < job->k + range->orders; m++, sums++) {
        slong first = FLINT_MAX(range->first, m - range->b_end + 1);
        slong end = FLINT_MIN(range->end, is_square ? (m + 1) / 2 : m);
        if (first < end)
            runs[count++] = (pointwise_run){*sums, first - range->first, m - first - b_first,
                                            end - first, is_square};
        if (is_square && m % 2 == 0 && first <= m / 2 && m / 2 < range->end)
            runs[count++] = (pointwise_run){*sums, m / 2 - range->first, m / 2 - b_first, 1, false};
    }
    return count;
}

/* Adds the products, of at most TERMS_AT_ONCE terms of a, to one grid of sums for each order. */
static void add_products(residues *const *sums, const lattice *grid, const product_range *range,
                         const modular_job *job, slong number)
{
    slong b_first = first_of_b(range, job->k);
    slong b_end = end_of_b(range, job->k);
    pointwise_run runs[2 * ORDERS_AT_ONCE];
    slong run_count = plan_runs(runs, sums, range, b_first, job);
    if (run_count == 0)
        return;

    residues *a_terms[TERMS_AT_ONCE];
    residues *b_terms[TERMS_AT_ONCE + ORDERS_AT_ONCE];
    slong *a_where = grid_positions(&job->a.cache->grid, grid);
    slong *b_where = grid_positions(&job->b.cache->grid, grid);
    pointwise_job products = {
        values_of(a_terms, &job->a, range->first, range->end, a_where, job, number),
        values_of(b_terms, &job->b, b_first, b_end, b_where, job, number), runs, run_count,
        grid->size};
    job->loops->pointwise(&products, job->groups + number);
    flint_free(a_where);
    flint_free(b_where);
}

static void modular_trim(const modular_job *job, slong number)
{
    for (slong j = ORDERS_AT_ONCE; j < job->k - ORDERS_AT_ONCE; j++) {
        cache_forget(job->a.cache, j, number);
        cache_forget(job->b.cache, j, number);
    }
}

/* One step of a pass over the terms that were known at the lookahead's first order. */
typedef struct {
    const modular_job *job;
    slong first_group;
    product_range range;
} pass_step;

/* Uncached groups transform a term again in each pass, and share its digits. */
static void truncate_term(void *data, slong i)
{
    const pass_step *step = data;
    const modular_job *job = step->job;
    slong a_count = step->range.end - step->range.first;
    slong term =
        i < a_count ? step->range.first + i : first_of_b(&step->range, job->k) + i - a_count;
    const factor *f = i < a_count ? &job->a : &job->b;
    if (i < a_count || job->a.cache != job->b.cache || term < step->range.first ||
        term >= step->range.end)
        cache_keep_midpoints(f->cache, f->terms, term, job->group_count - 1);
}

static void advance_group(void *data, slong i)
{
    const pass_step *step = data;
    const modular_job *job = step->job;
    slong number = step->first_group + i;
    lookahead *ahead = job->ahead;
    residues **sums = ahead->sums[number];
    for (slong n = 0; n < ahead->count && step->range.first == 1; n++) {
        sums[n] = arena_take(&job->a.cache->arrays);
        memset(sums[n], 0, ahead->grid.size * sizeof(residues));
    }
    add_products(sums + job->k - ahead->first, &ahead->grid, &step->range, job, number);
    if (number >= job->cached_groups)
        modular_trim(job, number);
}

/* Makes the lookahead of each group that has none. */
static void fill_lookahead(const modular_job *job)
{
    const lookahead *ahead = job->ahead;
    pass_step step = {.job = job};
    while (step.first_group < job->group_count && ahead->sums[step.first_group][0] != NULL)
        step.first_group++;
    slong groups = job->group_count - step.first_group;
    slong orders = ahead->count - (job->k - ahead->first);
    slong end = ahead->first;
    if (job->a.cache == job->b.cache)
        end = FLINT_MIN(end, (ahead->first + ahead->count + 1) / 2);
    for (slong j = 1; groups > 0 && (j == 1 || j < end); j += TERMS_AT_ONCE) {
        step.range = (product_range){j, FLINT_MIN(j + TERMS_AT_ONCE, end), ahead->first, orders};
        slong b_count = end_of_b(&step.range, job->k) - first_of_b(&step.range, job->k);
        slong terms = step.range.end - j + FLINT_MAX(b_count, 0);
        bool is_fresh = !cache_has(job->a.cache, step.range.end - 1, job->group_count - 1);
        double points = (double)(terms * ahead->grid.size);
        parallel_for(truncate_term, &step, terms, is_fresh ? 50 * points : 0);
        parallel_for(advance_group, &step, groups, (double)(groups * orders) * points);
        cache_drop_midpoints(job->a.cache, job->k - 1);
        cache_drop_midpoints(job->b.cache, job->k - 1);
    }
}

/* The lookahead, and the few products that have a term which came after it. */
static void sum_values(residues *sums, const modular_job *job, slong number)
{
    const lookahead *ahead = job->ahead;
    slong past = job->k - ahead->first;
    lattice grid = grid_for(&job->indices);
    slong *where = grid_positions(&ahead->grid, &grid);
    for (slong i = 0; i < grid.size; i++)
        sums[i] = ahead->sums[number][past][where[i]];
    flint_free(where);
    add_products(&sums, &grid, &(product_range){1, past + 1, job->k, 1}, job, number);
    add_products(&sums, &grid, &(product_range){ahead->first, job->k, job->k, 1}, job, number);
}

static void sum_group(void *data, slong number)
{
    const modular_job *job = data;
    prime_group *b = job->groups + number;
    slong count = job->indices.size;
    residues *x = job->result + number * count;
    sum_values(x, job, number);
    transform_interpolate(x, &job->indices, b, job->loops);

    slong *powers = array_new(count, sizeof *powers);
    for (slong i = 0; i < count; i++)
        powers[i] = b->max_power + LOST_POWERS - job->bounds->powers[i];
    job->loops->scale(x, count, b->powers, powers, job->tables->weights + number, b);
    flint_free(powers);
}

void modular_sum(modular_job *job)
{
    slong max_power = FLINT_MAX(FLINT_MAX(job->a.cache->max_power, job->b.cache->max_power),
                                job->bounds->max_power);
    for (slong number = 0; number < job->group_count; number++) {
        prime_group_fit(job->groups + number, job->root_count, max_power + LOST_POWERS);
        if (number >= job->cached_groups)
            modular_trim(job, number);
    }
    fill_lookahead(job);
    parallel_for(sum_group, job, job->group_count,
                 (double)(job->group_count * job->indices.size * 300));
}

/* Cauchy sums of rational polynomials in one generator, from their values at 0, 1, -1, 2, -2, ...
 * Exact coefficients are far longer than the powers of such points, so a value costs little more
 * than a coefficient, and a product of two terms is one integer product at each point. Each term
 * is evaluated once, and each sum interpolated once. */
#include <stdlib.h>

#include "base/memory.h"
#include "ring/exact/rational.h"
#include "ring/poly.h"

enum {
    LEAST_ORDER = 4,
    LEAST_POINTS = 4,
    MOST_POINTS = 4096
};

/* Of the numerator of a term, without its lowest power. */
typedef struct {
    slong count;
    fmpz *values;
} term_values;

typedef struct {
    int axis;
    slong step; /* the point stands for this power of the generator */
    slong count;
    term_values *terms;
    size_t bytes;
} value_cache;

typedef struct {
    slong first;  /* the number of the term from the first factor */
    slong second; /* and from the second */
    fmpz_t den;
} product_plan;

typedef struct {
    lattice lattice;
    int axis;
    slong count;
    product_plan *products;
} sum_plan;

static slong point(slong number)
{
    return number % 2 == 1 ? (number + 1) / 2 : -(number / 2);
}

void rational_cache_free(void *cache, ring *r)
{
    value_cache *c = cache;
    for (slong j = 0; j < c->count; j++)
        _fmpz_vec_clear(c->terms[j].values, c->terms[j].count);
    r->cache_bytes -= c->bytes;
    flint_free(c->terms);
    flint_free(c);
}

/* The sum of coefficients first, first + 2, ... of p times the powers of `square`. */
static void evaluate_half(fmpz_t value, const fmpq_poly_t p, slong first, const fmpz_t square)
{
    fmpz_zero(value);
    for (slong i = p->length - 1 - (p->length - 1 + first) % 2; i >= first; i -= 2) {
        fmpz_mul(value, value, square);
        fmpz_add(value, value, p->coeffs + i);
    }
}

/* The even and odd halves of p serve both x and -x. */
static void evaluate_pair(fmpz *values, const fmpq_poly_t p, slong x, slong stride)
{
    fmpz_t power;
    fmpz_t square;
    fmpz_t odd;
    fmpz_init_set_si(power, x);
    fmpz_init(square);
    fmpz_init(odd);
    fmpz_pow_ui(power, power, stride);
    fmpz_mul(square, power, power);
    evaluate_half(values, p, 0, square);
    evaluate_half(odd, p, 1, square);
    fmpz_mul(odd, odd, power);
    (stride % 2 == 1 ? fmpz_sub : fmpz_add)(values + 1, values, odd);
    fmpz_add(values, values, odd);
    fmpz_clear(power);
    fmpz_clear(square);
    fmpz_clear(odd);
}

/* Returns the bytes that it adds. `count` is odd. */
static size_t extend_values(term_values *t, const poly *term, slong count, const value_cache *c)
{
    if (term->lattice.size == 0 || t->count >= count)
        return 0;
    t->values = flint_realloc(t->values, count * sizeof *t->values);
    size_t words = 0;
    for (slong i = t->count; i < count; i++)
        fmpz_init(t->values + i);
    fmpz_set(t->values, term->coeffs.rational.coeffs);
    for (slong i = FLINT_MAX(t->count, 1); i < count; i += 2) {
        evaluate_pair(t->values + i, &term->coeffs.rational, point(i),
                      FLINT_MAX(term->lattice.step[c->axis] / c->step, 1));
        words += 2 * (fmpz_size(t->values + i) + 4);
    }
    t->count = count;
    return words * sizeof(ulong);
}

/* Makes the cache hold the values that the sum needs of one factor. False if they do not fit. */
static bool evaluate_factor(sequence *s, bool is_second, const sum_plan *plan, slong k, ring *r)
{
    value_cache *c = s->cache;
    slong step = plan->lattice.step[plan->axis];
    if (c == NULL) {
        s->cache = c = array_new(1, sizeof *c);
        *c = (value_cache){.axis = plan->axis, .step = step};
    }
    for (; c->count < k; c->count++) {
        c->terms = array_grow(c->terms, c->count, sizeof *c->terms);
        c->terms[c->count] = (term_values){0};
    }
    for (slong i = 0; i < plan->count && r->cache_bytes <= r->cache_limit / 2; i++) {
        slong j = is_second ? plan->products[i].second : plan->products[i].first;
        size_t bytes = extend_values(c->terms + j, s->terms + j, plan->lattice.size | 1, c);
        c->bytes += bytes;
        r->cache_bytes += bytes;
    }
    return r->cache_bytes <= r->cache_limit / 2;
}

static void drop_cache(sequence *s, ring *r)
{
    if (s->cache != NULL)
        rational_cache_free(s->cache, r);
    s->cache = NULL;
}

static void drop_unsuitable_cache(sequence *s, const sum_plan *plan, ring *r)
{
    const value_cache *c = s->cache;
    if (c != NULL && (c->axis != plan->axis || c->step != plan->lattice.step[plan->axis]))
        drop_cache(s, r);
}

static int by_denominator(const void *left, const void *right)
{
    return fmpz_cmp(((const product_plan *)left)->den, ((const product_plan *)right)->den);
}

static void plan_init(sum_plan *plan, const sequence *a, const sequence *b, slong k)
{
    *plan = (sum_plan){.products = array_new(k, sizeof *plan->products)};
    for (slong j = 1; j <= (a == b ? k / 2 : k - 1); j++) {
        const poly *left = a->terms + j;
        const poly *right = b->terms + k - j;
        if (left->lattice.size == 0 || right->lattice.size == 0)
            continue;
        lattice own = lattice_product(&left->lattice, &right->lattice);
        plan->lattice = lattice_sum(&plan->lattice, &own);
        product_plan *product = plan->products + plan->count++;
        *product = (product_plan){.first = j, .second = k - j};
        fmpz_mul(product->den, left->coeffs.rational.den, right->coeffs.rational.den);
    }
    while (plan->axis < POLY_AXES - 1 && plan->lattice.length[plan->axis] <= 1)
        plan->axis++;
    qsort(plan->products, plan->count, sizeof *plan->products, by_denominator);
}

static void plan_clear(sum_plan *plan)
{
    for (slong i = 0; i < plan->count; i++)
        fmpz_clear(plan->products[i].den);
    flint_free(plan->products);
}

/* The powers of the points must not outweigh the coefficients. */
static bool is_worthwhile(const sum_plan *plan)
{
    slong size = plan->lattice.size;
    return size >= LEAST_POINTS && size <= MOST_POINTS &&
           plan->lattice.length[plan->axis] == size &&
           size * (slong)FLINT_BIT_COUNT(size) <=
               2 * (slong)fmpz_bits(plan->products[plan->count - 1].den);
}

static void add_values(fmpq_poly_t sum, const product_plan *product, const sequence *a,
                       const sequence *b, const lattice *l)
{
    const fmpz *left = ((const value_cache *)a->cache)->terms[product->first].values;
    const fmpz *right = ((const value_cache *)b->cache)->terms[product->second].values;
    lattice own =
        lattice_product(&a->terms[product->first].lattice, &b->terms[product->second].lattice);
    slong shift = lattice_offset(&own, l);
    fmpz_t factor;
    fmpz_t weight;
    fmpz_init(factor);
    fmpz_init(weight);
    rational_widen(sum, factor, product->den);
    fmpz_mul_2exp(factor, factor, a == b && product->first != product->second);
    for (slong i = 0; i < sum->length; i++) {
        fmpz_set_si(weight, point(i));
        fmpz_pow_ui(weight, weight, shift);
        fmpz_mul(weight, weight, factor);
        bool left_is_shorter = fmpz_size(left + i) < fmpz_size(right + i);
        fmpz_mul(weight, weight, (left_is_shorter ? left : right) + i);
        fmpz_addmul(sum->coeffs + i, weight, (left_is_shorter ? right : left) + i);
    }
    fmpz_clear(factor);
    fmpz_clear(weight);
}

/* In place, by Newton's divided differences, which are integers as the coefficients are. */
static void interpolate(fmpz *c, slong count)
{
    for (slong span = 1; span < count; span++)
        for (slong i = count - 1; i >= span; i--) {
            fmpz_sub(c + i, c + i, c + i - 1);
            fmpz_divexact_si(c + i, c + i, point(i) - point(i - span));
        }
    for (slong j = count - 2; j > 0; j--) {
        slong x = point(j);
        for (slong i = j; i < count - 1; i++)
            (x > 0 ? fmpz_submul_ui : fmpz_addmul_ui)(c + i, c + i + 1, FLINT_ABS(x));
    }
}

static void sum_by_values(poly *out, const sum_plan *plan, const sequence *a, const sequence *b,
                          ring *r)
{
    vector coeffs;
    fmpq_poly_struct *sum = &coeffs.rational;
    fmpq_poly_init2(sum, plan->lattice.size);
    _fmpq_poly_set_length(sum, plan->lattice.size);
    for (slong i = 0; i < plan->count; i++)
        add_values(sum, plan->products + i, a, b, &plan->lattice);
    interpolate(sum->coeffs, sum->length);
    rational_cancel(sum);
    poly_adopt(out, &plan->lattice, &coeffs, r);
}

bool rational_cauchy(poly *out, sequence *a, sequence *b, slong k, ring *r)
{
    if (k < LEAST_ORDER)
        return false;
    sum_plan plan;
    plan_init(&plan, a, b, k);
    bool is_done = is_worthwhile(&plan);
    if (is_done) {
        drop_unsuitable_cache(a, &plan, r);
        drop_unsuitable_cache(b, &plan, r);
        is_done = evaluate_factor(a, false, &plan, k, r) && evaluate_factor(b, true, &plan, k, r);
        if (is_done) {
            sum_by_values(out, &plan, a, b, r);
        } else {
            drop_cache(a, r);
            drop_cache(b, r);
        }
    }
    plan_clear(&plan);
    return is_done;
}

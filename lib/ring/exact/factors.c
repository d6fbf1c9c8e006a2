/* A positive value as a product of rational powers of positive generators. Roots and logarithms
 * are taken factor by factor, which gives sqrt(8) = 2 sqrt(2) and log(6) = log(2) + log(3). */
#include "base/memory.h"
#include "ring/exact/fraction.h"

enum {
    TRIAL_PRIMES = 1000
};

typedef struct {
    factor_list *list;
    tower *tower;
    int sign;        /* of the factors whose sign is known */
    bool is_unclear; /* a constant could not be told from zero */
    /* Factors with symbols, of unknown sign and odd exponent, wait here. */
    genpoly *open;
    slong *open_exponents;
    slong open_count;
} factoring;

void factors_clear(factor_list *list)
{
    for (slong i = 0; i < list->count; i++)
        fmpq_clear(list->items[i].exponent);
    flint_free(list->items);
}

static void add_generator(factor_list *list, slong index, slong numerator, slong denominator)
{
    list->items = array_grow(list->items, list->count, sizeof *list->items);
    generator_power *item = list->items + list->count++;
    item->generator = index;
    fmpq_init(item->exponent);
    fmpq_set_si(item->exponent, numerator, denominator);
}

/* Adds (sign p)^exponent, where sign p is positive. */
static void add_positive(factoring *f, const genpoly *p, int sign, slong exponent)
{
    layouts *l = &f->tower->layouts;
    genpoly base;
    genpoly_init(&base, l);
    (sign < 0 ? genpoly_neg : genpoly_set)(&base, p, l);
    genpoly_normalise(&base, l);
    if (genpoly_is_variable(&base, l))
        add_generator(f->list, base.vars[0].generator, exponent, base.vars[0].root);
    else if (exponent != 0 && !genpoly_is_one(&base, l))
        add_generator(f->list, tower_radicand(f->tower, &base), exponent, 1);
    genpoly_clear(&base, l);
}

static void add_even_power(factoring *f, const genpoly *p, slong exponent)
{
    layouts *l = &f->tower->layouts;
    genpoly square;
    genpoly_init(&square, l);
    genpoly_mul(&square, p, p, l);
    add_positive(f, &square, 1, exponent / 2);
    genpoly_clear(&square, l);
}

static void add_polynomial(factoring *f, genpoly *p, slong exponent)
{
    layouts *l = &f->tower->layouts;
    genpoly_normalise(p, l);
    int sign = tower_sign(p, f->tower);
    if (sign != 0) {
        f->sign *= exponent % 2 != 0 ? sign : 1;
        add_positive(f, p, sign, exponent);
    } else if (!tower_has_symbol(p, f->tower)) {
        f->is_unclear = true;
    } else if (exponent % 2 == 0) {
        add_even_power(f, p, exponent);
    } else {
        f->open = array_grow(f->open, f->open_count, sizeof *f->open);
        f->open_exponents = array_grow(f->open_exponents, f->open_count, sizeof(slong));
        genpoly_init(f->open + f->open_count, l);
        genpoly_set(f->open + f->open_count, p, l);
        f->open_exponents[f->open_count++] = exponent;
    }
}

/* The whole is positive, which fixes the sign of the product of the open factors. */
static void close_open_factors(factoring *f)
{
    layouts *l = &f->tower->layouts;
    genpoly product;
    genpoly_init(&product, l);
    genpoly_set_si(&product, 1, l);
    for (slong i = 0; i < f->open_count; i++) {
        genpoly_mul(&product, &product, f->open + i, l);
        if (f->open_count > 1)
            add_even_power(f, f->open + i, f->open_exponents[i] - 1);
    }
    add_positive(f, &product, f->sign, f->open_count > 1 ? 1 : f->open_exponents[0]);
    f->sign = 1;
    genpoly_clear(&product, l);
}

static void add_integer_base(factoring *f, const fmpz_t base, slong exponent)
{
    genpoly p;
    genpoly_init(&p, &f->tower->layouts);
    genpoly_set_fmpz(&p, base, &f->tower->layouts);
    add_positive(f, &p, 1, exponent);
    genpoly_clear(&p, &f->tower->layouts);
}

/* What has no small factor, is no power and is longer than a word stands in for a prime. */
static void add_integer(factoring *f, const fmpz_t n, slong exponent)
{
    fmpz_t rest;
    fmpz_t base;
    fmpz_init(rest);
    fmpz_init(base);
    f->sign *= fmpz_sgn(n);
    fmpz_abs(rest, n);
    ulong prime = 2;
    for (slong i = 0; i < TRIAL_PRIMES && !fmpz_abs_fits_ui(rest); i++) {
        fmpz_set_ui(base, prime);
        add_integer_base(f, base, exponent * fmpz_remove(rest, rest, base));
        prime = n_nextprime(prime, 1);
    }
    for (int power = 0; !fmpz_abs_fits_ui(rest) && (power = fmpz_is_perfect_power(base, rest));) {
        exponent *= power;
        fmpz_abs(rest, base);
    }
    if (fmpz_abs_fits_ui(rest)) {
        n_factor_t primes;
        n_factor_init(&primes);
        n_factor(&primes, fmpz_get_ui(rest), 1);
        for (int i = 0; i < primes.num; i++) {
            fmpz_set_ui(base, primes.p[i]);
            add_integer_base(f, base, exponent * primes.exp[i]);
        }
    } else {
        add_integer_base(f, rest, exponent);
    }
    fmpz_clear(rest);
    fmpz_clear(base);
}

static void add_term(factoring *f, const genpoly *term, slong exponent)
{
    layouts *l = &f->tower->layouts;
    add_integer(f, genpoly_coefficient(term, 0), exponent);
    slong *degrees = genpoly_degrees(term, l);
    genpoly variable;
    genpoly_init(&variable, l);
    for (slong i = 0; i < term->count; i++) {
        genpoly_set_power(&variable, term->vars[i], 1, l);
        add_polynomial(f, &variable, exponent * degrees[i]);
    }
    genpoly_clear(&variable, l);
    flint_free(degrees);
}

/* p is primitive and leads with a positive term, so its factors leave no constant over. */
static void add_primitive(factoring *f, genpoly *p, slong exponent)
{
    layouts *l = &f->tower->layouts;
    const fmpz_mpoly_ctx_struct *layout = layout_of(p, l);
    fmpz_mpoly_factor_t parts;
    fmpz_mpoly_factor_init(parts, layout);
    if (genpoly_has_low_degree(p, l) && fmpz_mpoly_factor_squarefree(parts, p->terms, layout)) {
        f->sign *= fmpz_sgn(parts->constant);
        for (slong i = 0; i < parts->num; i++) {
            genpoly part;
            genpoly_init_in(&part, p->vars, p->count, l);
            fmpz_mpoly_swap(part.terms, parts->poly + i, layout);
            add_polynomial(f, &part, exponent * fmpz_get_si(parts->exp + i));
            genpoly_clear(&part, l);
        }
    } else {
        add_polynomial(f, p, exponent);
    }
    fmpz_mpoly_factor_clear(parts, layout);
}

static void add_all(factoring *f, const genpoly *p, slong exponent)
{
    layouts *l = &f->tower->layouts;
    genpoly part;
    genpoly_init(&part, l);
    genpoly_term_content(&part, p, l);
    add_term(f, &part, exponent);
    genpoly_divexact(&part, p, &part, l);
    if (genpoly_length(&part) > 1)
        add_primitive(f, &part, exponent);
    genpoly_clear(&part, l);
}

ring_status factors_of(factor_list *list, const fraction *a, tower *t)
{
    zero_test test = tower_is_zero(&a->num, t);
    if (test != IS_NONZERO)
        return test == IS_ZERO ? RING_UNDEFINED : RING_UNDECIDED;
    factoring f = {.list = list, .tower = t, .sign = 1};
    add_all(&f, &a->num, 1);
    add_all(&f, &a->den, -1);
    if (f.open_count > 0)
        close_open_factors(&f);
    genpolys_free(f.open, f.open_count, &t->layouts);
    flint_free(f.open_exponents);
    if (f.is_unclear)
        return RING_UNDECIDED;
    return f.sign > 0 ? RING_OK : RING_UNDEFINED;
}

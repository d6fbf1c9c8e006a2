/* Plain methods for a finite interval. */
#include <math.h>

#include "choose/ranking.h"

enum {
    RICH_SHAPES = 2 /* in a fitted guess, beyond those that the conditions need */
};

typedef struct {
    bool by_operator;   /* the same integrals as an operator, which takes waves and exponentials */
    const expr *centre; /* for the key `expand`, or NULL */
    slong extra;
    flat_level flat_level;
} style;

/* Near the low end the equation acts as the sum of weights[j] d^(shift + j) D^j, where d is the
 * distance from that end. A regular equation has only the highest of these. */
typedef struct {
    slong order;
    slong shift;
    double weights[HIGHEST_ORDER + 1]; /* the last is 1 */
} end_form;

static end_form read_end_form(const problem_facts *f, slong unknown)
{
    const unknown_facts *own = &f->unknowns[unknown];
    const double near = ldexp(f->high - f->low, -24), negligible = 1e-4;
    const expr *lead = own->slopes[own->order];
    double top = facts_value(f, lead, f->low + near);
    double power = log2(facts_value(f, lead, f->low + 2 * near) / top);
    end_form form = {.order = own->order, .shift = -own->order};
    /* A lead that vanishes with the unknown is a matter of the solution, not of the end. */
    if (fabs(power) <= HIGHEST_ORDER && (lead->uses & USES_X))
        form.shift += lround(power);
    form.weights[own->order] = 1;
    for (slong j = 0; j < own->order; j++) {
        double weight = facts_value(f, own->slopes[j], f->low + near) / top *
                        pow(near, (double)(own->order - j));
        if ((own->slopes[j]->uses & USES_X) && fabs(weight) > negligible)
            form.weights[j] = rounded_double(weight, negligible);
    }
    return form;
}

static bool is_singular(const end_form *form)
{
    bool singular = form->shift != -form->order;
    for (slong j = 0; j < form->order; j++)
        singular |= form->weights[j] != 0;
    return singular;
}

static const expr *plus(expr_pool *pool, const expr *e, slong offset)
{
    return add_multiple(pool, e, expr_integer(pool, offset), expr_integer(pool, 1));
}

/* What the form multiplies d^p by, for p = start + offset: the sum of weights[j] p (p - 1) ...
 * (p - j + 1). */
static const expr *indicial(expr_pool *pool, const end_form *form, const expr *start, slong offset)
{
    const expr *sum = expr_integer(pool, 0);
    for (slong j = form->order; j >= 0; j--) {
        const expr *falling = expr_integer(pool, 1);
        for (slong i = j - 1; i >= 0; i--)
            falling = expr_mul(pool, falling, plus(pool, start, offset - i));
        sum = add_multiple(pool, sum, rounded_expr(pool, form->weights[j], 1e-12), falling);
    }
    return sum;
}

/* Whether the domain starts at 0, about which the solution is even. */
static bool is_even(const problem_facts *f, slong unknown)
{
    const double noise = 1e-9;
    bool even = f->low == 0 && f->solution != NULL && f->unknowns[unknown].order > 1;
    for (slong j = 1; j <= f->unknowns[unknown].order + 1 && even; j += 2) {
        const expr *derivative = facts_unknown(f, unknown, j);
        even = fabs(facts_value(f, derivative, 0)) <= noise * fabs(facts_peak(f, derivative));
    }
    return even;
}

/* The mapping inverts the form on each power, and the primary functions are the powers in its
 * kernel. For a regular equation that is the repeated integral. */
static proposal propose_powers(const problem_facts *f, slong unknown, const style *how)
{
    expr_pool *pool = f->pool;
    const expr *n = f->indices[0], *zero = expr_integer(pool, 0);
    end_form form = read_end_form(f, unknown);
    /* Powers of x itself would make a logarithm of a coefficient such as 1/x. */
    const expr *centre =
        f->problem->method.expand.expr != NULL ? f->problem->method.expand.expr : how->centre;
    const expr *line = centre != NULL ? offset_expr(pool, f->x, centre) : f->x;
    if (is_singular(&form))
        line = f->distance;
    else if (f->line != NULL && f->has_mapping)
        line = f->line;

    proposal p = {.extra = how->extra, .flat_level = how->flat_level};
    p.weight = integer_power(pool, line, form.shift + form.order);
    if (how->by_operator && !is_singular(&form)) {
        p.linear_operator = facts_unknown(f, unknown, form.order);
    } else {
        p.base = expr_pow(pool, line, n);
        p.image = expr_div(pool, expr_pow(pool, line, plus(pool, n, -form.shift)),
                           indicial(pool, &form, n, -form.shift));
    }
    /* An even guess keeps every term even, and so half as long. */
    slong step = line == f->x && is_even(f, unknown) ? 2 : 1;
    for (slong power = 0; power <= HIGHEST_ORDER; power++) {
        bool is_primary = expr_is_zero(indicial(pool, &form, zero, power));
        if (is_primary)
            function_list_add(&p.primary, integer_power(pool, line, power));
        if (power % step == 0 && (p.primary.count > 0 || form.order == 0))
            function_list_add(&p.shapes, integer_power(pool, line, power));
        p.needed = is_primary ? p.shapes.count : p.needed;
    }
    return p;
}

static void add_powers(ranking *r, style how)
{
    const problem_facts *f = r->facts;
    if (ranking_is_done(r))
        return;
    candidate c;
    candidate_init(&c, f);
    if (how.centre != NULL && c.method.expand.expr == NULL)
        c.method.expand.expr = how.centre;
    if (how.by_operator)
        builder_sample_residual(&c, f, f->problem->variables[0].high);
    for (slong i = 0; i < f->problem->unknown_count; i++)
        builder_fill(&c, f, i, propose_powers(f, i, &how));
    ranking_add(r, c);
}

/* The simplest guess, and then a richer one or other constants. */
static void add_guesses(ranking *r, bool by_operator, const expr *centre)
{
    const problem_facts *f = r->facts;
    bool is_open = false, is_flat = false;
    for (slong i = 0; i < f->problem->unknown_count; i++) {
        is_open |= f->problem->method.unknowns[i].guess.expr == NULL && f->solution != NULL;
        is_flat |= f->unknowns[i].flat != NO_DERIVATIVE;
    }
    add_powers(r, (style){by_operator, centre, 0, FLAT_AT_END});
    if (is_open)
        add_powers(r, (style){by_operator, centre, RICH_SHAPES, FLAT_AT_MEAN});
    if (is_open && is_flat)
        add_powers(r, (style){by_operator, centre, RICH_SHAPES, FLAT_AT_PEAK});
}

/* Linear equations with constant coefficients are their own operators, and end at order 1. */
static void add_own_operator(ranking *r)
{
    const problem_facts *f = r->facts;
    candidate c;
    candidate_init(&c, f);
    bool suits = f->problem->eigenvalue_count == 0;
    for (slong i = 0; i < f->problem->unknown_count && suits; i++) {
        const unknown_facts *own = &f->unknowns[i];
        proposal p = {.linear_operator = builder_operator(f, i, own->slopes, own->order),
                      .weight = own->slopes[own->order]};
        for (slong j = 0; j <= own->order; j++)
            suits &= own->slopes[j]->uses == 0;
        suits = suits && operator_kernel(&p.primary, f, i, p.linear_operator, 0);
        if (suits)
            builder_fill(&c, f, i, p);
    }
    if (suits)
        ranking_add(r, c);
    else
        candidate_clear(&c);
}

/* The harmonics of `unit`, with the one numbered `mode` as the primary function. The mapping
 * inverts D^order less its value on that one. */
static proposal propose_harmonics(const problem_facts *f, slong unknown, function_kind wave,
                                  const expr *unit, slong mode)
{
    expr_pool *pool = f->pool;
    slong order = f->unknowns[unknown].order;
    const expr *own = integer_power(pool, expr_integer(pool, mode), order);
    const expr *other = integer_power(pool, f->indices[0], order);
    const expr *gap = order % 4 ? expr_sub(pool, own, other) : expr_sub(pool, other, own);
    proposal p = {.base = wave_expr(f, wave, expr_mul(pool, f->indices[0], unit))};
    p.image = expr_div(pool, p.base, expr_mul(pool, gap, integer_power(pool, unit, order)));
    function_list_add(
        &p.primary, wave_expr(f, wave, simplified_expr(pool, multiple_expr(pool, unit, mode, 1))));
    p.shapes = p.primary;
    return p;
}

/* A standing wave as the guess; false if it misses the conditions. */
static bool add_wave(ranking *r, function_kind wave, double frequency, bool has_primary)
{
    const problem_facts *f = r->facts;
    double halves = frequency * (f->high - f->low) / acos(-1);
    slong mode = fabs(halves - round(halves)) < 1e-9 ? lround(halves) : lround(2 * halves);
    const expr *unit = recognised_expr(f->pool, frequency / (double)mode);
    candidate c;
    candidate_init(&c, f);
    bool suits = unit != NULL;
    for (slong i = 0; i < f->problem->unknown_count && suits; i++) {
        proposal p = propose_harmonics(f, i, wave, unit, mode);
        p.primary.count = has_primary;
        suits = f->unknowns[i].order > 0 && f->unknowns[i].order % 2 == 0 &&
                (builder_fill(&c, f, i, p) || f->frequency != NULL);
    }
    if (suits)
        ranking_add(r, c);
    else
        candidate_clear(&c);
    return suits;
}

static void add_waves(ranking *r, function_kind wave)
{
    const problem_facts *f = r->facts;
    if (f->frequency != NULL) {
        add_wave(r, wave, approx_constant(f->frequency), true);
        /* A given mapping with no pole leaves nothing for a primary function to do. */
        if (f->has_mapping)
            add_wave(r, wave, approx_constant(f->frequency), false);
        return;
    }
    /* A quarter, a half and a whole wave; the first that fits is the lowest mode. */
    for (slong quarters = 1; quarters <= 4 && !ranking_is_done(r); quarters *= 2)
        if (add_wave(r, wave, acos(0) * (double)quarters / (f->high - f->low), true))
            return;
}

void propose_for_interval(ranking *r)
{
    const problem_facts *f = r->facts;
    const problem_variable *x = &f->problem->variables[0];
    if (!f->has_mapping)
        add_own_operator(r);
    if (f->problem->eigenvalue_count > 0 || f->frequency != NULL) {
        add_waves(r, FUNCTION_SIN);
        add_waves(r, FUNCTION_COS);
    }
    add_guesses(r, false, NULL);
    if (f->is_curved && !f->has_mapping)
        add_guesses(r, false, multiple_expr(f->pool, expr_add(f->pool, x->low, x->high), 1, 2));
    if (f->is_curved && !r->needs_speed && !(r->has_best && r->result.fall > 0))
        add_guesses(r, true, NULL);
}

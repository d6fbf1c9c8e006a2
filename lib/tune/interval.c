/* Methods for a finite interval, from the plainest to the most elaborate. */
#include <math.h>

#include "tune/draft.h"
#include "tune/fraction.h"

enum {
    OUTLINE_SHAPES = 4, /* beyond those that the conditions need */
    RICH_SHAPES = 2,
    WIDE_BURDEN = 30,
    LONGEST_TAIL = 24 /* terms of an expanded inverse */
};

typedef enum {
    BY_POWERS,     /* integrates the highest derivative, power by power */
    BY_OPERATOR,   /* the same as an operator, which takes sines and exponentials too */
    BY_LINEAR_PART /* inverts the equation linearised about the outline, as a series in x */
} mapping_kind;

typedef struct {
    mapping_kind kind;
    slong extra; /* shapes in the guess */
    flat_level flat_level;
    const expr *centre; /* for the key `expand`, or NULL */
} style;

/* Near the low end the equation acts as the sum of weights[j] d^(shift + j) D^j, where d is the
 * distance from that end. A regular equation has only the highest of these. */
typedef struct {
    slong shift;
    double weights[SURVEY_ORDER + 1]; /* the last is 1 */
    bool is_singular;
} end_form;

static const expr *midpoint(survey *s)
{
    const problem_variable *x = &s->problem->variables[0];
    return expr_div(s->pool, expr_add(s->pool, x->low, x->high), expr_integer(s->pool, 2));
}

static void set_powers(function_list *list, survey *s, const expr *line, slong count)
{
    for (slong j = 0; j < count; j++)
        function_list_add(list, integer_power(s->pool, line, j));
}

static void set_polynomial_shapes(draft *d, slong unknown, const expr *line)
{
    set_powers(&d->unknowns[unknown].shapes, d->survey, line, SURVEY_ORDER + 1);
    d->unknowns[unknown].needed = d->survey->unknowns[unknown].order;
}

/* Arbitrary values for the leaves, and their mirror images if the sign is -1. */
static double mirrored_leaf(const expr *leaf, void *sign)
{
    double value = 0.3 + 0.11 * (double)leaf->index + 0.07 * (double)leaf->derivative[0];
    return leaf->kind == EXPR_UNKNOWN && leaf->derivative[0] % 2 ? value * *(double *)sign : value;
}

/* Whether the domain starts at 0, about which every unknown is even. */
static bool is_even(sketch *outline)
{
    const double anywhere = 0.3719, noise = 1e-9;
    survey *s = outline->survey;
    bool even = s->low == 0;
    for (slong i = 0; i < s->problem->unknown_count && even; i++) {
        const expr *equation = s->problem->unknowns[i].equation.expr;
        double right = numeric_value(&s->numeric, equation, anywhere, mirrored_leaf, &(double){1});
        double left = numeric_value(&s->numeric, equation, -anywhere, mirrored_leaf, &(double){-1});
        even = s->unknowns[i].order > 1 && fabs(fabs(left / right) - 1) < noise;
        for (slong j = 1; j < s->unknowns[i].order && even; j += 2) {
            const expr *derivative = survey_unknown(s, i, j);
            even = fabs(sketch_value(outline, derivative, 0)) <=
                   noise * fabs(sketch_peak(outline, derivative));
        }
    }
    return even;
}

/* An even guess keeps every term even, and so half as long. */
static void keep_even_shapes(unknown_draft *u)
{
    u->needed = (u->needed + 1) / 2;
    u->shapes.count = (u->shapes.count + 1) / 2;
    for (slong j = 0; j < u->shapes.count; j++)
        u->shapes.items[j] = u->shapes.items[2 * j];
}

static const expr *index_plus(survey *s, slong offset)
{
    return add_multiple(s->pool, s->index, expr_integer(s->pool, offset), expr_integer(s->pool, 1));
}

/* The integral of line^n, taken `times` times. */
static const expr *repeated_integral(survey *s, const expr *line, slong times)
{
    const expr *divisor = expr_integer(s->pool, 1);
    for (slong j = 1; j <= times; j++)
        divisor = expr_mul(s->pool, divisor, index_plus(s, j));
    return expr_div(s->pool, expr_pow(s->pool, line, index_plus(s, times)), divisor);
}

static end_form read_end_form(sketch *outline, slong unknown)
{
    const survey *s = outline->survey;
    const unknown_facts *facts = &s->unknowns[unknown];
    const double near = ldexp(s->high - s->low, -24), negligible = 1e-4;
    const expr *lead = facts->slopes[facts->order];
    double top = sketch_value(outline, lead, s->low + near);
    double power = log2(sketch_value(outline, lead, s->low + 2 * near) / top);
    end_form form = {.shift = -facts->order};
    /* A lead that vanishes with the unknown is a matter of the guess, not of the end. */
    if (fabs(power) <= SURVEY_ORDER && (lead->uses & USES_X))
        form.shift += lround(power);
    form.is_singular = form.shift != -facts->order;
    for (slong j = 0; j <= facts->order; j++) {
        double weight = sketch_value(outline, facts->slopes[j], s->low + near) / top *
                        pow(near, (double)(facts->order - j));
        bool counts = j == facts->order || (facts->slopes[j]->uses & USES_X);
        form.weights[j] = counts && fabs(weight) > negligible ? short_value(weight, negligible) : 0;
        form.is_singular |= j < facts->order && form.weights[j] != 0;
    }
    return form;
}

/* What the form multiplies d^power by, for a power that is a number or an expression. */
static const expr *indicial(survey *s, const end_form *form, slong order, slong offset, bool at_index)
{
    expr_pool *pool = s->pool;
    const expr *sum = expr_integer(pool, 0);
    for (slong j = order; j >= 0; j--) {
        const expr *falling = expr_integer(pool, 1);
        for (slong i = 0; i < j; i++)
            falling = expr_mul(pool, falling,
                               at_index ? index_plus(s, offset - i) : expr_integer(pool, offset - i));
        sum = add_multiple(pool, sum, rounded_expr(pool, form->weights[j], 1e-12), falling);
    }
    return sum;
}

/* The mapping inverts the form, whose kernel keeps only the powers that are regular at the end. */
static void draft_singular(draft *d, slong unknown, const end_form *form)
{
    survey *s = d->survey;
    unknown_draft *u = &d->unknowns[unknown];
    slong order = s->unknowns[unknown].order, last = 0;
    const expr *line = distance_expr(s);
    for (slong power = 0; power <= SURVEY_ORDER; power++) {
        if (expr_is_zero(indicial(s, form, order, power, false))) {
            function_list_add(&u->primary, integer_power(s->pool, line, power));
            last = power;
        }
    }
    u->shapes = u->primary;
    u->needed = u->primary.count;
    slong step = FLINT_MAX(FLINT_MIN(-form->shift, 2), 1);
    for (slong j = 1; j <= OUTLINE_SHAPES; j++)
        function_list_add(&u->shapes, integer_power(s->pool, line, last + step * j));
    u->weight = integer_power(s->pool, line, form->shift + order);
    for (slong j = 0; j <= order; j++)
        d->operators[unknown].coefficients[j] =
            expr_mul(s->pool, rounded_expr(s->pool, form->weights[j], 1e-12),
                     integer_power(s->pool, line, form->shift + j));
    const expr *image = expr_pow(s->pool, line, index_plus(s, -form->shift));
    draft_inverse(d, unknown, expr_pow(s->pool, line, s->index),
                  expr_div(s->pool, image, indicial(s, form, order, -form->shift, true)));
}

/* Writes the inverse of D^n + b[n-1] D^(n-1) + ... as the sum of tail[i] D^-(n + i), and says how
 * many terms matter within `reach` of the centre. The b are those of the outline, on average. */
static slong expand_inverse(double *tail, double *b, sketch *outline, slong unknown, double reach)
{
    const unknown_facts *facts = &outline->survey->unknowns[unknown];
    slong order = facts->order, length = 1;
    double lead = sketch_mean(outline, facts->slopes[order]), term = 1;
    for (slong j = 0; j < order; j++) {
        b[j] = sketch_mean(outline, facts->slopes[j]) / lead;
        b[j] = fabs(b[j]) * pow(reach, (double)(order - j)) > 1e-3 ? short_value(b[j], 0.03) : 0;
    }
    tail[0] = 1;
    for (slong i = 1; i < LONGEST_TAIL; i++) {
        tail[i] = 0;
        for (slong j = 1; j <= FLINT_MIN(i, order); j++)
            tail[i] -= b[order - j] * tail[i - j];
        term *= reach / (double)i;
        if (tail[i] != 0 && (i <= order || fabs(tail[i]) * term > 0.01))
            length = i + 1;
    }
    return length;
}

static void draft_linear_part(draft *d, slong unknown, sketch *outline, const expr *line)
{
    const double closely = 1e-9;
    survey *s = d->survey;
    expr_pool *pool = s->pool;
    slong order = s->unknowns[unknown].order;
    double tail[LONGEST_TAIL], b[SURVEY_ORDER + 1];
    slong length = expand_inverse(tail, b, outline, unknown, (s->high - s->low) / 2);
    for (slong j = 0; j < order; j++)
        d->operators[unknown].coefficients[j] = rounded_expr(pool, b[j], closely);
    d->burden = fmax(d->burden, (double)(order + length) / (double)(order + 1));
    const expr *image = expr_integer(pool, 0);
    for (slong i = 0; i < length; i++)
        image = add_multiple(pool, image, rounded_expr(pool, tail[i], closely),
                             repeated_integral(s, line, order + i));
    draft_inverse(d, unknown, expr_pow(pool, line, s->index), image);
    for (slong j = 0; j < order; j++) {
        const expr *primary = expr_integer(pool, 0), *factor = expr_integer(pool, 1);
        for (slong i = 0; i < length; i++) {
            const expr *weight = expr_div(pool, rounded_expr(pool, tail[i], closely), factor);
            primary = add_multiple(pool, primary, weight, integer_power(pool, line, j + i));
            factor = expr_mul(pool, factor, expr_integer(pool, j + i + 1));
        }
        function_list_add(&d->unknowns[unknown].primary, primary);
    }
}

/* The operator D^order + constant. */
static void draft_derivative(draft *d, slong unknown, const expr *constant)
{
    survey *s = d->survey;
    slong order = s->unknowns[unknown].order;
    const expr *a[SURVEY_ORDER + 1];
    for (slong j = 0; j <= order; j++)
        a[j] = j == 0 && order > 0 ? constant : expr_integer(s->pool, j == order);
    draft_operator(d, unknown, a, order);
}

static void draft_regular(draft *d, slong unknown, const style *how, sketch *outline)
{
    survey *s = d->survey;
    slong order = s->unknowns[unknown].order;
    /* Powers of x itself would make a logarithm of a coefficient such as 1/x. */
    const expr *centre = s->problem->expand.expr != NULL ? s->problem->expand.expr : how->centre;
    centre = how->kind == BY_LINEAR_PART ? midpoint(s) : centre;
    const expr *line = centre != NULL ? offset_expr(s, centre) : s->x;
    line = s->line != NULL && s->has_mapping ? s->line : line;
    set_polynomial_shapes(d, unknown, line);
    if (line == s->x && is_even(outline))
        keep_even_shapes(&d->unknowns[unknown]);
    d->operators[unknown].coefficients[order] = expr_integer(s->pool, 1);
    if (how->kind == BY_LINEAR_PART) {
        draft_linear_part(d, unknown, outline, line);
        return;
    }
    set_powers(&d->unknowns[unknown].primary, s, line, order);
    if (how->kind == BY_OPERATOR)
        draft_derivative(d, unknown, expr_integer(s->pool, 0));
    else
        draft_inverse(d, unknown, expr_pow(s->pool, line, s->index),
                      repeated_integral(s, line, order));
}

static void propose_style(contest *list, sketch *outline, style how)
{
    survey *s = outline->survey;
    if (contest_is_won(list))
        return;
    draft d;
    draft_init(&d, s, 0);
    d.flat_level = how.flat_level;
    d.expand = how.centre;
    for (slong i = 0; i < s->problem->unknown_count; i++) {
        end_form form = read_end_form(outline, i);
        if (form.is_singular)
            draft_singular(&d, i, &form);
        else
            draft_regular(&d, i, &how, outline);
    }
    draft_fit(&d, how.extra);
    /* Powers times waves or exponentials make terms that grow as the square of the order. */
    d.burden = (d.burden + (double)how.extra / 4) * (how.kind == BY_OPERATOR ? WIDE_BURDEN : 1);
    d.sampled_end = how.kind == BY_OPERATOR ? s->problem->variables[0].high : NULL;
    draft_propose(list, &d);
    draft_clear(&d);
}

/* The plain guess, and then richer ones or other constants. */
static void propose_guesses(contest *list, sketch *outline, mapping_kind kind, const expr *centre)
{
    bool has_flat = false;
    for (slong i = 0; i < outline->survey->problem->unknown_count; i++)
        has_flat |= outline->survey->unknowns[i].flat != SURVEY_NONE;
    if (kind != BY_LINEAR_PART)
        propose_style(list, outline, (style){kind, 0, FLAT_AT_START, centre});
    propose_style(list, outline, (style){kind, RICH_SHAPES, FLAT_AT_MEAN, centre});
    if (has_flat)
        propose_style(list, outline, (style){kind, RICH_SHAPES, FLAT_AT_PEAK, centre});
    else if (kind != BY_OPERATOR)
        propose_style(list, outline, (style){kind, OUTLINE_SHAPES, FLAT_AT_PEAK, centre});
}

/* The harmonics of `unit`, with the one numbered `mode` as the primary function. */
static void draft_harmonics(draft *d, slong unknown, function_kind wave, const expr *unit, slong mode)
{
    survey *s = d->survey;
    expr_pool *pool = s->pool;
    slong order = s->unknowns[unknown].order;
    const expr *base = wave_expr(s, wave, expr_mul(pool, s->index, unit));
    const expr *own = integer_power(pool, expr_integer(pool, mode), order);
    const expr *other = integer_power(pool, s->index, order);
    const expr *gap = order % 4 ? expr_sub(pool, own, other) : expr_sub(pool, other, own);
    d->operators[unknown].coefficients[order] = expr_integer(pool, 1);
    d->operators[unknown].coefficients[0] = expr_mul(
        pool, order % 4 ? own : expr_neg(pool, own), integer_power(pool, unit, order));
    draft_inverse(d, unknown, base,
                  expr_div(pool, base, expr_mul(pool, gap, integer_power(pool, unit, order))));
}

/* A standing wave as the guess, if it meets the conditions. */
static void propose_wave(contest *list, survey *s, function_kind wave, const expr *frequency,
                         bool by_operator)
{
    double halves = survey_constant(s, frequency) * (s->high - s->low) / acos(-1);
    slong mode = fabs(halves - round(halves)) < 1e-9 ? lround(halves) : lround(2 * halves);
    const expr *unit = recognised_expr(s->pool, survey_constant(s, frequency) / (double)mode);
    draft d;
    draft_init(&d, s, 0);
    d.burden = by_operator ? WIDE_BURDEN : 1;
    d.sampled_end = by_operator ? s->problem->variables[0].high : NULL;
    bool suits = unit != NULL;
    for (slong i = 0; i < s->problem->unknown_count && suits; i++) {
        unknown_draft *u = &d.unknowns[i];
        slong order = s->unknowns[i].order;
        suits = by_operator ? order == 2 : order > 0 && order % 2 == 0;
        function_list_add(&u->primary, wave_expr(s, wave, frequency));
        u->shapes = u->primary;
        u->needed = 1;
        if (by_operator) {
            function_kind other = wave == FUNCTION_SIN ? FUNCTION_COS : FUNCTION_SIN;
            function_list_add(&u->primary, wave_expr(s, other, frequency));
            draft_derivative(&d, i, integer_power(s->pool, frequency, 2));
        } else {
            draft_harmonics(&d, i, wave, unit, mode);
        }
    }
    if (suits && (draft_fit(&d, 0) || s->frequency != NULL))
        draft_propose(list, &d);
    /* A given mapping with no pole leaves nothing for a primary function to do. */
    if (suits && s->has_mapping && s->frequency != NULL) {
        for (slong i = 0; i < s->problem->unknown_count; i++)
            d.unknowns[i].primary.count = 0;
        draft_propose(list, &d);
    }
    draft_clear(&d);
}

static void propose_waves(contest *list, survey *s, bool by_operator)
{
    const problem_variable *x = &s->problem->variables[0];
    const expr *length = expr_sub(s->pool, x->high, x->low);
    slong before = contest_size(list);
    /* A quarter, a half and a whole wave; the first that fits is the lowest mode. */
    for (slong quarters = 1; quarters <= 4 && contest_size(list) == before; quarters *= 2) {
        double turn = acos(-1) / 2 * (double)quarters;
        const expr *frequency = s->frequency;
        if (frequency == NULL)
            frequency = recognised_expr(s->pool, turn / survey_constant(s, length));
        if (frequency == NULL)
            return;
        propose_wave(list, s, FUNCTION_SIN, frequency, by_operator);
        propose_wave(list, s, FUNCTION_COS, frequency, by_operator);
    }
}

/* Linear equations with constant coefficients are their own operators, and end at order 1. */
static void propose_own_operator(contest *list, survey *s)
{
    draft d;
    draft_init(&d, s, 0);
    bool suits = s->problem->eigenvalue_count == 0;
    for (slong i = 0; i < s->problem->unknown_count && suits; i++) {
        const unknown_facts *facts = &s->unknowns[i];
        const expr *equation = s->problem->unknowns[i].equation.expr;
        for (slong j = 0; j <= facts->order; j++)
            suits &= facts->slopes[j]->uses == 0;
        suits = suits && operator_kernel(&d.unknowns[i].primary, s, i, equation, 0);
        draft_operator(&d, i, facts->slopes, facts->order);
        d.unknowns[i].weight = facts->slopes[facts->order];
    }
    if (suits)
        draft_propose(list, &d);
    draft_clear(&d);
}

void propose_for_interval(contest *list, survey *s)
{
    draft outline;
    draft_init(&outline, s, 0);
    for (slong i = 0; i < s->problem->unknown_count; i++)
        set_polynomial_shapes(&outline, i, offset_expr(s, midpoint(s)));
    draft_fit(&outline, OUTLINE_SHAPES);
    bool has_waves = s->problem->eigenvalue_count > 0 || s->frequency != NULL;
    bool expands = s->is_curved && !s->has_mapping;
    if (!s->has_mapping)
        propose_own_operator(list, s);
    if (has_waves)
        propose_waves(list, s, false);
    propose_guesses(list, &outline.sketch, BY_POWERS, NULL);
    if (expands)
        propose_guesses(list, &outline.sketch, BY_POWERS, midpoint(s));
    if (!s->has_mapping)
        propose_guesses(list, &outline.sketch, BY_LINEAR_PART, expands ? midpoint(s) : NULL);
    if (s->is_curved && !contest_is_served(list))
        propose_guesses(list, &outline.sketch, BY_OPERATOR, NULL);
    if (has_waves && !s->has_mapping && !contest_is_served(list))
        propose_waves(list, s, true);
    draft_clear(&outline);
}

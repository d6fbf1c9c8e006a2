/* Methods for a half-line. Each unknown is a polynomial at infinity plus a part that decays. */
#include <math.h>

#include "base/memory.h"
#include "tune/draft.h"
#include "tune/fraction.h"

enum {
    LEAST_OCTAVE = -6, /* of the rates that are tried */
    GREATEST_OCTAVE = 7,
    GREATEST_RATIO = 4, /* of the rates of two unknowns; the terms grow with it */
    ROOT_STEPS = 40,
    SPARE_SHAPES = 2
};

static const double EXACTLY = 1e-14;

typedef struct {
    slong growth;      /* the derivative that tends to a constant */
    const expr *limit; /* that constant */
    slong decays;      /* how many decaying functions the conditions need */
    double rate;
    bool is_exact; /* the simplest guess with this rate solves the equation */
} far_field;

typedef struct {
    survey *survey;
    far_field *unknowns;
    slong count;
} far_fields;

typedef struct {
    slong unknown;
    double value;
} rest_state;

static double rest_leaf(const expr *leaf, void *data)
{
    const rest_state *state = data;
    bool is_own = leaf->kind == EXPR_UNKNOWN && leaf->index == state->unknown;
    return is_own && leaf->derivative[0] == 0 ? state->value : 0;
}

/* A constant solution that is not plainly unstable, for an unknown with no condition at infinity. */
static const expr *rest_point(survey *s, slong unknown)
{
    const double starts[] = {0, 1, -1, 4, -4, 32, -32}, far = 1e12;
    const unknown_facts *facts = &s->unknowns[unknown];
    const expr *equation = s->problem->unknowns[unknown].equation.expr;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        rest_state at = {unknown, starts[i]};
        double slope = 0, value = 1;
        for (int step = 0; step < ROOT_STEPS && value != 0; step++) {
            slope = numeric_value(&s->numeric, facts->slopes[0], far, rest_leaf, &at);
            value = numeric_value(&s->numeric, equation, far, rest_leaf, &at);
            at.value -= value != 0 ? value / slope : 0;
        }
        double lead = numeric_value(&s->numeric, facts->slopes[facts->order], far, rest_leaf, &at);
        const expr *point = recognised_expr(s->pool, at.value);
        if (point != NULL && slope * lead > 0)
            return point;
    }
    return expr_integer(s->pool, 0);
}

static far_field read_far_field(survey *s, slong unknown)
{
    const unknown_facts *facts = &s->unknowns[unknown];
    far_field far = {.growth = facts->far_derivative, .rate = 1};
    if (far.growth != SURVEY_NONE) {
        far.limit = condition_far_value(s->pool, &s->problem->conditions[facts->far_condition]);
    } else {
        for (far.growth = 0; far.growth < facts->order && expr_is_zero(facts->slopes[far.growth]);)
            far.growth++;
        far.limit = far.growth == 0 ? rest_point(s, unknown) : expr_integer(s->pool, 0);
    }
    far.growth = FLINT_MIN(far.growth, facts->order);
    far.decays = FLINT_MAX(facts->near_conditions - far.growth, 0);
    return far;
}

/* The functions of an unknown, whose decaying ones are shape(1), shape(2), ... */
static void draft_functions(draft *d, slong unknown, const far_field *far,
                            const expr *(*shape)(survey *s, const expr *scale, slong n),
                            const expr *scale)
{
    survey *s = d->survey;
    unknown_draft *u = &d->unknowns[unknown];
    if (!expr_is_zero(far->limit))
        sketch_add(&d->sketch, unknown, far_shape(s, far->growth), far->limit);
    for (slong j = 0; j < far->growth; j++)
        function_list_add(&u->primary, integer_power(s->pool, s->x, j));
    u->shapes = u->primary;
    for (slong n = 1; n <= far->decays; n++)
        function_list_add(&u->primary, shape(s, scale, n));
    for (slong n = 1; n <= far->decays + SPARE_SHAPES; n++)
        function_list_add(&u->shapes, shape(s, scale, n));
    u->needed = far->growth + FLINT_MAX(far->decays, 1);
}

static const expr *times(survey *s, const expr *constant, slong numerator, slong denominator)
{
    expr_pool *pool = s->pool;
    const expr *ratio = expr_div(pool, expr_integer(pool, numerator), expr_integer(pool, denominator));
    return add_multiple(pool, expr_integer(pool, 0), ratio, constant);
}

static const expr *exponential_shape(survey *s, const expr *rate, slong n)
{
    return exponential_expr(s, times(s, rate, -n, 1));
}

static const expr *algebraic_shape(survey *s, const expr *line, slong n)
{
    return expr_div(s->pool, expr_integer(s->pool, 1), integer_power(s->pool, line, n));
}

/* The simplest guess that meets the conditions, at the present rates. */
static void draft_simplest(draft *d, const far_fields *all, slong unknown)
{
    survey *s = all->survey;
    draft_init(d, s, 1 / all->unknowns[unknown].rate);
    for (slong i = 0; i < all->count; i++)
        draft_functions(d, i, &all->unknowns[i], exponential_shape,
                        rounded_expr(s->pool, all->unknowns[i].rate, EXACTLY));
    draft_fit(d, 0);
}

/* The squared residual of one equation on the simplest guess. */
static double residual_at(far_fields *all, slong unknown, double rate)
{
    draft d;
    all->unknowns[unknown].rate = rate;
    draft_simplest(&d, all, unknown);
    double norm = sketch_norm(&d.sketch, all->survey->problem->unknowns[unknown].equation.expr);
    draft_clear(&d);
    return isnan(norm) ? INFINITY : norm;
}

/* What is left of exp(-rate x) in the equation linearised at infinity about that guess. */
static double characteristic_at(far_fields *all, slong unknown, double rate)
{
    const unknown_facts *facts = &all->survey->unknowns[unknown];
    draft d;
    all->unknowns[unknown].rate = rate;
    draft_simplest(&d, all, unknown);
    double sum = 0;
    for (slong j = facts->order; j >= 0; j--)
        sum = sum * -rate + sketch_value(&d.sketch, facts->slopes[j], ldexp(1, 40));
    draft_clear(&d);
    return sum;
}

/* Sets the rate of an unknown to that which leaves the least residual. */
static void fit_rate(far_fields *all, slong unknown)
{
    double rate = all->unknowns[unknown].rate, least = residual_at(all, unknown, rate);
    for (int halving = 0; halving < 5; halving++) {
        double factor = exp2(ldexp(1, -halving));
        for (int side = 0, moves = 0; side < 2 && moves == 0; side++, factor = 1 / factor) {
            while (ilogb(rate * factor) >= LEAST_OCTAVE && ilogb(rate * factor) <= GREATEST_OCTAVE) {
                double residual = residual_at(all, unknown, rate * factor);
                if (!(residual < least))
                    break;
                least = residual;
                rate *= factor;
                moves++;
            }
        }
    }
    all->unknowns[unknown].rate = rate;
}

/* The root of the characteristic between two rates, by the Illinois rule; 0 if there is none. */
static double root_between(far_fields *all, slong unknown, double a, double b)
{
    double at_a = characteristic_at(all, unknown, a), at_b = characteristic_at(all, unknown, b);
    if (!(at_a * at_b <= 0) || at_a == at_b)
        return 0;
    for (int step = 0; step < ROOT_STEPS && at_b != 0 && fabs(b - a) > EXACTLY * b; step++) {
        double c = b - at_b * (b - a) / (at_b - at_a), at_c = characteristic_at(all, unknown, c);
        bool brackets = at_c * at_b < 0;
        a = brackets ? b : a;
        at_a = brackets ? at_b : at_a / 2;
        b = c;
        at_b = at_c;
    }
    return b;
}

/* Moves the rate to that of the equation linearised at infinity, if there is one not far off. */
static void take_linear_rate(far_fields *all, slong unknown)
{
    const double reach = 3, solved = 1e-16;
    far_field *far = &all->unknowns[unknown];
    double fitted = far->rate, root = root_between(all, unknown, fitted / reach, fitted * reach);
    if (root > 0)
        far->is_exact = residual_at(all, unknown, root) <= solved * residual_at(all, unknown, fitted) ||
                        residual_at(all, unknown, root) < solved * solved;
    far->rate = root > 0 ? root : fitted;
}

/* D^growth (D + k) ... (D + decays k), times D or D - k until the order is reached. */
static void draft_damped_operator(draft *d, slong unknown, const far_field *far, const expr *rate,
                                  bool is_symmetric)
{
    survey *s = d->survey;
    slong order = s->unknowns[unknown].order, whole[SURVEY_ORDER + 1] = {1};
    for (slong n = 1; n <= order; n++) {
        slong constant = n <= far->decays ? n : -(is_symmetric && n > far->decays + far->growth);
        for (slong j = n; j >= 0; j--)
            whole[j] = constant * whole[j] + (j > 0 ? whole[j - 1] : 0);
    }
    const expr *a[SURVEY_ORDER + 1];
    for (slong j = 0; j <= order; j++)
        a[j] = simplified_expr(s, times(s, integer_power(s->pool, rate, order - j), whole[j], 1));
    draft_operator(d, unknown, a, order);
}

typedef struct {
    double stretch; /* of all rates */
    bool is_symmetric;
    bool shares_rate;
    slong extra; /* shapes in the guess */
} style;

static const expr *leading_rate(const far_fields *all, double stretch)
{
    survey *s = all->survey;
    const far_field *first = &all->unknowns[0];
    if (s->rate != NULL) {
        slong ratio = lround(first->rate * stretch / survey_constant(s, s->rate));
        return s->has_mapping ? s->rate : times(s, s->rate, FLINT_MAX(ratio, 1), 1);
    }
    if (!first->is_exact || stretch != 1)
        return rounded_expr(s->pool, first->rate * stretch, 0.06);
    const expr *exact = recognised_expr(s->pool, first->rate);
    return exact != NULL ? exact : rounded_expr(s->pool, first->rate, 1e-3);
}

/* The rate of an unknown, as a simple multiple of that of the first. */
static const expr *related_rate(const far_fields *all, slong unknown, const expr *leading)
{
    double ratio = all->unknowns[unknown].rate / all->unknowns[0].rate;
    slong whole = FLINT_MIN(lround(fmax(ratio, 1 / ratio)), GREATEST_RATIO);
    return ratio > 1 ? times(all->survey, leading, whole, 1) : times(all->survey, leading, 1, whole);
}

static void propose_exponential(candidate_list *list, const far_fields *all, style how)
{
    survey *s = all->survey;
    const expr *leading = leading_rate(all, how.stretch);
    draft d;
    draft_init(&d, s, 1 / all->unknowns[0].rate);
    for (slong i = 0; i < all->count; i++) {
        const problem_method *given = &s->problem->unknowns[i].method;
        bool is_bound = method_has_mapping(given) || method_has_primary(given);
        const expr *rate = how.shares_rate || is_bound ? leading : related_rate(all, i, leading);
        rate = is_bound && s->rate != NULL ? s->rate : rate;
        draft_functions(&d, i, &all->unknowns[i], exponential_shape, rate);
        draft_damped_operator(&d, i, &all->unknowns[i], rate, how.is_symmetric);
    }
    draft_fit(&d, how.extra);
    draft_propose(list, &d);
    draft_clear(&d);
}

/* Powers of 1/(1 + s x), each divided by about what the highest derivative multiplies it by. */
static void propose_algebraic(candidate_list *list, const far_fields *all, double stretch)
{
    survey *s = all->survey;
    expr_pool *pool = s->pool;
    const expr *slope = rounded_expr(pool, all->unknowns[0].rate * stretch, 0.1);
    const expr *line = add_multiple(pool, expr_integer(pool, 1), slope, distance_expr(s));
    if (s->line != NULL) {
        line = s->line;
        slope = expr_partial(pool, line, s->x);
    }
    draft d;
    draft_init(&d, s, 1 / all->unknowns[0].rate);
    for (slong i = 0; i < all->count; i++) {
        slong order = s->unknowns[i].order;
        const expr *base = expr_pow(pool, line, s->index);
        const expr *scaled = expr_mul(pool, slope, s->index);
        draft_functions(&d, i, &all->unknowns[i], algebraic_shape, line);
        draft_inverse(&d, i, base, expr_div(pool, base, integer_power(pool, scaled, order)));
    }
    draft_fit(&d, 0);
    draft_propose(list, &d);
    draft_clear(&d);
}

static void propose_exponentials(candidate_list *list, const far_fields *all)
{
    const double stretches[] = {1, 1.4, 2, 3, 4.5};
    bool grows = false;
    for (slong i = 0; i < all->count; i++)
        grows |= all->unknowns[i].growth > 0 && !expr_is_zero(all->unknowns[i].limit);
    /* Under a growing flow the decay is faster than any exponential. */
    for (int n = 0; n < (grows ? 5 : 3); n++)
        for (int variant = 0; variant < 4; variant++)
            propose_exponential(list, all, (style){stretches[n], variant % 2 == 0, variant >= 2, 0});
}

void propose_for_half_line(candidate_list *list, survey *s)
{
    far_fields all = {s, array_new(s->problem->unknown_count, sizeof(far_field)),
                      s->problem->unknown_count};
    for (slong i = 0; i < all.count; i++)
        all.unknowns[i] = read_far_field(s, i);
    for (int sweep = 0; sweep < (all.count > 1 ? 2 : 1); sweep++) {
        for (slong i = 0; i < all.count; i++) {
            fit_rate(&all, i);
            take_linear_rate(&all, i);
        }
    }
    if (s->line == NULL || s->rate != NULL)
        propose_exponentials(list, &all);
    if (s->rate == NULL) {
        propose_algebraic(list, &all, 0.5);
        propose_algebraic(list, &all, 0.25);
    }
    flint_free(all.unknowns);
}

/* Methods for a half-line. Each unknown is a polynomial at infinity plus a part that decays. */
#include <math.h>

#include "base/memory.h"
#include "tune/draft.h"
#include "tune/fraction.h"

enum {
    LEAST_OCTAVE = -6, /* of the rates that are tried */
    GREATEST_OCTAVE = 7,
    SWEEPS = 3,
    SAMPLED_LENGTHS = 15, /* of decay, over which the residual is measured */
    ROOT_STEPS = 40,
    SPARE_SHAPES = 3
};

static const double EXACTLY = 1e-14;

typedef struct {
    slong growth;      /* the derivative that tends to a constant */
    const expr *limit; /* that constant */
    slong decays;      /* how many decaying functions the conditions need */
    double rate;
    bool is_linear; /* the equation at infinity fixes the rate, whatever the guess */
    bool is_exact; /* the simplest guess with this rate solves the equation */
} far_field;

typedef struct {
    survey *survey;
    far_field *unknowns;
    slong count;
    bool grows; /* some unknown has no bound */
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

/* The functions of an unknown, whose decaying primary ones are shape(1, 0), shape(2, 0), ...
 * The guess may have shape(n, 1), shape(n, 2), ... too. */
static void draft_functions(draft *d, slong unknown, const far_field *far,
                            const expr *(*shape)(survey *s, const expr *scale, slong n, slong j),
                            const expr *scale)
{
    survey *s = d->survey;
    unknown_draft *u = &d->unknowns[unknown];
    if (!expr_is_zero(far->limit))
        sketch_add(&d->sketch, unknown, far_shape(s, far->growth), far->limit);
    for (slong j = 0; j < far->growth; j++)
        function_list_add(&u->primary, integer_power(s->pool, s->x, j));
    for (slong n = 1; n <= far->decays; n++)
        function_list_add(&u->primary, shape(s, scale, n, 0));
    u->shapes = u->primary;
    for (slong j = far->decays > 0; j <= SPARE_SHAPES; j++)
        function_list_add(&u->shapes, shape(s, scale, FLINT_MAX(far->decays, 1), j));
    u->needed = far->growth + FLINT_MAX(far->decays, 1);
}

static const expr *times(survey *s, const expr *constant, slong numerator, slong denominator)
{
    expr_pool *pool = s->pool;
    const expr *ratio = expr_div(pool, expr_integer(pool, numerator), expr_integer(pool, denominator));
    return add_multiple(pool, expr_integer(pool, 0), ratio, constant);
}

static const expr *exponential_shape(survey *s, const expr *rate, slong n, slong j)
{
    return expr_mul(s->pool, integer_power(s->pool, distance_expr(s), j),
 exponential_expr(s, times(s, rate, -n, 1)));
}

static const expr *algebraic_shape(survey *s, const expr *line, slong n, slong j)
{
    return expr_div(s->pool, expr_integer(s->pool, 1), integer_power(s->pool, line, n + j));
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
    far->is_linear = root > 0;
    for (slong i = 0; i < all->count; i++)
        far->is_linear &= all->unknowns[i].growth == 0;
    far->rate = root > 0 ? root : fitted;
}

/* D^growth (D + k) ... (D + decays k), times D - counter k / 2 until the order is reached. */
static void draft_damped_operator(draft *d, slong unknown, const far_field *far, const expr *rate,
                                  slong counter)
{
    survey *s = d->survey;
    slong order = s->unknowns[unknown].order, whole[SURVEY_ORDER + 1] = {1};
    for (slong n = 1; n <= order; n++) {
        slong root = n <= far->decays ? -2 * n : n > far->decays + far->growth ? counter : 0;
        for (slong j = n; j >= 0; j--)
            whole[j] = -root * whole[j] + (j > 0 ? whole[j - 1] : 0);
    }
    const expr *a[SURVEY_ORDER + 1];
    for (slong j = 0; j <= order; j++)
        a[j] = simplified_expr(s, times(s, integer_power(s->pool, rate, order - j), whole[j],
                                        (slong)1 << (order - j)));
    draft_operator(d, unknown, a, order);
}

/* A method with exponentials is a point of a lattice, with these coordinates. */
enum {
    STRETCH, /* of all rates, as a power of STRETCH_STEP */
    EXTRA,   /* shapes in the guess */
    RATIO,   /* then for each unknown: its place in RATIOS, */
    COUNTER, /* and in COUNTERS */
    EACH_UNKNOWN = 2
};

static const double STRETCH_STEP = 1.2;
/* Of an unknown's rate to that of the first. The terms grow with both numbers. */
static const slong RATIOS[][2] = {{1, 6}, {1, 4}, {1, 3}, {1, 2}, {2, 3}, {1, 1},
                                  {3, 2}, {2, 1}, {3, 1}, {4, 1}, {6, 1}};
static const slong COUNTERS[] = {0, 1, 2, 4, 8};
enum {
    RATIO_COUNT = sizeof RATIOS / sizeof *RATIOS,
    COUNTER_COUNT = sizeof COUNTERS / sizeof *COUNTERS,
    GREATEST_STRETCH = 16
};

static const expr *leading_rate(const far_fields *all, slong steps)
{
    survey *s = all->survey;
    const far_field *first = &all->unknowns[0];
    double rate = first->rate * pow(STRETCH_STEP, (double)steps);
    if (s->rate != NULL) {
        double ratio = rate / survey_constant(s, s->rate);
        slong whole = lround(fmax(ratio, 1 / ratio));
        return s->has_mapping ? s->rate
                              : times(s, s->rate, ratio > 1 ? whole : 1, ratio > 1 ? 1 : whole);
    }
    if (!(first->is_linear || first->is_exact) || steps != 0)
        return rounded_expr(s->pool, rate, 0.04);
    const expr *exact = recognised_expr(s->pool, rate);
    return exact != NULL ? exact : rounded_expr(s->pool, rate, first->is_exact ? 1e-3 : 0.04);
}

static double propose_exponential(contest *list, const far_fields *all, const slong *point)
{
    survey *s = all->survey;
    const expr *leading = leading_rate(all, point[STRETCH]);
    slong measure = 1;
    double greatest = 1;
    bool is_solved = point[STRETCH] == 0;
    draft d;
    draft_init(&d, s, 1 / all->unknowns[0].rate);
    d.rate = INFINITY;
    for (slong i = 0; i < all->count; i++) {
        const problem_method *given = &s->problem->unknowns[i].method;
        const slong *own = point + EACH_UNKNOWN * i, *ratio = RATIOS[own[RATIO]];
        bool is_bound = method_has_mapping(given) || method_has_primary(given);
        const expr *rate = is_bound ? leading : times(s, leading, ratio[0], ratio[1]);
        rate = is_bound && s->rate != NULL ? s->rate : simplified_expr(s, rate);
        draft_functions(&d, i, &all->unknowns[i], exponential_shape, rate);
        draft_damped_operator(&d, i, &all->unknowns[i], rate, COUNTERS[own[COUNTER]]);
        d.rate = fmin(d.rate, survey_constant(s, rate));
        is_solved &= all->unknowns[i].is_exact;
        measure *= ratio[1] / (slong)n_gcd(measure, ratio[1]);
        greatest = fmax(greatest, (double)ratio[0] / (double)ratio[1]);
    }
    /* A factor x in the equations carries the terms out twice as fast. */
    d.rate *= all->grows ? 0.6 : 1;
    if (!is_solved)
        d.sampled_end = expr_add(s->pool, s->problem->variables[0].low,
                                 rounded_expr(s->pool, SAMPLED_LENGTHS / d.rate, 0.2));
    draft_fit(&d, point[EXTRA]);
    d.burden = (double)measure * greatest * fmax(1, (double)point[EXTRA] / (all->grows ? 2 : 1));
    double merit = draft_propose(list, &d);
    draft_clear(&d);
    return merit;
}

static bool is_on_lattice(slong axis, slong value)
{
    if (axis == STRETCH)
        return FLINT_ABS(value) <= GREATEST_STRETCH;
    if (axis == EXTRA)
        return value >= 0 && value <= SPARE_SHAPES;
    bool is_ratio = (axis - RATIO) % EACH_UNKNOWN == 0;
    return axis != RATIO && value >= 0 && value < (is_ratio ? RATIO_COUNT : COUNTER_COUNT);
}

/* Moves one coordinate, either way, while the merit improves. One step may be level or uphill. */
static bool slide(double *merit, slong *point, slong axis, slong step, contest *list,
                  const far_fields *all)
{
    const double margin = 0.1;
    slong start = point[axis], best = start;
    for (int side = 0; side < 2 && best == start; side++, step = -step) {
        for (point[axis] = start + step; is_on_lattice(axis, point[axis]) && !contest_is_won(list);
             point[axis] += step) {
            double found = propose_exponential(list, all, point);
            if (found < *merit - margin) {
                *merit = found;
                best = point[axis];
            } else if (axis > EXTRA || FLINT_ABS(point[axis] - best) > FLINT_ABS(step)) {
                break;
            }
        }
    }
    point[axis] = best;
    return best != start;
}

/* The place in RATIOS that suits the rates at infinity, with a liking for simple ratios. */
static slong nearest_ratio(double ratio)
{
    slong best = 0;
    double least = INFINITY;
    for (slong i = 0; i < RATIO_COUNT; i++) {
        double a = (double)RATIOS[i][0], b = (double)RATIOS[i][1];
        double distance = fabs(log(ratio * b / a)) + log(a * b) / 4;
        best = distance < least ? i : best;
        least = fmin(least, distance);
    }
    return best;
}

static void search_exponentials(contest *list, const far_fields *all)
{
    const slong symmetric = 2, growing_stretch = 8;
    slong axes = RATIO + EACH_UNKNOWN * all->count, *point = array_new(axes, sizeof(slong));
    for (slong i = 0; i < all->count; i++) {
        const far_field *far = &all->unknowns[i];
        point[RATIO + EACH_UNKNOWN * i] = nearest_ratio(far->rate / all->unknowns[0].rate);
        point[COUNTER + EACH_UNKNOWN * i] = symmetric;
    }
    double merit = propose_exponential(list, all, point);
    /* Under a growing flow the decay is faster than any exponential. */
    if (all->grows && !contest_is_won(list)) {
        point[STRETCH] = growing_stretch;
        for (slong i = 0; i < all->count; i++)
            point[COUNTER + EACH_UNKNOWN * i] = 0;
        merit = propose_exponential(list, all, point);
    }
    bool has_moved = true;
    for (int sweep = 0; sweep < SWEEPS && (has_moved || sweep < 2); sweep++) {
        has_moved = false;
        for (slong axis = COUNTER; axis < axes; axis += EACH_UNKNOWN)
            has_moved |= slide(&merit, point, axis, -1, list, all);
        has_moved |= slide(&merit, point, STRETCH, sweep == 0 ? 2 : 1, list, all);
        for (slong axis = RATIO; axis < axes; axis += EACH_UNKNOWN)
            has_moved |= slide(&merit, point, axis, 1, list, all);
        has_moved |= slide(&merit, point, EXTRA, 1, list, all);
    }
    flint_free(point);
}

/* Powers of 1/(1 + s x), each divided by about what the highest derivative multiplies it by. */
static void propose_algebraic(contest *list, const far_fields *all, double stretch)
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

void propose_for_half_line(contest *list, survey *s)
{
    far_fields all = {s, array_new(s->problem->unknown_count, sizeof(far_field)),
                      s->problem->unknown_count, false};
    for (slong i = 0; i < all.count; i++) {
        all.unknowns[i] = read_far_field(s, i);
        all.grows |= all.unknowns[i].growth > 0 && !expr_is_zero(all.unknowns[i].limit);
        all.grows |= expr_degree(s->problem->unknowns[i].equation.expr, USES_VARIABLE) > 0;
    }
    for (int sweep = 0; sweep < (all.count > 1 ? 2 : 1); sweep++) {
        for (slong i = 0; i < all.count; i++) {
            fit_rate(&all, i);
            take_linear_rate(&all, i);
        }
    }
    if (s->line == NULL || s->rate != NULL)
        search_exponentials(list, &all);
    if (s->rate == NULL && !contest_is_served(list)) {
        propose_algebraic(list, &all, 0.5);
        propose_algebraic(list, &all, 0.25);
    }
    flint_free(all.unknowns);
}

#include "choose/facts.h"

#include <math.h>

#include "base/memory.h"

enum {
    HIGHEST_POLE = 12, /* of a given mapping, that is looked for */
    VALUE_PREC = 64
};

bool method_has_mapping(const unknown_method *method)
{
    return method->base.expr != NULL || method->linear_operator.expr != NULL;
}

bool method_has_primary(const unknown_method *method)
{
    return method->primary_count > 0 || method->primary_is_boundary;
}

bool eigenvalues_need_guess(const mddim_problem *problem)
{
    bool need = false;
    for (slong i = 0; i < problem->unknown_count; i++) {
        slong degree = expr_degree(problem->unknowns[i].equation.expr, USES_EIGENVALUE);
        need |= degree < 0 || degree > 1;
    }
    for (slong i = 0; i < problem->condition_count; i++)
        need |= (problem->conditions[i].statement.expr->uses & USES_EIGENVALUE) != 0;
    return need;
}

bool problem_lacks_only_c0(const mddim_problem *problem)
{
    bool has_all = true, needs_guesses = !problem->method.guess_is_numerical;
    for (slong i = 0; i < problem->unknown_count; i++) {
        const unknown_method *keys = &problem->method.unknowns[i];
        has_all &= keys->is_linearised ? problem->method.truncate.value > 0 && keys->c0.expr != NULL
                                       : method_has_mapping(keys) && method_has_primary(keys);
        has_all &= keys->guess.expr != NULL || !needs_guesses;
    }
    for (slong i = 0; i < problem->eigenvalue_count && needs_guesses; i++)
        has_all &=
            problem->method.eigenvalue_guesses[i].expr != NULL || !eigenvalues_need_guess(problem);
    return has_all;
}

const expr *facts_unknown(const problem_facts *f, slong unknown, slong derivative)
{
    return expr_unknown(f->pool, unknown, f->problem->unknowns[unknown].name, derivative, 0);
}

typedef struct {
    const problem_facts *facts;
    double x;
} position;

/* Without a solution, each unknown is a constant, and each eigenvalue is its guess or 1. */
static double stand_in(const problem_facts *f, const expr *leaf)
{
    if (leaf->kind == EXPR_EIGENVALUE) {
        const expr *guess = f->problem->method.eigenvalue_guesses[leaf->index].expr;
        return guess != NULL ? approx_constant(guess) : 1;
    }
    bool is_value = leaf->kind != EXPR_INTEGRAL && leaf->derivative[0] + leaf->derivative[1] == 0;
    return is_value ? f->unknowns[leaf->index].level : 0;
}

static void solution_leaf(arb_ptr value, const expr *leaf, slong length, slong prec, void *data)
{
    (void)length, (void)prec;
    const position *at = data;
    const numeric_solution *solution = at->facts->solution;
    if (leaf->kind == EXPR_VARIABLE)
        arb_set_d(value, at->x);
    else if (!(leaf->uses & USES_SOLUTION))
        arb_indeterminate(value);
    else if (solution == NULL)
        arb_set_d(value, stand_in(at->facts, leaf));
    else if (leaf->kind == EXPR_UNKNOWN)
        arb_set_d(value, numeric_double_at(solution, leaf->index, leaf->derivative[0], at->x));
    else
        numeric_approx_of(value, solution, leaf);
}

double facts_value(const problem_facts *f, const expr *e, double x)
{
    arb_t ball;
    arb_init(ball);
    expr_series(ball, e, solution_leaf, &(position){f, x}, 1, VALUE_PREC);
    double value = approx_double(ball);
    arb_clear(ball);
    return value;
}

double facts_peak(const problem_facts *f, const expr *e)
{
    double peak = 0;
    for (slong i = 0; i < (e->uses != 0 ? SAMPLE_COUNT : 1); i++) {
        double value = facts_value(f, e, f->points[i]);
        peak = fabs(value) > fabs(peak) ? value : peak;
    }
    return peak;
}

/* The first value at infinity in e, or NULL. */
static const expr *far_point(const expr *e)
{
    slong count;
    const expr **nodes = expr_nodes(&count, &e, 1, true);
    const expr *found = NULL;
    for (slong i = count - 1; i >= 0; i--)
        if (nodes[i]->kind == EXPR_POINT && nodes[i]->left == NULL)
            found = nodes[i];
    flint_free(nodes);
    return found;
}

bool condition_is_far(const problem_condition *condition)
{
    return far_point(condition->statement.expr) != NULL;
}

/* The operand in which e is no polynomial, or NULL. */
static const expr *curved_operand(const expr *e)
{
    slong power;
    if (e->kind == EXPR_FUNCTION)
        return e->left;
    if (e->kind == EXPR_DIV)
        return e->right;
    if (e->kind != EXPR_POW || (expr_get_si(&power, e->right) && power >= 0))
        return NULL;
    return e->right->uses & (USES_UNKNOWN | USES_VARIABLE) ? e->right : e->left;
}

static void note_flat(problem_facts *f, const expr *operand)
{
    slong count;
    const expr **nodes = expr_nodes(&count, &operand, 1, false);
    for (slong i = 0; i < count; i++) {
        if (nodes[i]->kind != EXPR_UNKNOWN)
            continue;
        slong *flat = &f->unknowns[nodes[i]->index].flat;
        if (*flat == NO_DERIVATIVE || nodes[i]->derivative[0] < *flat)
            *flat = nodes[i]->derivative[0];
    }
    flint_free(nodes);
}

static void read_equation(problem_facts *f, slong unknown)
{
    const expr *equation = f->problem->unknowns[unknown].equation.expr;
    unknown_facts *own = &f->unknowns[unknown];
    slong count;
    const expr **nodes = expr_nodes(&count, &equation, 1, false);
    for (slong i = 0; i < count; i++) {
        const expr *operand = curved_operand(nodes[i]);
        if (nodes[i]->kind == EXPR_UNKNOWN && nodes[i]->index == unknown)
            own->order = FLINT_MAX(own->order, nodes[i]->derivative[0]);
        if (operand != NULL && (operand->uses & USES_UNKNOWN))
            note_flat(f, operand);
        if (operand != NULL && (operand->uses & USES_VARIABLE))
            f->is_curved = true;
    }
    flint_free(nodes);
    for (slong j = 0; j <= FLINT_MIN(own->order, HIGHEST_ORDER); j++)
        own->slopes[j] = expr_partial(f->pool, equation, facts_unknown(f, unknown, j));
}

bool expr_holds_unknown(const expr *e, slong unknown, bool alone)
{
    slong count, own = 0, others = 0;
    const expr **nodes = expr_nodes(&count, &e, 1, true);
    for (slong i = 0; i < count; i++)
        if (nodes[i]->kind == EXPR_POINT || nodes[i]->kind == EXPR_UNKNOWN)
            ++*(nodes[i]->index == unknown ? &own : &others);
    flint_free(nodes);
    return own > 0 && (others == 0 || !alone);
}

static const expr *zero_for_solution(expr_pool *pool, const expr *leaf, void *data)
{
    (void)data;
    return leaf->uses & USES_SOLUTION ? expr_integer(pool, 0) : NULL;
}

const expr *condition_far_value(expr_pool *pool, const problem_condition *condition)
{
    const expr *e = condition->statement.expr;
    const expr *slope = expr_partial(pool, e, far_point(e));
    const expr *rest = expr_substitute(pool, e, zero_for_solution, NULL);
    slong whole;
    if (expr_is_zero(rest) || (slope->uses & USES_SOLUTION))
        return expr_integer(pool, 0);
    rest = rest->kind == EXPR_NEG ? rest->left : expr_neg(pool, rest);
    return expr_get_si(&whole, slope) && whole == 1 ? rest : expr_div(pool, rest, slope);
}

static void read_conditions(problem_facts *f, slong unknown)
{
    const mddim_problem *problem = f->problem;
    unknown_facts *own = &f->unknowns[unknown];
    slong far_count = 0, own_count = 0;
    for (slong i = 0; i < problem->condition_count; i++) {
        const expr *point = far_point(problem->conditions[i].statement.expr);
        if (point == NULL)
            own_count += expr_holds_unknown(problem->conditions[i].statement.expr, unknown, true);
        if (point == NULL || point->index != unknown)
            continue;
        if (far_count++ == 0 || point->derivative[0] < own->far_derivative) {
            own->far_derivative = point->derivative[0];
            own->far_condition = i;
        }
    }
    /* Conditions at infinity may be more than the order calls for. */
    own_count = FLINT_MIN(own_count - problem->eigenvalue_count, own->order);
    own->near_conditions = FLINT_MAX(FLINT_MAX(own->order - far_count, own_count), 0);
}

static const expr *integer_for_index(expr_pool *pool, const expr *leaf, void *data)
{
    return leaf->kind == EXPR_INDEX ? expr_integer(pool, *(slong *)data) : NULL;
}

/* The first positive index at which a mapping has a pole, or else 1. */
static slong first_pole(problem_facts *f, const expr *image)
{
    for (slong n = 1; image != NULL && n <= HIGHEST_POLE; n++) {
        const expr *at_n = expr_substitute(f->pool, image, integer_for_index, &n);
        if (!isfinite(facts_value(f, at_n, f->points[1])))
            return n;
    }
    return 1;
}

/* The size of the slope in x of an argument, with any index at `index`; NULL if it varies. */
static const expr *slope_of(problem_facts *f, const expr *argument, slong index)
{
    const expr *slope = expr_partial(f->pool, argument, f->x);
    slope = expr_substitute(f->pool, slope, integer_for_index, &index);
    double value = slope->uses == 0 ? approx_constant(slope) : NAN;
    if (!isfinite(value) || value == 0)
        return NULL;
    const expr *simple = recognised_expr(f->pool, fabs(value));
    return simple != NULL ? simple : value < 0 ? expr_neg(f->pool, slope) : slope;
}

/* Notes the first rate, frequency and line. An index counts as `index`. */
static void read_basis(problem_facts *f, const expr *e, slong index)
{
    if (e == NULL)
        return;
    slong count;
    const expr **nodes = expr_nodes(&count, &e, 1, false);
    for (slong i = 0; i < count; i++) {
        const expr *operand = curved_operand(nodes[i]);
        if (operand == NULL || (operand->uses & ~(unsigned)USES_INDEX) != USES_X)
            continue;
        const expr *slope = slope_of(f, operand, index);
        function_kind function = nodes[i]->function;
        if (nodes[i]->kind != EXPR_FUNCTION)
            f->line = f->line == NULL && slope != NULL ? operand : f->line;
        else if (function == FUNCTION_SIN || function == FUNCTION_COS)
            f->frequency = f->frequency == NULL ? slope : f->frequency;
        else if (function == FUNCTION_EXP || function == FUNCTION_SINH || function == FUNCTION_COSH)
            f->rate = f->rate == NULL ? slope : f->rate;
    }
    flint_free(nodes);
}

static void read_method(problem_facts *f, const unknown_method *method)
{
    f->has_mapping |= method_has_mapping(method);
    for (slong i = 0; i < method->primary_count; i++)
        read_basis(f, method->primary[i].expr, 1);
    if (!method_has_primary(method) || f->line == NULL)
        read_basis(f, method->base.expr, first_pole(f, method->image.expr));
    read_basis(f, method->guess.expr, 1);
    if (method->guess.expr != NULL && expr_degree(method->guess.expr, USES_VARIABLE) < 0)
        f->is_curved = true;
}

/* A letter that the problem does not use. */
static const expr *free_index(problem_facts *f, slong number, const char *letter)
{
    char *name = string_copy(letter);
    for (long suffix = 1; problem_has_name(f->problem, name); suffix++) {
        flint_free(name);
        name = string_printf("%s%ld", letter, suffix);
    }
    const expr *index = expr_named(f->pool, EXPR_INDEX, number, name);
    flint_free(name);
    return index;
}

/* Fejer's rule: the midpoint rule in the angle of the Chebyshev points. A half-line is mapped to
 * (0, 1) by t = 1 - exp(-(x - low)/length), with a length that suits the solution. */
static void place_samples(problem_facts *f)
{
    const double lengths_in_mesh = 15; /* exp(-x) needs about 30 to settle to 13 digits */
    double length = 2;
    if (f->solution != NULL) {
        slong count;
        const double *mesh = numeric_mesh(&count, f->solution);
        length = fmin(mesh[count / 2] - f->low, (mesh[count - 1] - f->low) / lengths_in_mesh);
    }
    for (slong i = 0; i < SAMPLE_COUNT; i++) {
        double angle = acos(-1) * ((double)i + 0.5) / SAMPLE_COUNT;
        double t = (1 - cos(angle)) / 2, weight = 1;
        for (int j = 1; j <= SAMPLE_COUNT / 2; j++)
            weight -= 2 * cos(2 * j * angle) / (4 * j * j - 1);
        bool is_finite = isfinite(f->high);
        f->points[i] = f->low + (is_finite ? t * (f->high - f->low) : -length * log(1 - t));
        f->weights[i] = weight / SAMPLE_COUNT * (is_finite ? f->high - f->low : length / (1 - t));
    }
}

void facts_init(problem_facts *f, const mddim_problem *problem, const numeric_solution *solution)
{
    const problem_variable *x = &problem->variables[0];
    *f = (problem_facts){.problem = problem, .solution = solution, .x = x->node};
    f->pool = expr_pool_new(problem->pool);
    f->low = problem_is_on(problem, ON_WHOLE_LINE) ? -INFINITY : approx_constant(x->low);
    f->high = x->high != NULL ? approx_constant(x->high) : INFINITY;
    f->distance = offset_expr(f->pool, f->x, x->low);
    f->indices[0] = free_index(f, 0, "n");
    f->indices[1] = free_index(f, 1, "m");
    place_samples(f);
    f->unknowns = array_new(problem->unknown_count, sizeof *f->unknowns);
    for (slong i = 0; i < problem->unknown_count; i++)
        f->unknowns[i].flat = f->unknowns[i].far_derivative = NO_DERIVATIVE;
    for (slong i = 0; i < problem->unknown_count; i++) {
        read_equation(f, i);
        read_conditions(f, i);
        read_method(f, &problem->method.unknowns[i]);
    }
    /* On a half-line the rates of the coefficients must be those of the basis. */
    for (slong i = 0; i < problem->unknown_count && x->high == NULL; i++)
        read_basis(f, problem->unknowns[i].equation.expr, 1);
}

void facts_clear(problem_facts *f)
{
    flint_free(f->unknowns);
    expr_pool_free(f->pool);
}

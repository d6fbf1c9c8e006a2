/* Which kind of method a problem gets. A plain one is kept where it is cheap and agrees with the
 * numerical solution, or where nothing else will do. Otherwise the basis is Chebyshev's. */
#include "choose/choose.h"

#include <math.h>

#include "base/limits.h"
#include "choose/chebyshev.h"
#include "choose/judge.h"
#include "choose/ranking.h"
#include "choose/run.h"

enum {
    CHEAP_ORDER = 50,  /* a plain series that needs more takes longer than the other kind */
    FEW_TERMS = 10,    /* whoever asks for no more wants to read them */
    STUDY_DIGITS = 12, /* for which a basis is sized, when no digits are asked for */
    MOST_TRIALS = 400  /* at full effort; each takes a millisecond or a few */
};

/* What a plain series must gain with each term, if the order is given. All the built-in problems on
 * an interval gain the first. */
static const double DIGITS_PER_READ_TERM = 0.3, DIGITS_PER_TERM = 0.6;

typedef struct {
    const mddim_problem *original;
    mddim_problem *problem;     /* with values for its symbols */
    numeric_solution *own;      /* the solution, if it was found here */
    series_reference reference; /* a copy of the solution, which gains digits */
    problem_facts facts;
} choice;

/* `solution` may be NULL. The caller clears the choice only if this succeeds. */
static mddim_status choice_init(choice *c, const mddim_problem *problem,
                                const numeric_solution *solution, mddim_context *ctx)
{
    *c = (choice){.original = problem,
                  .problem = problem_without_symbols(problem),
                  .reference = {.order = -1}};
    mddim_status status = MDDIM_OK;
    if (solution == NULL && problem->variable_count == 1 && !problem_lacks_only_c0(problem)) {
        status = numeric_solve(&c->own, c->problem, ctx);
        solution = c->own;
        c->reference.is_stalled = solution == NULL;
    }
    if (status == MDDIM_CANCELLED) {
        problem_free(c->problem);
        return status;
    }
    if (c->reference.is_stalled)
        c->reference.failure = string_copy(context_message(ctx));
    if (solution != NULL && problem->symbol_count == 0)
        c->reference.solution = numeric_copy(solution);
    facts_init(&c->facts, c->problem, solution);
    return MDDIM_OK;
}

static void choice_clear(choice *c)
{
    facts_clear(&c->facts);
    numeric_free(c->reference.solution);
    numeric_free(c->own);
    flint_free(c->reference.failure);
    problem_free(c->problem);
}

/* A limit that holds a free symbol must stay symbolic in the guess, for no term can mend it. */
static const expr *with_symbolic_limit(const expr *guess, const choice *c, slong unknown)
{
    const problem_facts *f = &c->facts;
    const unknown_facts *own = &f->unknowns[unknown];
    if (guess == NULL || own->far_derivative == NO_DERIVATIVE)
        return guess;
    problem_condition condition = c->original->conditions[own->far_condition];
    condition.statement.expr = expr_import(f->pool, condition.statement.expr);
    const expr *limit = condition_far_value(f->pool, &condition);
    if (!(limit->uses & USES_SYMBOL))
        return guess;
    const expr *value = condition_far_value(f->pool, &c->problem->conditions[own->far_condition]);
    return add_multiple(f->pool, guess, offset_expr(f->pool, limit, value),
                        far_shape(f, own->far_derivative));
}

static void keep_given(statement *key, statement given)
{
    if (given.expr != NULL)
        *key = given;
}

/* The method was chosen with values for the symbols. This puts the file's own keys back. */
static void restore_symbols(series_method *method, const choice *c)
{
    const mddim_problem *original = c->original;
    for (slong i = 0; i < method->unknown_count; i++) {
        unknown_method *keys = &method->unknowns[i];
        const unknown_method *given = &original->method.unknowns[i];
        keys->guess.expr = with_symbolic_limit(keys->guess.expr, c, i);
        keep_given(&keys->base, given->base);
        keep_given(&keys->image, given->image);
        keep_given(&keys->linear_operator, given->linear_operator);
        keep_given(&keys->guess, given->guess);
        keep_given(&keys->c0, given->c0);
        for (slong j = 0; j < given->primary_count; j++)
            keys->primary[j] = given->primary[j];
    }
    for (slong i = 0; i < method->eigenvalue_count; i++)
        keep_given(&method->eigenvalue_guesses[i], original->method.eigenvalue_guesses[i]);
    for (slong i = 0; i < method->condition_count; i++)
        method->controls[i] = original->method.controls[i];
    keep_given(&method->expand, original->method.expand);
    if (original->method.residual.place.line > 0)
        method->residual = original->method.residual;
}

static mddim_status plain_method(series_method *method, choice *c, series_request request,
                                 bool needs_speed, mddim_context *ctx)
{
    /* With a given order the method must not depend on the effort, so that a proof is about the
     * same series as `solve` gives. */
    double effort = request.order != MDDIM_AUTO || request.exact ? 1 : request.effort;
    ranking r = {.facts = &c->facts,
                 .order =
                     request.order == MDDIM_AUTO && request.exact ? RATIONAL_ORDER : request.order,
                 .needs_speed = needs_speed,
                 .trials_left = lround(MOST_TRIALS * (needs_speed ? effort * effort : 1)),
                 .ctx = ctx};
    mddim_status status = ranking_choose(method, &r);
    if (status == MDDIM_OK && c->original->symbol_count > 0)
        restore_symbols(method, c);
    return status;
}

static mddim_status plain_series(mddim_series **series, choice *c, series_request request,
                                 bool needs_speed, mddim_context *ctx)
{
    series_method method;
    mddim_status status = plain_method(&method, c, request, needs_speed, ctx);
    if (status != MDDIM_OK)
        return status;
    status = run_series(series, c->original, &method, c->facts.solution, request,
                        needs_speed ? CHEAP_ORDER : WORD_MAX, ctx);
    method_clear(&method);
    return status;
}

/* The series is NULL unless a plain method does what was asked. */
static mddim_status try_plain_series(mddim_series **series, choice *c, series_request request,
                                     mddim_context *ctx)
{
    double order = (double)request.order, wanted = (double)request.target + LAST_DIGIT;
    if (request.order != MDDIM_AUTO)
        wanted = order <= FEW_TERMS ? DIGITS_PER_READ_TERM * order
                                    : fmin(wanted, DIGITS_PER_TERM * order);
    agreement found;
    mddim_status status = plain_series(series, c, request, true, ctx);
    if (status == MDDIM_OK)
        status = reference_compare(&found, &c->reference, *series, MDDIM_PARTIAL_SUM,
                                   (slong)wanted + 1, ctx);
    if (status == MDDIM_OK && judge_accepts(&found, c->problem, series_order(*series)) &&
        found.values >= fmin(wanted, found.attainable - 1))
        return MDDIM_OK;
    series_free(*series);
    *series = NULL;
    return status == MDDIM_CANCELLED ? status : MDDIM_OK;
}

/* A c0 or a c1 is meant for a plain method. The other kind needs none but -1. */
static bool gives_control(const mddim_problem *problem)
{
    bool gives = false;
    for (slong i = 0; i < problem->unknown_count; i++)
        gives |= problem->method.unknowns[i].c0.expr != NULL;
    for (slong i = 0; i < problem->condition_count; i++) {
        slong value;
        gives |= !expr_get_si(&value, problem->method.controls[i]) || value != -1;
    }
    return gives;
}

static bool asks_for_chebyshev(const mddim_problem *problem)
{
    return problem->method.guess_is_numerical || problem->method.truncate.value > 0 ||
           problem_gives_mapping(problem);
}

/* A plain series may still converge, and the judge says so if it does not. But on a half-line its
 * eigenvalue could be any point of a continuous spectrum. */
static mddim_status series_without_solution(mddim_series **series, choice *c,
                                            series_request request, mddim_context *ctx)
{
    bool may_be_spurious =
        c->problem->eigenvalue_count > 0 && c->problem->variables[0].high == NULL;
    mddim_status status = asks_for_chebyshev(c->problem) || may_be_spurious
                              ? MDDIM_BAD_INPUT
                              : plain_series(series, c, request, false, ctx);
    if (status != MDDIM_BAD_INPUT)
        return status;
    return context_fail(ctx, MDDIM_DIVERGES, "%s", c->reference.failure);
}

static mddim_status find_series(mddim_series **series, choice *c, series_request request,
                                mddim_context *ctx)
{
    const mddim_problem *problem = c->problem;
    const unknown_method *first = &problem->method.unknowns[0];
    if (first->is_linearised && c->original->symbol_count > 0)
        return problem_fail(problem, first->base.place, ctx, MDDIM_BAD_INPUT,
                            "the linearised mapping takes no free symbols");
    if ((request.exact && !first->is_linearised) || !chebyshev_suits(problem) ||
        c->original->symbol_count > 0 || problem_lacks_only_c0(problem))
        return plain_series(series, c, request, false, ctx);
    if (c->facts.solution == NULL)
        return series_without_solution(series, c, request, ctx);
    if (asks_for_chebyshev(problem))
        return chebyshev_series(series, &c->facts, &c->reference, request, ctx);

    bool is_plain = gives_control(problem);
    mddim_status status = is_plain ? plain_series(series, c, request, false, ctx)
                                   : try_plain_series(series, c, request, ctx);
    if (*series != NULL || (status != MDDIM_OK && status != MDDIM_BAD_INPUT))
        return status;
    status = chebyshev_series(series, &c->facts, &c->reference, request, ctx);
    if (status != MDDIM_BAD_INPUT || *series != NULL || is_plain)
        return status;
    /* The Chebyshev basis has refused the problem. If the plain ones do too, its reason stands. */
    char *reason = string_copy(context_message(ctx));
    status = plain_series(series, c, request, false, ctx);
    if (status == MDDIM_BAD_INPUT)
        status =
            context_fail(ctx, MDDIM_DIVERGES, "mddim found no method for this problem: %s", reason);
    flint_free(reason);
    return status;
}

static bool is_complete(const mddim_problem *problem)
{
    for (slong i = 0; i < problem->unknown_count; i++)
        if (problem->method.unknowns[i].c0.expr == NULL)
            return false;
    return problem_lacks_only_c0(problem);
}

static mddim_status check_request(series_request request, mddim_context *ctx)
{
    if (request.order < 0 && request.order != MDDIM_AUTO)
        return context_fail(ctx, MDDIM_BAD_INPUT, "the order cannot be negative");
    if (request.digits < 1)
        return context_fail(ctx, MDDIM_BAD_INPUT, "the number of digits must be at least 1");
    if (request.order > LIMIT_ORDER)
        return context_fail(ctx, MDDIM_OVER_LIMIT, "the order is past the limit of %d",
                            LIMIT_ORDER);
    if (request.digits > LIMIT_DIGITS)
        return context_fail(ctx, MDDIM_OVER_LIMIT, "the number of digits is past the limit of %d",
                            LIMIT_DIGITS);
    return MDDIM_OK;
}

static mddim_status run_chosen_method(mddim_series **series, const mddim_problem *problem,
                                      const numeric_solution *solution, series_request request,
                                      mddim_context *ctx)
{
    choice c;
    mddim_status status = choice_init(&c, problem, solution, ctx);
    if (status != MDDIM_OK)
        return status;
    status = find_series(series, &c, request, ctx);
    if (status == MDDIM_OK) {
        /* The judge starts from the digits that the choice has already gained. */
        series_reference *slot = series_reference_of(*series), old = *slot;
        *slot = c.reference;
        c.reference = old;
    }
    choice_clear(&c);
    return status;
}

mddim_status choose_series_near(mddim_series **series, const mddim_problem *problem,
                                const numeric_solution *solution, series_request request,
                                mddim_context *ctx)
{
    *series = NULL;
    request.target =
        request.target > 0 ? FLINT_MIN(request.target, request.digits) : request.digits;
    mddim_status status = check_request(request, ctx);
    if (status == MDDIM_OK)
        status = is_complete(problem) ? run_series(series, problem, &problem->method, solution,
                                                   request, WORD_MAX, ctx)
                                      : run_chosen_method(series, problem, solution, request, ctx);
    if (status != MDDIM_OK) {
        series_free(*series);
        *series = NULL;
    }
    return status;
}

mddim_status choose_method(mddim_problem **complete, const mddim_problem *problem, slong order,
                           mddim_context *ctx)
{
    *complete = is_complete(problem) ? problem_copy(problem) : NULL;
    if (*complete != NULL)
        return MDDIM_OK;
    choice c;
    mddim_status status = choice_init(&c, problem, NULL, ctx);
    if (status != MDDIM_OK)
        return status;
    series_method method;
    series_request request = {order, STUDY_DIGITS, STUDY_DIGITS, false, 1};
    bool has_other = chebyshev_suits(problem) && c.reference.solution != NULL;
    status = has_other && asks_for_chebyshev(problem)
                 ? MDDIM_BAD_INPUT
                 : plain_method(&method, &c, request, false, ctx);
    if (status == MDDIM_OK) {
        *complete = problem_with_method(problem, &method);
        method_clear(&method);
    } else if (status == MDDIM_BAD_INPUT && has_other) {
        mddim_series *series;
        request.order = MDDIM_AUTO;
        status = chebyshev_series(&series, &c.facts, &c.reference, request, ctx);
        *complete = status == MDDIM_OK ? problem_copy(series_problem(series)) : NULL;
        series_free(series);
    }
    choice_clear(&c);
    return status;
}

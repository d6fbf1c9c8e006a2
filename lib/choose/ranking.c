#include "choose/ranking.h"

#include <math.h>

enum {
    TRIAL_ORDER = 6,
    POLISHED_ORDER = 12, /* at which c0 is set, for a series that converges fast */
    HIGHEST_POLISHED_ORDER = 40
};

/* Falls of the level for each order; a digit is a fall of 2. Tuned on the built-in problems, of
 * which the slowest on an interval has a fall of 0.85, and on the corpus. */
static const double AMPLE_FALL = 1.2, FAIR_FALL = 0.6;
/* Before c0 is searched, a series that grows faster than this will not reach a fair fall. */
static const double HOPELESS_FALL = -0.5;
static const double SEARCH_WORK = 6e4; /* of one run among many; some 20 ms */

/* The level that a candidate should reach at twice the order, plus four levels for terms that are
 * ten times as long, since they cost more and read worse. */
static double score(const trial_result *t)
{
    if (t->level <= LEVEL_EXACT)
        return LEVEL_EXACT;
    return t->level - t->fall * (double)t->growth.order + 4 * log10(t->growth.width);
}

static bool falls_by(const ranking *r, double fall)
{
    return r->has_best && (r->result.level <= LEVEL_EXACT || r->result.fall >= fall);
}

bool ranking_is_done(const ranking *r)
{
    /* Whoever asks for a few terms wants to read them, so the plainest that will do is best. */
    bool is_read = r->order != MDDIM_AUTO && r->order < TRIAL_ORDER;
    return r->failure == MDDIM_CANCELLED || r->trials_left <= 0 ||
           falls_by(r, is_read ? FAIR_FALL : AMPLE_FALL);
}

static mddim_status run_candidate(trial_result *result, control_search *s, const ranking *r)
{
    mddim_status status = context_progress(r->ctx, "choosing a method", 0, 0);
    /* The natural c0 needs a mapping that mddim knows, and a solution to take slopes at. */
    const problem_facts *f = r->facts;
    if (status == MDDIM_OK && (f->has_mapping || (f->solution == NULL && isinf(f->high))))
        status = control_locate(s, r->ctx);
    if (status == MDDIM_OK && r->needs_speed) {
        status = control_trial(result, s, TRIAL_ORDER, true, r->ctx);
        if (result->level <= LEVEL_EXACT || result->fall < HOPELESS_FALL || s->trials_left <= 2)
            return status;
    }
    if (status == MDDIM_OK)
        status = control_descend(s, TRIAL_ORDER, 0.3, 0.2, r->ctx);
    return status == MDDIM_OK ? control_trial(result, s, TRIAL_ORDER, true, r->ctx) : status;
}

void ranking_add(ranking *r, candidate c)
{
    const double margin = 0.1; /* by which a later and less plain candidate must win */
    if (ranking_is_done(r)) {
        candidate_clear(&c);
        return;
    }
    trial_result result;
    control_search s = {r->facts->problem, &c, INFINITY, r->trials_left};
    mddim_status status = run_candidate(&result, &s, r);
    r->trials_left = s.trials_left;
    if (status != MDDIM_OK && (r->failure == MDDIM_OK || status == MDDIM_CANCELLED)) {
        flint_free(r->message);
        r->message = string_copy(context_message(r->ctx));
        r->failure = status;
    }
    if (status != MDDIM_OK || (r->has_best && !(score(&result) < score(&r->result) - margin))) {
        candidate_clear(&c);
        return;
    }
    if (r->has_best)
        candidate_clear(&r->best);
    r->has_best = true;
    r->best = c;
    r->result = result;
}

/* Follows the best c0 to the order that will be run, or as far as runs stay cheap. */
static mddim_status polish(ranking *r)
{
    const double sharply = 0.015, roughly = 0.05;
    slong order =
        r->needs_speed || falls_by(r, AMPLE_FALL) ? POLISHED_ORDER : HIGHEST_POLISHED_ORDER;
    order =
        FLINT_MIN(order, FLINT_MAX(affordable_order(r->result.growth, SEARCH_WORK), TRIAL_ORDER));
    order = r->order != MDDIM_AUTO ? FLINT_MIN(order, r->order) : order;
    if (r->result.level <= LEVEL_EXACT || order == 0)
        return MDDIM_OK;
    control_search s = {r->facts->problem, &r->best, INFINITY, r->trials_left};
    return control_descend(&s, order, 0.12, order <= TRIAL_ORDER ? sharply : roughly, r->ctx);
}

static mddim_status check_unknown(const problem_facts *f, slong unknown, mddim_context *ctx)
{
    const problem_unknown *u = &f->problem->unknowns[unknown];
    if (u->order > HIGHEST_ORDER)
        return problem_fail(f->problem, u->equation.place, ctx, MDDIM_OVER_LIMIT,
                            "mddim chooses a plain method for derivatives of order up to %d; give "
                            "the keys inverse, primary and guess",
                            HIGHEST_ORDER);
    if (f->unknowns[unknown].order == 0 && u->order > 0 &&
        !method_has_mapping(&f->problem->method.unknowns[unknown]) &&
        problem_is_on(f->problem, ON_ANY_LINE))
        return problem_fail(f->problem, u->equation.place, ctx, MDDIM_BAD_INPUT,
                            "this is the equation for %s, but it holds no derivative of %s; list "
                            "the equations in the order of their unknowns",
                            u->name, u->name);
    return MDDIM_OK;
}

static mddim_status propose(ranking *r)
{
    const problem_facts *f = r->facts;
    if (problem_lacks_only_c0(f->problem)) {
        candidate own;
        candidate_init(&own, f);
        ranking_add(r, own);
        return MDDIM_OK;
    }
    for (slong i = 0; i < f->problem->unknown_count; i++) {
        mddim_status status = check_unknown(f, i, r->ctx);
        if (status != MDDIM_OK)
            return status;
    }
    if (problem_is_on(f->problem, ON_RECTANGLE))
        propose_for_rectangle(r);
    else if (isfinite(f->high))
        propose_for_interval(r);
    else if (isfinite(f->low))
        propose_for_half_line(r);
    return MDDIM_OK;
}

/* The failure of a method that the user has not seen would only mislead, so it is passed on only
 * if the file gives the mapping, or if it is about a rectangle's data or a limit. */
static mddim_status explain_failure(const ranking *r)
{
    const problem_facts *f = r->facts;
    if (r->failure != MDDIM_OK && (r->failure != MDDIM_BAD_INPUT || f->has_mapping ||
                                   problem_is_on(f->problem, ON_RECTANGLE)))
        return context_fail(r->ctx, r->failure, "%s", r->message);
    const char *cause = "";
    for (slong i = 0; i < f->problem->unknown_count; i++)
        if (f->unknowns[i].flat != NO_DERIVATIVE)
            cause = ". Such terms cannot hold a function of an unknown that varies: write the "
                    "equation as a polynomial in the unknowns if you can";
    return context_fail(r->ctx, MDDIM_BAD_INPUT,
                        "mddim found no method for this problem whose terms are powers, waves or "
                        "exponentials%s",
                        cause);
}

mddim_status ranking_choose(series_method *method, ranking *r)
{
    mddim_status status = propose(r);
    if (status == MDDIM_OK && (!r->has_best || r->failure == MDDIM_CANCELLED))
        status = explain_failure(r);
    if (status == MDDIM_OK && r->needs_speed && !falls_by(r, FAIR_FALL))
        status = context_fail(r->ctx, MDDIM_DIVERGES, "no plain method converges fast");
    if (status == MDDIM_OK && polish(r) == MDDIM_CANCELLED)
        status = MDDIM_CANCELLED;
    if (status == MDDIM_OK) {
        method_init(method, &r->best.method);
        control_set(method, r->facts->pool, r->best.c0);
    }
    if (r->has_best)
        candidate_clear(&r->best);
    flint_free(r->message);
    return status;
}

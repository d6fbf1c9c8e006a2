/* A race between candidate methods: all run to a low order, and the best of them go further. */
#include "tune/choose.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "tune/control.h"
#include "tune/draft.h"

enum {
    FIRST_HEAT = 6, /* orders */
    SECOND_HEAT = 12,
    USUAL_ORDER = 40,
    FINALISTS = 3
};

static const double AMPLE_FALL = 1.0; /* levels an order: 20 digits by order 40 */
static const double SEARCH_WORK = 6e4;  /* of one run among many */

typedef struct {
    control control;
    slong order; /* of its last heat; 0 if it failed */
    double fall; /* of the level, for each order */
    term_growth growth;
    double forecast; /* of the level at the order that can be afforded */
} runner;

static char *runner_lines(const runner *r)
{
    text lines = {0};
    text_append(&lines, r->control.lines);
    control_write(&lines, r->control.problem, r->control.c0);
    return text_take(&lines);
}

static mddim_status measure(runner *r, slong order, mddim_context *ctx)
{
    char *lines = runner_lines(r);
    mddim_series *series;
    double halfway = INFINITY, level = r->control.level;
    mddim_status status = trial_series(&series, r->control.problem, lines, order, ctx);
    if (status == MDDIM_OK)
        status = residual_level(&halfway, series, order / 2, ctx);
    if (status == MDDIM_OK) {
        r->order = order;
        r->growth = series_growth(series);
        r->fall = level <= LEVEL_EXACT ? INFINITY : (halfway - level) / (double)(order - order / 2);
        r->fall = isfinite(level) && !isnan(r->fall) && isfinite(halfway) ? r->fall : 0;
        /* The first orders promise more than the later ones keep. */
        slong left = FLINT_MIN(affordable_order(r->growth, USUAL_WORK), USUAL_ORDER) - order;
        r->forecast = level <= LEVEL_EXACT ? level : level - r->fall * (double)left / 3;
    }
    if (getenv("TUNE_TRACE")) {
        fprintf(stderr, "[%.3f] m=%ld level %.2f fall %.2f width %.0f fc %.1f | ", clock() / 1e6, order, level, r->fall, r->growth.width, r->forecast);
        for (char *c = lines; *c; c++) fputc(*c == '\n' ? ';' : *c, stderr);
        fputc('\n', stderr);
    }
    mddim_series_free(series);
    flint_free(lines);
    return status;
}

static mddim_status run_heat(runner *r, slong order, double first_step, double last_step,
                             bool separately, mddim_context *ctx)
{
    r->order = 0;
    mddim_status status =
        control_descend(&r->control, order, first_step, last_step, separately, ctx);
    if (status && getenv("TUNE_TRACE"))
        fprintf(stderr, "FAIL %s\n%s\n", r->control.lines, ctx->message);
    return status == MDDIM_OK ? measure(r, order, ctx) : status;
}

/* Gives the failure of the first candidate if all fail. */
static mddim_status first_heat(runner *runners, const candidate_list *list, mddim_context *ctx)
{
    mddim_status first = MDDIM_OK;
    char *message = NULL;
    bool has_finisher = false;
    for (slong i = 0; i < list->count; i++) {
        runner *r = &runners[i];
        mddim_status status = list->items[i].is_placed ? MDDIM_OK : control_locate(&r->control, ctx);
        if (status == MDDIM_OK)
            status = run_heat(r, FIRST_HEAT, 0.3, 0.2, !list->items[i].is_placed, ctx);
        if (status == MDDIM_CANCELLED || (status != MDDIM_OK && message == NULL)) {
            flint_free(message);
            message = string_copy(mddim_context_message(ctx));
            first = status;
        }
        has_finisher = status == MDDIM_OK || (has_finisher && status != MDDIM_CANCELLED);
        if (status == MDDIM_CANCELLED || (status == MDDIM_OK && r->fall >= AMPLE_FALL))
            break;
    }
    if (!has_finisher)
        context_set_message(ctx, "%s", message);
    flint_free(message);
    return has_finisher ? MDDIM_OK : first;
}

/* The best of those whose last heat was at `order`; NULL if there is none. */
static runner *leader(runner *runners, slong count, slong order)
{
    const double margin = 0.3; /* by which a later, less plain method must win */
    runner *best = NULL;
    for (slong i = 0; i < count; i++)
        if (runners[i].order == order && (!best || runners[i].forecast < best->forecast - margin))
            best = &runners[i];
    return best;
}

static mddim_status second_heat(runner **winner, runner *runners, slong count, mddim_context *ctx)
{
    *winner = leader(runners, count, FIRST_HEAT);
    if ((*winner)->fall >= AMPLE_FALL)
        return MDDIM_OK;
    runner *r = *winner;
    for (int n = 0; n < FINALISTS && r != NULL; n++, r = leader(runners, count, FIRST_HEAT))
        if (run_heat(r, SECOND_HEAT, 0.15, 0.1, false, ctx) == MDDIM_CANCELLED)
            return MDDIM_CANCELLED;
    r = leader(runners, count, SECOND_HEAT);
    *winner = r != NULL ? r : *winner;
    return MDDIM_OK;
}

/* Follows the best c0 up to the order asked for, or as far as runs stay cheap. */
static mddim_status finish(runner *r, slong order, mddim_context *ctx)
{
    const double sharply = 0.015, roughly = 0.05;
    if (r->control.level <= LEVEL_EXACT || order == 0)
        return MDDIM_OK;
    slong last = FLINT_MIN(order == MDDIM_AUTO ? USUAL_ORDER : order,
                           r->fall >= AMPLE_FALL ? SECOND_HEAT : USUAL_ORDER);
    last = FLINT_MIN(last, FLINT_MAX(affordable_order(r->growth, SEARCH_WORK), r->order));
    mddim_status status = control_descend(&r->control, last, 0.12,
                                          last <= FIRST_HEAT ? sharply : roughly, true, ctx);
    return status == MDDIM_CANCELLED ? status : MDDIM_OK;
}

static mddim_status race(char **lines, const candidate_list *list, const survey *s, slong order,
                         mddim_context *ctx)
{
    runner *runners = array_new(list->count, sizeof *runners), *winner = NULL;
    for (slong i = 0; i < list->count; i++)
        runners[i].control = (control){s->problem, list->items[i].lines, list->items[i].c0, 0};
    mddim_status status = first_heat(runners, list, ctx);
    if (status == MDDIM_OK)
        status = second_heat(&winner, runners, list->count, ctx);
    if (status == MDDIM_OK)
        status = finish(winner, order, ctx);
    if (status == MDDIM_OK) {
        /* A c0 that is left as a symbol gets no line. */
        for (slong i = 0; i < s->problem->unknown_count; i++)
            if (s->original->unknowns[i].method.c0.expr != NULL)
                winner->control.c0[i] = 0;
        *lines = runner_lines(winner);
    }
    flint_free(runners);
    return status;
}

static bool lacks_only_c0(const mddim_problem *problem)
{
    for (slong i = 0; i < problem->unknown_count; i++) {
        const problem_method *method = &problem->unknowns[i].method;
        if (!method_has_mapping(method) || !method_has_primary(method) || !method->guess.expr)
            return false;
    }
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        if (problem->eigenvalues[i].guess.expr == NULL && eigenvalues_need_guess(problem))
            return false;
    return true;
}

static bool is_complete(const mddim_problem *problem)
{
    for (slong i = 0; i < problem->unknown_count; i++)
        if (problem->unknowns[i].method.c0.expr == NULL)
            return false;
    return lacks_only_c0(problem);
}

static mddim_status propose(candidate_list *list, survey *s, mddim_context *ctx)
{
    const mddim_problem *problem = s->problem;
    if (lacks_only_c0(problem)) {
        double *c0 = array_new(problem->unknown_count, sizeof *c0);
        for (slong i = 0; i < problem->unknown_count; i++)
            c0[i] = -1;
        candidate_list_add(list, s, string_copy(""), c0);
        return MDDIM_OK;
    }
    mddim_status status = survey_check(s, ctx);
    if (status != MDDIM_OK)
        return status;
    if (problem->variable_count == 2)
        propose_for_rectangle(list, s);
    else if (problem->variables[0].high == NULL)
        propose_for_half_line(list, s);
    else
        propose_for_interval(list, s);
    return MDDIM_OK;
}

mddim_status choose_method(char **lines, const mddim_problem *problem, slong order,
                           mddim_context *ctx)
{
    *lines = NULL;
    if (is_complete(problem)) {
        *lines = string_copy("");
        return MDDIM_OK;
    }
    mddim_problem *plain = NULL;
    mddim_status status = MDDIM_OK;
    if (problem->symbol_count > 0 && (status = problem_without_symbols(&plain, problem, ctx)))
        return status;
    survey s;
    candidate_list list = {0};
    survey_init(&s, plain != NULL ? plain : problem, problem);
    status = propose(&list, &s, ctx);
    if (status == MDDIM_OK)
        status = race(lines, &list, &s, order, ctx);
    candidate_list_clear(&list);
    survey_clear(&s);
    mddim_problem_free(plain);
    return status;
}

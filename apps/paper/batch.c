#include "paper/batch.h"

#include <string.h>

#include "study/parallel.h"

void batch_add(batch *b, const char *format, ...)
{
    b->variants = flint_realloc(b->variants, (b->count + 1) * sizeof *b->variants);
    va_list arguments;
    va_start(arguments, format);
    b->variants[b->count++] = (variant){.settings = format_string_v(format, arguments)};
    va_end(arguments);
}

static mddim_status tune_c0(variant *v, mddim_problem *problem, slong order, mddim_context *ctx)
{
    char *best = NULL;
    mddim_status status = mddim_tune(&best, problem, NULL, 0, order, ctx);
    if (status == MDDIM_OK) {
        const char *value = best + strlen("c0=");
        v->c0 = format_string("%.*s", (int)strcspn(value, "\n"), value);
    }
    flint_free(best);
    return status;
}

static void read_orders(variant *v, const batch *b, mddim_series *series, mddim_context *ctx)
{
    for (slong i = 0; i < b->order_count; i++) {
        outcome_read_values(&v->at_order[i], series, MDDIM_PARTIAL_SUM, ctx);
        if (!b->values_only)
            outcome_read_residual(&v->at_order[i], series, ctx);
    }
    if (!b->values_only)
        outcome_note(&v->at_order[b->order_count - 1],
                     mddim_series_judge(series, MDDIM_PARTIAL_SUM, ctx), ctx);
}

static void prove(outcome *found, const mddim_problem *problem, slong digits, mddim_context *ctx)
{
    mddim_certificate *certificate = NULL;
    if (outcome_note(found, mddim_certify(&certificate, problem, found->order, digits, ctx), ctx) &&
        !mddim_certificate_true(found->values, certificate, 0))
        arb_indeterminate(found->values);
    mddim_certificate_free(certificate);
}

static void sum_series(variant *v, const batch *b, mddim_problem *problem, mddim_context *ctx)
{
    outcome *last = &v->at_order[b->order_count - 1];
    mddim_series *series = NULL;
    mddim_status status =
        b->tuning_order > 0 ? tune_c0(v, problem, b->tuning_order, ctx) : MDDIM_OK;
    if (status == MDDIM_OK)
        status = mddim_series_new(&series, problem, last->order, last->digits, ctx);
    if (outcome_note(last, status, ctx))
        read_orders(v, b, series, ctx);
    mddim_series_free(series);
}

static void *solve_variant(slong index, mddim_context *ctx, void *data)
{
    const batch *b = data;
    variant *v = &b->variants[index];
    mddim_problem *problem = mddim_problem_copy(b->owner->run->problem);
    v->at_order = flint_calloc(b->order_count, sizeof *v->at_order);
    for (slong i = 0; i < b->order_count; i++)
        outcome_init(&v->at_order[i], problem, b->first_order + i * b->order_step,
                     FLINT_MAX(item_digits(b->owner, FIGURE_DIGITS), FIGURE_DIGITS) +
                         b->guard_digits);
    outcome *last = &v->at_order[b->order_count - 1];
    bool is_set = outcome_note(last, apply_settings(problem, v->settings, ctx), ctx);
    if (is_set && b->proof_digits > 0)
        prove(last, problem, b->proof_digits, ctx);
    else if (is_set)
        sum_series(v, b, problem, ctx);
    mddim_problem_free(problem);
    return v;
}

static void check_variant(void *result, void *data)
{
    const batch *b = data;
    const variant *v = result;
    const outcome *last = &v->at_order[b->order_count - 1];
    if (last->status != MDDIM_OK && exit_code_of(last->status) != EXIT_NOT_DELIVERED)
        job_fail(b->owner->run, exit_code_of(last->status), "%s%s%s: %s", b->owner->name,
                 *v->settings != '\0' ? ", with " : "", v->settings, last->reason);
}

bool batch_run(batch *b, item *it)
{
    b->owner = it;
    return run_in_order(it->run,
                        &(ordered_work){it->name, b->count, solve_variant, check_variant, b});
}

const outcome *batch_last(const batch *b, slong index)
{
    return &b->variants[index].at_order[b->order_count - 1];
}

void batch_clear(batch *b)
{
    for (slong i = 0; i < b->count; i++) {
        variant *v = &b->variants[i];
        for (slong j = 0; j < b->order_count && v->at_order != NULL; j++)
            outcome_clear(&v->at_order[j]);
        flint_free(v->at_order);
        flint_free(v->c0);
        flint_free(v->settings);
    }
    flint_free(b->variants);
}

#include "proof/check/taylor/field.h"

#include "base/memory.h"

static void hold_constant_rows(tape *t, const expr *const *slopes, slong n)
{
    for (slong i = 0; i < n; i++) {
        if (!expr_is_zero(slopes[i]))
            continue;
        tape_hold_input(t, i);
        for (slong j = 0; j < n; j++)
            tape_hold_input(t, n + n * i + j);
    }
}

static void add_variational_row(ode_field *field, const expr *slope, slong i)
{
    expr_pool *pool = field->tape.pool;
    slong n = field->dimension;
    const expr **gradient = (const expr **)array_new(n, sizeof *gradient);
    for (slong l = 0; l < n; l++)
        gradient[l] = expr_partial(pool, slope, tape_input(pool, l));
    for (slong j = 0; j < n; j++) {
        const expr *sum = expr_integer(pool, 0);
        for (slong l = 0; l < n; l++)
            sum = expr_add(pool, sum, expr_mul(pool, gradient[l], tape_input(pool, n + n * l + j)));
        field->slopes[n + n * i + j] = tape_add(&field->tape, sum);
    }
    flint_free((void *)gradient);
}

void field_init(ode_field *field, expr_pool *pool, const expr *const *slopes, slong dimension,
                const expr *const *guards, slong guard_count)
{
    slong width = dimension + dimension * dimension;
    field->dimension = dimension;
    field->slopes = array_new(width, sizeof(slong));
    tape_init(&field->tape, pool, width);
    hold_constant_rows(&field->tape, slopes, dimension);
    for (slong i = 0; i < dimension; i++)
        field->slopes[i] = tape_add(&field->tape, slopes[i]);
    field->state_ops = field->tape.count;
    for (slong i = 0; i < dimension; i++)
        add_variational_row(field, slopes[i], i);
    field->variational_ops = field->tape.count;
    for (slong i = 0; i < guard_count; i++)
        tape_add(&field->tape, guards[i]);
}

void field_clear(ode_field *field)
{
    tape_clear(&field->tape);
    flint_free(field->slopes);
}

void jet_init(ode_jet *jet, const ode_field *field, bool variational, slong prec)
{
    slong n = field->dimension;
    *jet = (ode_jet){.field = field, .variational = variational};
    jet->width = variational ? n + n * n : n;
    tape_run_init(&jet->run, &field->tape, prec);
}

void jet_clear(ode_jet *jet)
{
    tape_run_clear(&jet->run);
}

static void integrate_last_order(ode_jet *jet, slong prec)
{
    slong k = jet->length++;
    tape_run_reserve(&jet->run, jet->length);
    for (slong i = 0; i < jet->width; i++)
        arb_div_si(jet->run.series[i] + k, jet->run.series[jet->field->slopes[i]] + k - 1, k, prec);
}

bool jet_start(ode_jet *jet, const arb_t x, arb_srcptr values, slong prec)
{
    bool finite = true;
    for (slong i = 0; i < jet->width; i++) {
        arb_set(jet->run.series[i], values + i);
        finite = finite && arb_is_finite(values + i);
    }
    slong count = jet->variational ? jet->field->tape.count : jet->field->state_ops;
    bool analytic = tape_run_start(&jet->run, x, count, prec);
    jet->length = 1;
    integrate_last_order(jet, prec);
    return finite && analytic;
}

void jet_extend(ode_jet *jet, slong prec)
{
    tape_run_order(&jet->run, jet->length - 1, jet_slot_count(jet), prec);
    integrate_last_order(jet, prec);
}

/* Let entry (i, j) of the Jacobian grow like s^-o_ij. Scales d and growths rho make it regular if
 * o_ij + d_i - d_j <= rho_i. They exist if no cycle has a positive sum of o_ij - rho_i. So the rows
 * on the cycles of the largest mean take that mean as their growth, and so on down to 0. */
#include "proof/search/ends/ends.h"

enum {
    ABSENT = -(1 << 20),
    SMALLEST_ENTRY = 12, /* an order, times the root, beyond which no cancellation is sought */
    ROUNDS = 4           /* the nonlinear terms change their orders with the scales */
};

static mddim_status find_orders(slong *orders, const end_form *form, const end_field *field,
                                mddim_context *ctx)
{
    reduced_system r;
    mddim_status status = reduced_init(&r, field, form, ctx);
    for (slong i = 0; status == MDDIM_OK && i < form->width * form->width; i++) {
        const expr *entry = expr_partial(r.pool, r.rows.items[i / form->width],
                                         end_symbol(r.pool, SYMBOL_V, i % form->width));
        orders[i] = expr_is_zero(entry)
                        ? ABSENT
                        : form->rows[i / form->width].growth -
                              laurent_order(&r.list, entry, SMALLEST_ENTRY * form->root);
    }
    reduced_clear(&r);
    return status;
}

/* The largest sum of o_ij - rho_i along a path, where rows of growth 0 take `trial` as rho. False
 * if a cycle is positive. */
static bool longest_paths(slong *paths, const slong *orders, const end_form *form, slong trial)
{
    slong n = form->width;
    for (slong i = 0; i < n * n; i++) {
        slong growth = form->rows[i / n].growth;
        paths[i] = orders[i] == ABSENT ? ABSENT : orders[i] - (growth > 0 ? growth : trial);
    }
    for (slong k = 0; k < n; k++) {
        if (paths[k * n + k] > 0)
            return false;
        for (slong i = 0; i < n * n; i++) {
            slong first = paths[i / n * n + k];
            slong second = paths[k * n + i % n];
            if (first != ABSENT && second != ABSENT)
                paths[i] = FLINT_MAX(paths[i], first + second);
        }
    }
    return true;
}

static bool choose_growths(slong *paths, const slong *orders, end_form *form)
{
    slong n = form->width;
    slong largest = 0;
    for (slong i = 0; i < n * n; i++) {
        form->rows[i / n].growth = 0;
        largest = FLINT_MAX(largest, orders[i]);
    }
    for (slong trial = FLINT_MIN(largest, FORM_LARGEST_POWER); trial >= 0; trial--) {
        if (!longest_paths(paths, orders, form, trial))
            return false;
        for (slong i = 0; i < n; i++)
            if (form->rows[i].growth == 0 && paths[i * n + i] == 0)
                form->rows[i].growth = trial;
    }
    return true;
}

/* Returns whether any scale has changed. */
static bool lower_scales(end_form *form, const slong *paths)
{
    bool has_changed = false;
    for (slong i = 0; i < form->width; i++) {
        slong shift = 0;
        for (slong j = 0; j < form->width; j++)
            shift = FLINT_MAX(shift, paths[i * form->width + j]);
        form->rows[i].scale = FLINT_MAX(form->rows[i].scale - shift, -FORM_LARGEST_POWER);
        has_changed = has_changed || shift > 0;
    }
    return has_changed;
}

/* A term that falls faster than v would repeat a freedom that v has. */
static void drop_hidden_terms(end_form *form, const ode_system *system)
{
    slong kept = 0;
    for (slong i = 0; i < form->term_count; i++)
        if (form->terms[i].power <= form->rows[system->first_state[form->terms[i].unknown]].scale)
            form->terms[kept++] = form->terms[i];
    form->term_count = kept;
}

mddim_status orders_choose(end_form *form, const end_field *field, mddim_context *ctx)
{
    slong n = form->width;
    slong *orders = array_new(2 * n * n, sizeof *orders);
    slong *paths = orders + n * n;
    mddim_status status = MDDIM_OK;
    bool has_changed = true;
    for (slong round = 0; round < ROUNDS && has_changed && status == MDDIM_OK; round++) {
        status = find_orders(orders, form, field, ctx);
        if (status == MDDIM_OK && !choose_growths(paths, orders, form))
            status = end_fail(field, ctx, "the rates of the modes are not whole powers of a root");
        has_changed = status == MDDIM_OK && lower_scales(form, paths);
        if (!form->is_exponential)
            drop_hidden_terms(form, field->system);
    }
    flint_free(orders);
    return status;
}

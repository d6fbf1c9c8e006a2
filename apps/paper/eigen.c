/* Figures 1 and 2: how the mapping's alpha sets the speed of convergence. */
#include "paper/batch.h"

enum {
    LAST_ORDER = 50,
    TUNING_ORDER = 3,
    ALPHA_TENTHS = 80
};

static void tabulate_alphas(item *it, const batch *b)
{
    it->data = sheet_new((const char *[]){"alpha", "c0", "residual"}, 3);
    slong best = 0;
    for (slong i = 0; i < b->count; i++) {
        sheet_add(&it->data, "%g", (double)(i + 1) / 10);
        sheet_add(&it->data, "%s", b->variants[i].c0);
        sheet_add_ball(&it->data, batch_last(b, i)->residual, item_digits(it, BRIEF_DIGITS));
        if (arb_lt(batch_last(b, i)->residual, batch_last(b, best)->residual))
            best = i;
    }
    item_find(it, "The residual is least, %.1e, at alpha = %s; the paper has about 2.2.",
              roughly(batch_last(b, best)->residual), sheet_row(&it->data, best)[0]);
}

void make_fig1(item *it)
{
    batch b = {.first_order = LAST_ORDER, .order_count = 1, .tuning_order = TUNING_ORDER};
    for (int tenths = 1; tenths <= ALPHA_TENTHS; tenths++)
        batch_add(&b, "alpha=%d/10", tenths);
    if (item_load(it, "eigen") && batch_run(&b, it)) {
        tabulate_alphas(it, &b);
        panel p = {.data = &it->data,
                   .x_label = "α",
                   .y_label = "squared residual at order 50",
                   .logarithmic = true,
                   .curves = &(curve){.column = 2},
                   .curve_count = 1};
        item_draw(it, ".svg", &p, 1);
    }
    batch_clear(&b);
}

static const struct {
    const char *alpha;
    const char *c0;
    const char *label;
    stroke stroke;
} mappings[] = {
    {"1", "-1/2", "α = 1, c₀ = −1/2", STROKE_SOLID},
    {"2.5", "-2/3", "α = 2.5, c₀ = −2/3", STROKE_DASHED},
    {"4", "-11/13", "α = 4, c₀ = −11/13", STROKE_DASH_DOTTED},
};

static void tabulate_orders(item *it, const batch *b)
{
    it->data.columns = 1 + b->count;
    sheet_add(&it->data, "order");
    for (slong i = 0; i < b->count; i++)
        sheet_add(&it->data, "residual_alpha_%s", mappings[i].alpha);
    for (slong k = 0; k < b->order_count; k++) {
        sheet_add(&it->data, "%ld", b->variants[0].at_order[k].order);
        for (slong i = 0; i < b->count; i++)
            sheet_add_ball(&it->data, b->variants[i].at_order[k].residual,
                           item_digits(it, BRIEF_DIGITS));
    }
    arb_srcptr classical = batch_last(b, 0)->residual;
    for (slong i = 1; i < b->count; i++)
        item_find(it, "At order %d, alpha = %s is %s the classical alpha = 1: %.1e against %.1e.",
                  LAST_ORDER, mappings[i].alpha,
                  arb_lt(batch_last(b, i)->residual, classical) ? "ahead of" : "NOT ahead of",
                  roughly(batch_last(b, i)->residual), roughly(classical));
}

void make_fig2(item *it)
{
    batch b = {.first_order = 1, .order_step = 1, .order_count = LAST_ORDER};
    curve curves[COUNT_OF(mappings)];
    for (slong i = 0; i < COUNT_OF(mappings); i++) {
        batch_add(&b, "alpha=%s; c0=%s", mappings[i].alpha, mappings[i].c0);
        curves[i] = (curve){mappings[i].label, 1 + i, .stroke = mappings[i].stroke, .colour = i};
    }
    if (item_load(it, "eigen") && batch_run(&b, it)) {
        tabulate_orders(it, &b);
        panel p = {.data = &it->data,
                   .x_label = "order",
                   .y_label = "squared residual",
                   .logarithmic = true,
                   .curves = curves,
                   .curve_count = b.count};
        item_draw(it, ".svg", &p, 1);
    }
    batch_clear(&b);
}

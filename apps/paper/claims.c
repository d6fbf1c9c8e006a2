/* What the paper's text says of mappings that its tables and figures do not show. */
#include <math.h>

#include "paper/batch.h"

enum {
    TUNING_ORDER = 3,
    GUARD_DIGITS = 30 /* an error is the difference of two values that agree to many digits */
};

/* A sample of an interval: close to both ends, and evenly between. */
static const char *const alphas[] = {"0.01", "0.5", "1", "2", "3", "4", "5", "6", "7", "7.99"};
static const char *const betas[] = {"0.01", "0.5", "1", "2", "3", "3.99"};
static const char *const heights[] = {"1", "2", "3", "4", "6", "8", "10", "12"};

/* A series counts as converging if it is judged to, and its residual has fallen since half the
 * order. That is evidence at one order, not a theorem. */
static bool converges(const variant *v)
{
    const outcome *last = &v->at_order[1];
    return last->status == MDDIM_OK && arb_lt(last->residual, v->at_order[0].residual);
}

/* `reference` is what the value should be. Returns the distance from it. */
static double add_row(item *it, const char *claim, const variant *v, const arb_t reference)
{
    const outcome *last = &v->at_order[1];
    arb_t difference;
    arb_init(difference);
    arb_sub(difference, last->values, reference, 4 * last->digits);
    sheet_add(&it->data, "%s", claim);
    if (v->c0 != NULL)
        sheet_add(&it->data, "%s; c0=%s", v->settings, v->c0);
    else
        sheet_add(&it->data, "%s", v->settings);
    sheet_add(&it->data, "%ld", last->order);
    sheet_add_ball(&it->data, last->values, item_digits(it, FIGURE_DIGITS));
    sheet_add_ball(&it->data, difference, item_digits(it, BRIEF_DIGITS));
    sheet_add_ball(&it->data, last->residual, item_digits(it, BRIEF_DIGITS));
    sheet_add(&it->data, "%s", converges(v) ? "yes" : "NO");
    double distance = fabs(roughly(difference));
    arb_clear(difference);
    return distance;
}

static void judge_convergence(item *it, const char *claim, const char *statement, const batch *b,
                              const arb_t truth)
{
    slong converging = 0;
    double worst = 0;
    for (slong i = 0; i < b->count; i++) {
        double error = add_row(it, claim, &b->variants[i], truth);
        converging += converges(&b->variants[i]);
        worst = converges(&b->variants[i]) ? fmax(worst, error) : worst;
    }
    item_find(it, "%s: %s.", converging == b->count ? "Holds" : "DOES NOT HOLD", statement);
    item_find(it, "  %ld of %ld cases converge, to within %.1e of the proved value at order %ld.",
              converging, b->count, worst, batch_last(b, 0)->order);
    for (slong i = 0; i < b->count; i++)
        if (!converges(&b->variants[i]))
            item_find(it, "  It fails with %s.", b->variants[i].settings);
}

/* Takes over the batch. */
static bool check_convergence(item *it, const char *problem, const char *statement, batch *b)
{
    arb_t truth;
    arb_init(truth);
    bool checked = item_load(it, problem) && batch_run(b, it) &&
                   item_true_value(truth, it, batch_last(b, 0)->digits);
    if (checked)
        judge_convergence(it, problem, statement, b, truth);
    arb_clear(truth);
    batch_clear(b);
    return checked;
}

/* Looks at each variant at `order`, and at half of it. */
static batch batch_up_to(slong order, slong tuning_order)
{
    return (batch){.first_order = order / 2,
                   .order_step = order - order / 2,
                   .order_count = 2,
                   .tuning_order = tuning_order,
                   .guard_digits = GUARD_DIGITS};
}

static bool check_alpha(item *it)
{
    batch b = batch_up_to(50, TUNING_ORDER);
    for (slong i = 0; i < COUNT_OF(alphas); i++)
        batch_add(&b, "alpha=%s", alphas[i]);
    return check_convergence(it, "eigen", "the series converges for alpha in (0, 8)", &b);
}

/* The mapping is symmetric in beta and gamma. */
static bool check_beta_and_gamma(item *it)
{
    batch b = batch_up_to(50, TUNING_ORDER);
    for (slong i = 0; i < COUNT_OF(betas); i++)
        for (slong j = i; j < COUNT_OF(betas); j++)
            batch_add(&b, "beta=%s; gamma=%s", betas[i], betas[j]);
    return check_convergence(it, "eigen-root", "the series converges for beta and gamma in (0, 4)",
                             &b);
}

static bool check_blasius(item *it)
{
    batch b = batch_up_to(100, 0);
    batch_add(&b, "A0=0; A1=0; A2=pi/3; c0=-3/2");
    batch_add(&b, "A0=1/10; A1=pi/12; A2=pi/3; c0=-3/2");
    return check_convergence(it, "blasius", "two other mappings solve Blasius' equation", &b);
}

/* Variants come in pairs: the figures' mapping, then the classical one, at one height. */
static void judge_gelfand(item *it, const batch *b)
{
    slong agreeing = 0; /* heights, from the lowest up */
    const char *first_diverging = NULL;
    double gap = 0;
    for (slong i = 0; i < COUNT_OF(heights); i++) {
        arb_srcptr figures = batch_last(b, 2 * i)->values;
        gap = add_row(it, "gelfand", &b->variants[2 * i + 1], figures) / fabs(roughly(figures));
        agreeing += agreeing == i && gap <= 0.01;
        if (first_diverging == NULL && !converges(&b->variants[2 * i + 1]))
            first_diverging = heights[i];
    }
    bool holds = agreeing == COUNT_OF(heights);
    item_find(it, "%s: for Gelfand's equation, B1 = 3 and B0 = 2 give the same curve as in fig4.",
              holds          ? "Holds"
              : agreeing > 0 ? "HOLDS ONLY IN PART"
                             : "DOES NOT HOLD");
    item_find(it, "  At order %ld they agree to 1%% up to A = %s, and differ by %.0f%% at A = %s.",
              batch_last(b, 0)->order, agreeing > 0 ? heights[agreeing - 1] : "0", 100 * gap,
              heights[COUNT_OF(heights) - 1]);
    if (first_diverging != NULL)
        item_find(it, "  With B1 = 3 and B0 = 2 the residual does not fall at A = %s.",
                  first_diverging);
}

static bool check_gelfand(item *it)
{
    batch b = batch_up_to(25, 0);
    b.guard_digits = 0;
    for (slong i = 0; i < COUNT_OF(heights); i++) {
        batch_add(&b, "A=%s", heights[i]);
        batch_add(&b, "A=%s; B1=3; B0=2; c0=1; c1=-1", heights[i]);
    }
    bool checked = item_load(it, "gelfand") && batch_run(&b, it);
    if (checked)
        judge_gelfand(it, &b);
    batch_clear(&b);
    return checked;
}

void make_claims(item *it)
{
    static const char *const names[] = {"problem",    "settings", "order",    "value",
                                        "difference", "residual", "converges"};
    it->data = sheet_new(names, COUNT_OF(names));
    if (check_alpha(it) && check_beta_and_gamma(it) && check_blasius(it))
        check_gelfand(it);
}

/* Figures 4 to 7: the Gelfand eigenvalue against the central value A, for seven boundary data. */
#include <math.h>

#include "paper/batch.h"

enum {
    ORDER_GAP = 5, /* between the line and the symbols */
    MOST_DATA = 2,
    PROOF_DIGITS = 5 /* enough to measure errors of a few parts in 10000 */
};

/* The columns of the first figure. */
enum {
    LOWER_ORDER = 1,
    HIGHER_ORDER,
    PROVED,
    PROVED_RADIUS,
    PARTING,
    TRUE_ERROR
};

static const double SYMBOL_SPACING = 0.5;
static const double AGREEMENT = 0.01;

typedef struct {
    const char *g;
    const char *label;
    const char *c0; /* and c1 is its negative */
} boundary_data;

typedef struct {
    slong line_order;
    slong count;
    boundary_data data[MOST_DATA];
    bool has_proofs;
} gelfand_figure;

/* Close together where the curves turn. */
static const double heights[] = {0,     0.125, 0.25,  0.375, 0.5,  0.625, 0.75, 0.875, 1,
                                 1.125, 1.25,  1.375, 1.5,   1.75, 2,     2.25, 2.5,   2.75,
                                 3,     3.5,   4,     4.5,   5,    5.5,   6,    6.5,   7,
                                 7.5,   8,     9,     10,    11,   12};

/* Proofs grow slow as the solution sharpens, so they thin out. */
static bool gets_proof(double height)
{
    return height > 0 && fmod(height, height < 4 ? 1 : 2) == 0;
}

/* |value / reference - 1| */
static void relative_gap(arb_t gap, const arb_t value, const arb_t reference)
{
    arb_div(gap, value, reference, PAPER_PREC);
    arb_sub_ui(gap, gap, 1, PAPER_PREC);
    arb_abs(gap, gap);
}

static double parting(const variant *v)
{
    return fabs(roughly(v->at_order[0].values) / roughly(v->at_order[1].values) - 1);
}

static const char *numeral(const gelfand_figure *shown, slong datum)
{
    static const char *const numerals[MOST_DATA] = {"1", "2"};
    return shown->count == 1 ? "" : numerals[datum];
}

static void add_names(table *sheet, const gelfand_figure *shown)
{
    static const char *const proof_names[] = {"true_lambda", "true_lambda_rad",
                                              "relative_gap_of_orders", "relative_error"};
    sheet->columns = 1;
    sheet_add(sheet, "A");
    for (slong i = 0; i < 2 * shown->count; i++)
        sheet_add(sheet, "lambda%s_order_%ld", numeral(shown, i / 2),
                  shown->line_order + i % 2 * ORDER_GAP);
    for (slong i = 0; i < COUNT_OF(proof_names) && shown->has_proofs; i++)
        sheet_add(sheet, "%s", proof_names[i]);
    sheet->columns = sheet->count;
}

/* `proof` is NULL at a height that has none. */
static void add_proof(table *sheet, const variant *v, const outcome *proof)
{
    arb_t truth, gap;
    arb_init(truth);
    arb_init(gap);
    arb_indeterminate(truth);
    if (proof != NULL)
        arb_set(truth, proof->values);
    sheet_add_enclosure(sheet, truth, PROOF_DIGITS);
    relative_gap(gap, v->at_order[0].values, v->at_order[1].values);
    sheet_add_ball(sheet, gap, BRIEF_DIGITS);
    relative_gap(gap, v->at_order[1].values, truth);
    sheet_add_ball(sheet, gap, BRIEF_DIGITS);
    arb_clear(gap);
    arb_clear(truth);
}

static void tabulate(item *it, const gelfand_figure *shown, const batch *sums, const batch *proofs)
{
    add_names(&it->data, shown);
    for (slong row = 0, proved = 0; row < COUNT_OF(heights); row++) {
        const variant *first = &sums->variants[row * shown->count];
        sheet_add(&it->data, "%g", heights[row]);
        for (slong i = 0; i < 2 * shown->count; i++)
            sheet_add_ball(&it->data, first[i / 2].at_order[i % 2].values,
                           item_digits(it, FIGURE_DIGITS));
        if (shown->has_proofs)
            add_proof(&it->data, first,
                      gets_proof(heights[row]) ? batch_last(proofs, proved++) : NULL);
    }
}

static void state_parting(item *it, const gelfand_figure *shown, const batch *sums, slong datum)
{
    slong last = COUNT_OF(heights) - 1;
    slong row = last;
    while (row > 0 && parting(&sums->variants[row * shown->count + datum]) > AGREEMENT)
        row--;
    item_find(it,
              "With g%s = %s, the two orders last agree to 1%% at A = %g, and differ by %.0f%% "
              "at A = %g.",
              numeral(shown, datum), shown->data[datum].g, heights[row],
              100 * parting(&sums->variants[last * shown->count + datum]), heights[last]);
}

static void state_error(item *it)
{
    for (slong row = sheet_rows(&it->data) - 1; row >= 0; row--) {
        char *const *cells = sheet_row(&it->data, row);
        if (*cells[PROVED] != '\0') {
            item_find(it, "Proved: at A = %s, lambda = %s +/- %s. The higher order gives %s.",
                      cells[0], cells[PROVED], cells[PROVED_RADIUS], cells[HIGHER_ORDER]);
            return;
        }
    }
}

/* The linear scale hides how far apart the curves are at large A. */
static void draw_logarithmic(item *it, panel values)
{
    const curve gaps[] = {
        {.label = "order 20 against order 25", .column = PARTING},
        {.label = "order 25 against proved",
         .column = TRUE_ERROR,
         .stroke = STROKE_DOTS,
         .colour = BLACK},
    };
    values.logarithmic = true;
    panel panels[] = {values, values};
    panels[1].y_label = "relative difference in λ";
    panels[1].curves = gaps;
    panels[1].curve_count = COUNT_OF(gaps);
    item_draw(it, "-log.svg", panels, COUNT_OF(panels));
}

static void draw(item *it, const gelfand_figure *shown)
{
    table labels = {.columns = 1};
    curve curves[2 * MOST_DATA + 1];
    slong count = 0;
    for (slong i = 0; i < shown->count; i++) {
        sheet_add(&labels, "%sorder %ld", shown->data[i].label, shown->line_order);
        sheet_add(&labels, "order %ld", shown->line_order + ORDER_GAP);
        curves[count++] = (curve){labels.cells[2 * i], LOWER_ORDER + 2 * i,
                                  .stroke = i == 0 ? STROKE_SOLID : STROKE_DASHED, .colour = i};
        curves[count++] =
            (curve){labels.cells[2 * i + 1], HIGHER_ORDER + 2 * i, .stroke = STROKE_SYMBOLS,
                    .colour = shown->count == 1 ? 1 : i, .spacing = SYMBOL_SPACING};
    }
    if (shown->has_proofs)
        curves[count++] = (curve){"proved", PROVED, .stroke = STROKE_DOTS, .colour = BLACK};
    panel values = {.data = &it->data,
                    .x_label = "A = u(0, 0)",
                    .y_label = "λ",
                    .curves = curves,
                    .curve_count = count};
    item_draw(it, ".svg", &values, 1);
    if (shown->has_proofs)
        draw_logarithmic(it, values);
    table_clear(&labels);
}

static void make_figure(item *it, const gelfand_figure *shown)
{
    batch sums = {.first_order = shown->line_order,
                  .order_step = ORDER_GAP,
                  .order_count = 2,
                  .values_only = true};
    batch proofs = {.order_count = 1, .proof_digits = PROOF_DIGITS};
    for (slong row = 0; row < COUNT_OF(heights); row++) {
        for (const boundary_data *d = shown->data; d < shown->data + shown->count; d++)
            batch_add(&sums, "A=%g; g=%s; c0=%s; c1=-%s", heights[row], d->g, d->c0, d->c0);
        if (shown->has_proofs && gets_proof(heights[row]))
            batch_add(&proofs, "A=%g; g=%s", heights[row], shown->data[0].g);
    }
    if (item_load(it, "gelfand") && batch_run(&sums, it) && batch_run(&proofs, it)) {
        tabulate(it, shown, &sums, &proofs);
        for (slong i = 0; i < shown->count; i++)
            state_parting(it, shown, &sums, i);
        if (shown->has_proofs)
            state_error(it);
        draw(it, shown);
    }
    batch_clear(&proofs);
    batch_clear(&sums);
}

void make_fig4(item *it)
{
    static const gelfand_figure shown = {20, 1, {{"0", "", "3/4"}}, true};
    make_figure(it, &shown);
}

void make_fig5(item *it)
{
    static const gelfand_figure shown = {
        20,
        2,
        {{"(1 + x^2)*(1 + y^2)/10", "g = (1 + x²)(1 + y²)/10, ", "1/2"},
         {"-(1 + x^2)*(1 + y^2)/10", "g = −(1 + x²)(1 + y²)/10, ", "1/2"}},
        false};
    make_figure(it, &shown);
}

void make_fig6(item *it)
{
    static const gelfand_figure shown = {
        20,
        2,
        {{"(x^2 - x^2*y^2 + y^2)/2", "g = (x² − x²y² + y²)/2, ", "1/2"},
         {"-(x^2 - x^2*y^2 + y^2)/2", "g = −(x² − x²y² + y²)/2, ", "1/2"}},
        false};
    make_figure(it, &shown);
}

/* For the second data the text has c0 = 3/4 and the caption 1, which makes lambda negative at
 * A = 12. */
void make_fig7(item *it)
{
    static const gelfand_figure shown = {
        15,
        2,
        {{"taylor(cos(x) + cos(y), 6)", "g = cos x + cos y, ", "1"},
         {"taylor(cos(sin(x)) - exp(y^2), 10)", "g = cos(sin x) − exp(y²), ", "3/4"}},
        false};
    make_figure(it, &shown);
}

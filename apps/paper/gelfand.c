/* Figures 4 to 7: the Gelfand eigenvalue against the central value A, for seven boundary data. */
#include <math.h>

#include "paper/batch.h"

enum {
    ORDER_GAP = 5, /* between the line and the symbols */
    MOST_DATA = 2
};

typedef struct {
    const char *g;
    const char *label;
} boundary_data;

typedef struct {
    const char *c0; /* and c1 is its negative */
    slong line_order;
    slong count;
    boundary_data data[MOST_DATA];
} gelfand_figure;

/* Close together where the curves turn. The whole numbers, which get the symbols, are among them.
 */
static const double heights[] = {0,     0.125, 0.25,  0.375, 0.5,  0.625, 0.75, 0.875, 1,
                                 1.125, 1.25,  1.375, 1.5,   1.75, 2,     2.25, 2.5,   2.75,
                                 3,     3.25,  3.5,   4,     4.5,  5,     5.5,  6,     6.5,
                                 7,     8,     9,     10,    11,   12};

static void tabulate(item *it, const gelfand_figure *shown, const batch *b)
{
    it->data.columns = 1 + 2 * shown->count;
    sheet_add(&it->data, "A");
    for (slong i = 0; i < 2 * shown->count; i++)
        sheet_add(&it->data, "lambda%s_order_%ld",
                  shown->count == 1 ? ""
                  : i < 2           ? "_g1"
                                    : "_g2",
                  shown->line_order + i % 2 * ORDER_GAP);
    for (slong row = 0; row < COUNT_OF(heights); row++) {
        sheet_add(&it->data, "%g", heights[row]);
        for (slong i = 0; i < 2 * shown->count; i++)
            sheet_add_ball(&it->data,
                           b->variants[row * shown->count + i / 2].at_order[i % 2].values,
                           item_digits(it, FIGURE_DIGITS));
    }
}

/* How far apart the two orders are, relative to the higher. */
static double parting(const variant *v)
{
    double higher = roughly(v->at_order[1].values);
    return fabs((roughly(v->at_order[0].values) - higher) / higher);
}

static void state_parting(item *it, const gelfand_figure *shown, const batch *b, slong datum)
{
    slong last = COUNT_OF(heights) - 1;
    slong row = last;
    while (row > 0 && parting(&b->variants[row * shown->count + datum]) > 0.01)
        row--;
    item_find(it, "With g%s = %s, the two orders differ by %.2g%% at A = %g%s%g.",
              shown->count == 1 ? ""
              : datum == 0      ? "1"
                                : "2",
              shown->data[datum].g, 100 * parting(&b->variants[last * shown->count + datum]),
              heights[last], "; they last agree to 1% at A = ", heights[row]);
}

static void draw(item *it, const gelfand_figure *shown, bool logarithmic)
{
    table labels = {.columns = 1};
    curve curves[2 * MOST_DATA];
    for (slong i = 0; i < 2 * shown->count; i++) {
        slong datum = i / 2;
        slong order = shown->line_order + i % 2 * ORDER_GAP;
        if (i % 2 == 0)
            sheet_add(&labels, "%s, order %ld", shown->data[datum].label, order);
        else
            sheet_add(&labels, "order %ld", order);
        stroke line = datum == 0 ? STROKE_SOLID : STROKE_DASHED;
        curves[i] = (curve){labels.cells[i], 1 + i, .stroke = i % 2 ? STROKE_SYMBOLS : line,
                            .colour = shown->count == 1 ? i : datum};
    }
    panel p = {.data = &it->data,
               .x_label = "A = u(0, 0)",
               .y_label = "λ",
               .logarithmic = logarithmic,
               .key = logarithmic ? KEY_BOTTOM_LEFT : KEY_TOP_RIGHT,
               .curves = curves,
               .curve_count = 2 * shown->count};
    item_draw(it, logarithmic ? "-log.svg" : ".svg", &p, 1);
    table_clear(&labels);
}

static bool make_figure(item *it, const gelfand_figure *shown)
{
    batch b = {.first_order = shown->line_order,
               .order_step = ORDER_GAP,
               .order_count = 2,
               .values_only = true};
    for (slong row = 0; row < COUNT_OF(heights); row++)
        for (slong i = 0; i < shown->count; i++)
            batch_add(&b, "A=%g; g=%s; c0=%s; c1=-%s", heights[row], shown->data[i].g, shown->c0,
                      shown->c0);
    bool made = item_load(it, "gelfand") && batch_run(&b, it);
    if (made) {
        tabulate(it, shown, &b);
        for (slong i = 0; i < shown->count; i++)
            state_parting(it, shown, &b, i);
        draw(it, shown, false);
    }
    batch_clear(&b);
    return made;
}

void make_fig4(item *it)
{
    const gelfand_figure shown = {"3/4", 20, 1, {{"0", "g = 0"}}};
    if (make_figure(it, &shown))
        draw(it, &shown, true);
}

void make_fig5(item *it)
{
    make_figure(it, &(gelfand_figure){"1/2",
                                      20,
                                      2,
                                      {{"(1 + x^2)*(1 + y^2)/10", "g = (1 + x²)(1 + y²)/10"},
                                       {"-(1 + x^2)*(1 + y^2)/10", "g = −(1 + x²)(1 + y²)/10"}}});
}

void make_fig6(item *it)
{
    make_figure(it, &(gelfand_figure){"1/2",
                                      20,
                                      2,
                                      {{"(x^2 - x^2*y^2 + y^2)/2", "g = (x² − x²y² + y²)/2"},
                                       {"-(x^2 - x^2*y^2 + y^2)/2", "g = −(x² − x²y² + y²)/2"}}});
}

void make_fig7(item *it)
{
    make_figure(it, &(gelfand_figure){
                        "1",
                        15,
                        2,
                        {{"taylor(cos(x) + cos(y), 6)", "g = cos x + cos y"},
                         {"taylor(cos(sin(x)) - exp(y^2), 10)", "g = cos(sin x) − exp(y²)"}}});
}

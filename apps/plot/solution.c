#include "plot/solution.h"

#include <math.h>

#include "plot/figure.h"
#include "plot/points.h"
#include "study/sheet.h"

enum {
    LINE_POINTS = 201,
    GRID_POINTS = 61,
    MOST_ORDERS = 25, /* at which the residual is drawn */
    DATA_DIGITS = 12,
    PREC = 128
};

/* The values of the partial sums, in columns after those of the variables. */
typedef struct {
    job *run;
    mddim_series *series;
    slong variables;
    slong unknowns;
    slong derivatives; /* 2 on a half-line, where the slope is often the profile of interest */
    span ranges[2];
    table values;
    bool failed;
} samples;

static void evaluate(arb_t value, samples *s, slong unknown, slong derivative, const char *point)
{
    mddim_number *number = NULL;
    s->failed |= !job_ok(
        s->run, mddim_series_evaluate(&number, s->series, unknown, derivative, point, s->run->ctx));
    if (number == NULL || !mddim_number_get_arb(value, number))
        arb_indeterminate(value);
    mddim_number_free(number);
}

/* The distance past which the slope has all but stopped changing, to within a factor sqrt(2). */
static double layer_width(samples *s, slong unknown)
{
    double peak = 0;
    double width = 1;
    arb_t curvature;
    arb_init(curvature);
    for (int k = -30; k <= 30 && !s->failed; k++) {
        double distance = pow(2, k / 2.0);
        char *point = format_string("%.17g", s->ranges[0].low + distance);
        evaluate(curvature, s, unknown, 2, point);
        flint_free(point);
        double change = distance * fabs(arf_get_d(arb_midref(curvature), ARF_RND_NEAR));
        peak = fmax(peak, change);
        if (change < peak / 50) {
            width = distance;
            break;
        }
    }
    arb_clear(curvature);
    return width;
}

static double half_line_end(samples *s)
{
    double width = 0;
    for (slong i = 0; i < s->unknowns; i++)
        width = fmax(width, layer_width(s, i));
    double unit = pow(10, floor(log10(width)));
    return s->ranges[0].low + unit * ceil(width / unit);
}

/* An end of the domain, moved inwards if its decimal would fall outside. */
static double inner_end(const arb_t end, int inwards)
{
    double value = arf_get_d(arb_midref(end), ARF_RND_NEAR);
    char *decimal = format_string("%.15g", value);
    arb_t printed;
    arb_init(printed);
    arb_set_str(printed, decimal, PREC);
    bool outside = inwards > 0 ? arb_lt(printed, end) : arb_gt(printed, end);
    arb_clear(printed);
    flint_free(decimal);
    return outside ? value + inwards * 1e-14 * fabs(value) : value;
}

static bool find_ranges(samples *s)
{
    arb_t low;
    arb_t high;
    arb_init(low);
    arb_init(high);
    for (slong i = 0; i < s->variables && !s->failed; i++) {
        s->failed =
            !job_ok(s->run, mddim_problem_domain(low, high, s->run->problem, i, PREC, s->run->ctx));
        s->ranges[i].low = inner_end(low, 1);
        s->ranges[i].high = arb_is_finite(high) ? inner_end(high, -1) : half_line_end(s);
        s->derivatives = arb_is_finite(high) ? 1 : 2;
    }
    arb_clear(low);
    arb_clear(high);
    return !s->failed;
}

static double grid_point(span range, slong i, slong count)
{
    double fraction = (double)i / (double)(count - 1);
    return range.low * (1 - fraction) + range.high * fraction;
}

static void add_names(samples *s)
{
    const mddim_problem *problem = s->run->problem;
    s->values.columns = s->variables + s->unknowns * s->derivatives;
    for (slong i = 0; i < s->variables; i++)
        sheet_add(&s->values, "%s", mddim_problem_name(problem, MDDIM_VARIABLES, i));
    for (slong i = 0; i < s->unknowns * s->derivatives; i++)
        sheet_add(&s->values, "%s%s",
                  mddim_problem_name(problem, MDDIM_UNKNOWNS, i / s->derivatives),
                  i % s->derivatives == 1 ? "'" : "");
}

static void add_row(samples *s, slong row)
{
    char *point;
    if (s->variables == 1) {
        sheet_add(&s->values, "%.15g", grid_point(s->ranges[0], row, LINE_POINTS));
        point = format_string("%s", s->values.cells[s->values.count - 1]);
    } else {
        sheet_add(&s->values, "%.15g", grid_point(s->ranges[0], row / GRID_POINTS, GRID_POINTS));
        sheet_add(&s->values, "%.15g", grid_point(s->ranges[1], row % GRID_POINTS, GRID_POINTS));
        char *const *end = s->values.cells + s->values.count;
        point = format_string("%s, %s", end[-2], end[-1]);
    }
    arb_t value;
    arb_init(value);
    for (slong i = 0; i < s->unknowns * s->derivatives; i++) {
        evaluate(value, s, i / s->derivatives, i % s->derivatives, point);
        sheet_add_ball(&s->values, value, DATA_DIGITS);
    }
    arb_clear(value);
    flint_free(point);
}

static bool sample_solution(samples *s)
{
    if (!find_ranges(s))
        return false;
    add_names(s);
    slong rows = s->variables == 1 ? LINE_POINTS : GRID_POINTS * GRID_POINTS;
    for (slong row = 0; row < rows && !s->failed; row++) {
        add_row(s, row);
        progress_show("plot", row, rows, &s->run->progress);
    }
    return !s->failed;
}

/* An order whose residual cannot be had is left out. */
static void sample_residuals(table *residuals, job *run, mddim_series *series)
{
    slong last = mddim_series_order(series);
    slong step = FLINT_MAX(1, (last + MOST_ORDERS - 1) / MOST_ORDERS);
    arb_t residual;
    arb_init(residual);
    for (slong order = last == 0 ? 0 : (last - 1) % step + 1; order <= last; order += step) {
        if (mddim_series_residual(residual, NULL, series, MDDIM_EQUATIONS, order, run->ctx) !=
            MDDIM_OK)
            break;
        sheet_add(residuals, "%ld", (long)order);
        sheet_add_ball(residuals, residual, DATA_DIGITS);
    }
    arb_clear(residual);
}

/* A heat map for each unknown. Returns how many panels. */
static slong lay_out_maps(panel *panels, curve *curves, const samples *s)
{
    char *const *names = s->values.cells;
    for (slong i = 0; i < s->unknowns; i++) {
        curves[i] = (curve){.label = names[2 + i], .column = 2 + i};
        panels[i] = (panel){.data = &s->values,
                            .x_label = names[0],
                            .y_label = names[1],
                            .curves = &curves[i],
                            .curve_count = 1,
                            .heat_height = GRID_POINTS,
                            .y_column = 1};
    }
    return s->unknowns;
}

/* A panel for the unknowns, and one for their slopes if those were sampled. */
static slong lay_out_curves(panel *panels, curve *curves, const samples *s)
{
    static const stroke strokes[] = {STROKE_SOLID, STROKE_DASHED, STROKE_DASH_DOTTED};
    char *const *names = s->values.cells;
    for (slong d = 0; d < s->derivatives; d++) {
        curve *own = curves + d * s->unknowns;
        for (slong i = 0; i < s->unknowns; i++) {
            slong column = 1 + i * s->derivatives + d;
            own[i] = (curve){.label = s->unknowns > 1 ? names[column] : NULL,
                             .column = column,
                             .stroke = strokes[i % COUNT_OF(strokes)],
                             .colour = i};
        }
        panels[d] = (panel){.data = &s->values,
                            .x_label = names[0],
                            .y_label = s->unknowns == 1 ? names[1 + d] : NULL,
                            .curves = own,
                            .curve_count = s->unknowns};
    }
    return s->derivatives;
}

static bool draw(const samples *s, const table *residuals)
{
    slong most = s->unknowns * s->derivatives + 1;
    panel *panels = flint_calloc(most, sizeof *panels);
    curve *curves = flint_calloc(most, sizeof *curves);
    slong count = (s->variables == 2 ? lay_out_maps : lay_out_curves)(panels, curves, s);
    curves[most - 1] = (curve){.column = 1, .stroke = STROKE_JOINED_SYMBOLS};
    panels[count] = (panel){.data = residuals,
                            .x_label = "order",
                            .y_label = "squared residual",
                            .logarithmic = true,
                            .curves = &curves[most - 1],
                            .curve_count = 1};
    figure picture = {mddim_problem_title(s->run->problem), panels, count + 1};
    bool drawn = figure_draw(s->run, s->run->options.plot, &picture);
    flint_free(curves);
    flint_free(panels);
    return drawn;
}

bool plot_solution_check(job *run)
{
    if (run->options.plot == NULL)
        return true;
    if (run->options.symbol.count > 0)
        return job_fail(run, EXIT_BAD_INPUT, "--plot needs numbers, so it cannot go with --symbol");
    return figure_check(run, run->options.plot);
}

bool plot_solution(job *run, mddim_series *series)
{
    const char *path = run->options.plot;
    if (path == NULL)
        return true;
    samples s = {.run = run,
                 .series = series,
                 .variables = mddim_problem_count(run->problem, MDDIM_VARIABLES),
                 .unknowns = mddim_problem_count(run->problem, MDDIM_UNKNOWNS),
                 .derivatives = 1};
    table residuals = sheet_new((const char *[]){"order", "residual"}, 2);
    sample_residuals(&residuals, run, series);
    bool drawn = sample_solution(&s) && figure_save_data(run, path, "-solution", &s.values) &&
                 figure_save_data(run, path, "-residual", &residuals) && draw(&s, &residuals);
    progress_clear(&run->progress);
    table_clear(&residuals);
    table_clear(&s.values);
    return drawn;
}

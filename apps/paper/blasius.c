/* Figure 3: Blasius' velocity profile from the series, beside the validated solution. */

#include "numbers.h"
#include "paper/item.h"

enum {
    ORDER = 30,
    POINTS_PER_UNIT = 20,
    LAST_ETA = 10,
    GUARD_DIGITS = 10
};

enum {
    ETA,
    SERIES,
    TRUTH,
    DISTANCE,
    COLUMN_COUNT
};

static bool add_row(item *it, mddim_series *series, const mddim_certificate *certificate,
                    slong index, slong digits)
{
    slong prec = 4 * (digits + GUARD_DIGITS);
    char *point = format_string("%g", (double)index / POINTS_PER_UNIT);
    mddim_number *slope = NULL;
    bool done = job_ok(it->run, mddim_series_evaluate(&slope, series, 0, 1, point, it->run->ctx));
    table_add(&it->data, point);
    arb_ptr row = _arb_vec_init(COLUMN_COUNT);
    arb_set_str(row + ETA, point, prec);
    if (!done || !mddim_number_get_arb(row + SERIES, slope))
        arb_indeterminate(row + SERIES);
    if (!mddim_certificate_evaluate(row + TRUTH, certificate, 0, 1, row + ETA))
        arb_indeterminate(row + TRUTH);
    arb_sub(row + DISTANCE, row + SERIES, row + TRUTH, prec);
    arb_abs(row + DISTANCE, row + DISTANCE);
    for (slong i = SERIES; i < COLUMN_COUNT; i++)
        sheet_add_ball(&it->data, row + i, i == DISTANCE ? item_digits(it, BRIEF_DIGITS) : digits);
    _arb_vec_clear(row, COLUMN_COUNT);
    mddim_number_free(slope);
    return done;
}

static void draw(item *it)
{
    const curve profile[] = {
        {.label = "validated solution", .column = TRUTH},
        {"series at order 30", SERIES, .stroke = STROKE_SYMBOLS, .colour = 1, .spacing = 0.5},
    };
    const panel panels[] = {
        {.data = &it->data,
         .x_label = "η",
         .y_label = "f ′(η)",
         .curves = profile,
         .curve_count = COUNT_OF(profile)},
        {.data = &it->data,
         .x_label = "η",
         .y_label = "error of the series in f ′(η)",
         .logarithmic = true,
         .curves = &(curve){.column = DISTANCE, .colour = 1},
         .curve_count = 1},
    };
    item_draw(it, ".svg", panels, COUNT_OF(panels));
}

static void state_bound(item *it, const mddim_certificate *certificate)
{
    mag_t bound;
    mag_init(bound);
    slong derivative = 0;
    if (mddim_certificate_max_error(bound, &derivative, certificate, 0) && derivative == 1) {
        char *text = bound_text(bound);
        item_find(it, "Proved: on the whole half-line, the series' f' is within %s of the true f'.",
                  text);
        flint_free(text);
    }
    mag_clear(bound);
}

void make_fig3(item *it)
{
    job *run = it->run;
    slong digits = item_digits(it, FIGURE_DIGITS);
    it->data = sheet_new((const char *[]){"eta", "series", "validated", "error"}, COLUMN_COUNT);
    mddim_series *series = NULL;
    bool done =
        item_load(it, "blasius") && job_ok(run, mddim_series_new(&series, run->problem, ORDER,
                                                                 digits + GUARD_DIGITS, run->ctx));
    mddim_certificate *certificate = done ? item_prove(it, ORDER, digits + GUARD_DIGITS) : NULL;
    done = certificate != NULL;
    for (slong i = 0; i <= (slong)LAST_ETA * POINTS_PER_UNIT && done; i++)
        done = add_row(it, series, certificate, i, digits);
    if (done) {
        state_bound(it, certificate);
        draw(it);
    }
    mddim_certificate_free(certificate);
    mddim_series_free(series);
}

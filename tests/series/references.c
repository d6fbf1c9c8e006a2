/* Every reference row with a numeric order and a decimal value. */
#include <stdlib.h>
#include <string.h>

#include "solving.h"

enum {
    DECIMAL_ROWS = 44
};

static bool is_decimal_row(const reference *row)
{
    return strcmp(row->order, "true") != 0 &&
           strspn(row->value, "0123456789.e-") == strlen(row->value);
}

static void check_row(const reference *row, mddim_series *series, mddim_context *ctx)
{
    slong order = strtol(row->order, NULL, 10);
    arb_t value;
    arb_init(value);
    assert_ok(mddim_series_extend(series, order, ctx), ctx);
    if (strcmp(row->quantity, "residual") == 0) {
        assert_ok(mddim_series_residual(value, NULL, series, MDDIM_EQUATIONS, order, ctx), ctx);
    } else {
        ck_assert_str_eq(series_problem(series)->reports[0].name, row->quantity);
        assert_ok(series_value_arb(value, series, 0, order, MDDIM_PARTIAL_SUM, ctx), ctx);
    }
    assert_has_digits(value, row->value);
    arb_clear(value);
}

/* Rows of one problem extend one series, which raises its precision as it goes. */
START_TEST(reproduces_the_reference_rows)
{
    mddim_context *ctx = mddim_context_new();
    mddim_series *series = NULL;
    reference row;
    reference last = {0};
    slong checked = 0;
    for (slong i = 0; reference_row(&row, i); i++) {
        if (!is_decimal_row(&row))
            continue;
        if (strcmp(row.problem, last.problem) != 0 || strcmp(row.settings, last.settings) != 0) {
            mddim_series_free(series);
            series = series_of(problem_built_in(row.problem, row.settings), 0, false, 32, ctx);
        }
        check_row(&row, series, ctx);
        last = row;
        checked++;
    }
    ck_assert_int_eq(checked, DECIMAL_ROWS);
    mddim_series_free(series);
    mddim_context_free(ctx);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reproduces_the_reference_rows);
}

/* The output of mddim solve, for people. */
#include "numbers.h"
#include "solve.h"
#include "table.h"

enum {
    TABLE_DIGITS = 12,
    RESIDUAL_DIGITS = 3
};

void print_heading(const mddim_problem *problem, const mddim_series *series)
{
    const char *title = mddim_problem_title(problem);
    if (title != NULL && *title != '\0')
        print_safely(stdout, "%s\n\n", title);
    const char *choices = series != NULL ? mddim_series_choices(series) : "";
    if (*choices != '\0')
        print_safely(stdout, "# Chosen by mddim. Paste into the file to keep or edit.\n%s\n",
                     choices);
}

static const char *report_name(const solution *found, slong report)
{
    return mddim_problem_name(found->problem, MDDIM_REPORTS, report);
}

static void add_header(table *cells, const solution *found)
{
    table_add(cells, format_string("order"));
    for (slong report = 0; report < found->reports; report++) {
        table_add(cells, format_string("%s", report_name(found, report)));
        if (found->summation == MDDIM_PADE)
            table_add(cells, format_string("%s (Pade)", report_name(found, report)));
    }
    table_add(cells, format_string("residual"));
    if (found->misses_conditions)
        table_add(cells, format_string("conditions"));
}

static char *value_cell(const mddim_number *value, slong digits)
{
    return value != NULL ? number_digits(value, FLINT_MIN(digits, TABLE_DIGITS))
                         : format_string("-");
}

static char *residual_cell(const arb_t residual)
{
    return arb_is_finite(residual) ? ball_digits(residual, RESIDUAL_DIGITS) : format_string("-");
}

static void add_row(table *cells, const solution *found, const solution_row *row)
{
    table_add(cells, format_string("%5ld", row->order));
    for (slong report = 0; report < found->reports; report++) {
        table_add(cells, value_cell(row->values[MDDIM_PARTIAL_SUM][report], found->digits));
        if (found->summation == MDDIM_PADE)
            table_add(cells, value_cell(row->values[MDDIM_PADE][report], found->digits));
    }
    table_add(cells, residual_cell(row->residual[MDDIM_EQUATIONS]));
    if (found->misses_conditions)
        table_add(cells, residual_cell(row->residual[MDDIM_CONDITIONS]));
}

static void print_table(const solution *found)
{
    slong per_report = found->summation == MDDIM_PADE ? 2 : 1;
    table cells = {.columns = 2 + per_report * found->reports + found->misses_conditions};
    add_header(&cells, found);
    for (slong i = 0; i < found->row_count; i++)
        add_row(&cells, found, found->rows + i);
    table_print(&cells, "");
    table_clear(&cells);
    if (found->residual_method != NULL)
        print_safely(stdout, "residual: the squared residual of the partial sum; %s\n",
                     found->residual_method);
    if (found->misses_conditions)
        puts("conditions: the squared residual of the conditions");
}

static void print_values(const solution *found, mddim_summation summation)
{
    const solution_row *result = found->rows + found->row_count - 1;
    printf("%s order %ld:\n", summation == MDDIM_PADE ? "Pade approximant from" : "Partial sum of",
           result->order);
    for (slong report = 0; report < found->reports; report++)
        print_number(report_name(found, report), result->values[summation][report], found->digits);
}

static void print_estimates(const solution *found)
{
    printf("\nEstimated error of the %s (an estimate, not a bound):\n",
           found->summation == MDDIM_PADE ? "approximant" : "partial sum");
    for (slong report = 0; report < found->reports; report++) {
        char *size = bound_text(found->estimates + report);
        if (mag_is_inf(found->estimates + report))
            print_safely(stdout, "  %s: too few terms to tell\n", report_name(found, report));
        else
            print_safely(stdout, "  %s: about %s\n", report_name(found, report), size);
        flint_free(size);
    }
}

static void print_result(const solution *found)
{
    print_values(found, MDDIM_PARTIAL_SUM);
    points_print(&found->at, found->problem, found->digits, "finite limit");
    if (found->summation == MDDIM_PADE && found->reports > 0)
        print_values(found, MDDIM_PADE);
    if (found->symbolic) {
        puts("\nThese are exact values of the truncated series, not of the true solution.");
        return;
    }
    if (found->reports > 0)
        print_estimates(found);
    puts("\nA radius (+/-) covers rounding only, not the truncation of the series.\n"
         "'mddim certify' proves bounds on the true solution.");
}

void solution_print(const solution *found)
{
    print_heading(found->problem, found->series);
    if (!found->symbolic) {
        print_table(found);
        putchar('\n');
    }
    if (found->diverges)
        puts("The series diverges, so there is no result.");
    else if (found->reports == 0 && found->at.count == 0)
        puts("The problem reports no value. Add a 'report:' line, or use --at.");
    else
        print_result(found);
}

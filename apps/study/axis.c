#include "study/axis.h"

#include <string.h>

#include "study/sheet.h"

enum {
    FROM,
    TO,
    STEP,
    PREC = 256,
    ROUNDED_DIGITS = 17,
    MOST_PLACES = 40
};

static char *trimmed(const char *text, size_t length)
{
    for (; length > 0 && *text == ' '; length--)
        text++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    return format_string("%.*s", (int)length, text);
}

/* Splits at each separator outside brackets. */
static void split(table *parts, const char *text, char separator)
{
    const char *start = text;
    int depth = 0;
    for (;; text++) {
        depth += (*text == '(') - (*text == ')');
        if (*text != '\0' && (*text != separator || depth > 0))
            continue;
        table_add(parts, trimmed(start, text - start));
        if (*text == '\0')
            return;
        start = text + 1;
    }
}

static bool refuse(job *run, const char *request, const char *cause)
{
    return job_fail(run, EXIT_BAD_INPUT, "--vary %s: %s", request, cause);
}

static bool evaluate(arb_t value, job *run, const char *expression)
{
    mddim_number *number = NULL;
    bool known =
        mddim_problem_constant(&number, run->problem, expression, PREC, run->ctx) == MDDIM_OK &&
        mddim_number_get_arb(value, number);
    mddim_number_free(number);
    return known;
}

/* `ends` holds FROM, TO and STEP. TO counts as reached if no ball can tell it from a point. */
static bool count_steps(axis *a, job *run, const char *request, arb_ptr ends)
{
    if (arb_contains_zero(ends + STEP))
        return refuse(run, request, "STEP must not be zero");
    arb_ptr steps = ends + TO;
    arb_sub(steps, steps, ends + FROM, PREC);
    arb_div(steps, steps, ends + STEP, PREC);
    if (arb_is_negative(steps))
        return refuse(run, request, "STEP leads away from TO; change its sign");
    arb_get_ubound_arf(arb_midref(steps), steps, PREC);
    if (!arf_is_finite(arb_midref(steps)) || arf_cmp_si(arb_midref(steps), MOST_SCAN_POINTS) >= 0)
        return job_fail(run, EXIT_BAD_INPUT, "--vary %s: a scan has at most %d points", request,
                        MOST_SCAN_POINTS);
    a->count = arf_get_si(arb_midref(steps), ARF_RND_FLOOR) + 1;
    return true;
}

static bool read_values(axis *a, job *run, const char *request)
{
    a->count = a->parts.count;
    arb_ptr values = _arb_vec_init(a->parts.count);
    bool read = true;
    for (slong i = 0; i < a->parts.count && read; i++)
        read = evaluate(values + i, run, a->parts.cells[i]) ||
               refuse(run, request, mddim_context_message(run->ctx));
    read = read && (!a->is_range || count_steps(a, run, request, values));
    _arb_vec_clear(values, a->parts.count);
    return read;
}

/* One value may be refused, as 0 is for c0. If the first few all are, the name is at fault. */
static bool check_name(const axis *a, job *run, const char *request)
{
    mddim_problem *copy = mddim_problem_copy(run->problem);
    bool accepted = false;
    for (slong i = 0; i < FLINT_MIN(a->count, 3) && !accepted; i++) {
        char *value = axis_expression(a, i);
        accepted = mddim_problem_set(copy, a->name, value, run->ctx) == MDDIM_OK;
        flint_free(value);
    }
    mddim_problem_free(copy);
    return accepted || refuse(run, request, mddim_context_message(run->ctx));
}

bool axis_read(axis *a, job *run, const char *request)
{
    *a = (axis){.name = trimmed(request, strcspn(request, "=")), .parts = {.columns = 1}};
    const char *values = strchr(request, '=');
    if (values != NULL) {
        a->is_range = strchr(values, ':') != NULL;
        split(&a->parts, values + 1, a->is_range ? ':' : ',');
    }
    if (values == NULL || *a->name == '\0' || (a->is_range && a->parts.count != 3))
        return refuse(run, request, "write NAME=FROM:TO:STEP, or NAME=V1,V2,...");
    return read_values(a, run, request) && check_name(a, run, request);
}

void axis_clear(axis *a)
{
    table_clear(&a->parts);
    flint_free(a->name);
}

char *axis_expression(const axis *a, slong i)
{
    if (!a->is_range || i == 0)
        return format_string("%s", a->parts.cells[i]);
    return format_string("(%s) + %ld*(%s)", a->parts.cells[FROM], i, a->parts.cells[STEP]);
}

/* NULL unless the decimal ends within MOST_PLACES places. Changes `value`. */
static char *finite_decimal(fmpq_t value)
{
    int places = 0;
    for (; !fmpz_is_one(fmpq_denref(value)); places++) {
        if (places == MOST_PLACES)
            return NULL;
        fmpq_mul_si(value, value, 10);
    }
    const char *sign = fmpq_sgn(value) < 0 ? "-" : "";
    char *whole = fmpz_get_str(NULL, 10, fmpq_numref(value));
    const char *digits = whole + strlen(sign);
    int before = (int)strlen(digits) - places;
    char *decimal = places == 0  ? format_string("%s", whole)
                    : before > 0 ? format_string("%s%.*s.%s", sign, before, digits, digits + before)
                                 : format_string("%s0.%.*d%s", sign, -before, 0, digits);
    flint_free(whole);
    return decimal;
}

void add_coordinate(table *row, const mddim_number *number)
{
    fmpq_t value;
    fmpq_init(value);
    arb_t ball;
    arb_init(ball);
    mddim_number_get_arb(ball, number);
    char *decimal = mddim_number_get_fmpq(value, number) ? finite_decimal(value) : NULL;
    if (decimal != NULL)
        table_add(row, decimal);
    else
        sheet_add_ball(row, ball, ROUNDED_DIGITS);
    arb_clear(ball);
    fmpq_clear(value);
}

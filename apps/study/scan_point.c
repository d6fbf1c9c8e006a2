/* One point of a scan: its series, its proof, and its row as cells and as JSON. */
#include <string.h>

#include "numbers.h"
#include "study/scan.h"
#include "study/sheet.h"

enum {
    RESIDUAL_DIGITS = 6,
    PREC = 128
};

typedef struct {
    outcome series;
    outcome proof;           /* its values enclose the true ones */
    const char *fixed_lines; /* of the method, along a control */
} findings;

table scan_header(const scan *s)
{
    table names = {.columns = 1};
    for (slong i = 0; i < s->axis_count; i++)
        sheet_add(&names, "%s", s->axes[i].name);
    sheet_add(&names, "order");
    for (slong i = 0; i < s->reports; i++)
        sheet_add(&names, "%s%s", s->asked->pade ? "pade_" : "",
                  mddim_problem_name(s->problem, MDDIM_REPORTS, i));
    sheet_add(&names, "residual");
    for (slong i = 0; i < s->reports && s->asked->certify; i++) {
        sheet_add(&names, "true_%s", mddim_problem_name(s->problem, MDDIM_REPORTS, i));
        sheet_add(&names, "true_%s_rad", mddim_problem_name(s->problem, MDDIM_REPORTS, i));
    }
    sheet_add(&names, "status");
    sheet_add(&names, "reason");
    names.columns = names.count;
    return names;
}

/* Writes a coordinate into the point. Returns it as an exact expression, or NULL. */
static char *add_position(scan_point *point, outcome *found, const mddim_problem *problem,
                          const axis *a, slong position, mddim_context *ctx)
{
    char *expression = axis_expression(a, position);
    char *exact = NULL;
    mddim_number *value = NULL;
    if (outcome_note(found, mddim_problem_constant(&value, problem, expression, PREC, ctx), ctx)) {
        const char *simplified = mddim_number_exact(value);
        bool stands_alone = simplified != NULL && mddim_number_where(value, 0) == NULL;
        exact = format_string("%s", stands_alone ? simplified : expression);
        add_coordinate(&point->row, value);
        json_object_set_new(json_object_get(point->object, "params"), a->name,
                            json_pack("{so}", "exact", text_json(exact)));
    } else {
        sheet_add(&point->row, "%s", "");
    }
    mddim_number_free(value);
    flint_free(expression);
    return exact;
}

/* Sets the params first, since the method depends on them, and the controls last. */
static void place_point(scan_point *point, findings *found, mddim_problem *problem, const scan *s,
                        slong index, mddim_context *ctx)
{
    outcome *series = &found->series;
    slong inner = s->axis_count == 2 ? s->axes[1].count : 1;
    const slong positions[] = {index / inner, index % inner};
    char *values[] = {NULL, NULL};
    slong method = 0;
    for (slong i = 0; i < s->axis_count && i < COUNT_OF(values); i++) {
        values[i] = add_position(point, series, problem, &s->axes[i], positions[i], ctx);
        if (values[i] != NULL && !is_control(s->axes[i].name)) {
            outcome_note(series, mddim_problem_set(problem, s->axes[i].name, values[i], ctx), ctx);
            method = positions[i];
        }
    }
    if (s->methods != NULL && series->status == MDDIM_OK &&
        outcome_note(series, method_fix(&s->methods[method], problem, ctx), ctx))
        found->fixed_lines = s->methods[method];
    for (slong i = 0; i < COUNT_OF(values); i++) {
        if (values[i] != NULL && is_control(s->axes[i].name))
            outcome_note(series, mddim_problem_set(problem, s->axes[i].name, values[i], ctx), ctx);
        flint_free(values[i]);
    }
}

/* The lines that mddim chose, but for those of a control that the scan has since replaced. */
static json_t *choices_json(const findings *found, const scan *s)
{
    const char *lines = found->fixed_lines != NULL ? found->fixed_lines : found->series.choices;
    char *kept = format_string("%s", lines != NULL ? lines : "");
    for (slong i = 0; i < s->axis_count; i++)
        drop_control_lines(kept, s->axes[i].name);
    json_t *choices = text_json(kept);
    flint_free(kept);
    return choices;
}

static mddim_summation summation_of(const scan *s)
{
    return s->asked->pade ? MDDIM_PADE : MDDIM_PARTIAL_SUM;
}

static void solve(outcome *found, const mddim_problem *problem, const scan *s, mddim_context *ctx)
{
    outcome_clear(found);
    outcome_solve(found, problem, s->order, options_digits(s->asked), summation_of(s), ctx);
}

static void certify(findings *found, const mddim_problem *problem, const scan *s,
                    mddim_context *ctx)
{
    mddim_certificate *certificate = NULL;
    mddim_series *series = NULL;
    if (outcome_note(&found->proof,
                     mddim_certify(&certificate, problem, s->order, s->asked->digits, ctx), ctx)) {
        found->proof.digits = mddim_certificate_digits(certificate);
        for (slong i = 0; i < s->reports; i++)
            if (!mddim_certificate_true(found->proof.values + i, certificate, i))
                arb_indeterminate(found->proof.values + i);
        series = mddim_certificate_series(certificate);
    }
    if (series != NULL)
        outcome_judge(&found->series, series, summation_of(s), ctx);
    else
        solve(&found->series, problem, s, ctx);
    mddim_certificate_free(certificate);
}

static const char *status_word(const findings *found)
{
    if (found->series.status == MDDIM_DIVERGES)
        return "diverges";
    if (found->series.status != MDDIM_OK)
        return "failed";
    return found->proof.status == MDDIM_OK ? "ok" : "not proved";
}

/* The first line, for tools that split on newlines, less a sentence that only opens a list. */
static int summary_length(const char *reason)
{
    int length = (int)strcspn(reason, "\n");
    for (int i = length - 2; i > 0 && reason[length - 1] == ':'; i--)
        if (reason[i] == '.' && reason[i + 1] == ' ')
            return i;
    return length;
}

static void fill_row(scan_point *point, const findings *found, const scan *s)
{
    table *row = &point->row;
    if (found->series.order == MDDIM_AUTO)
        sheet_add(row, "%s", "");
    else
        sheet_add(row, "%ld", found->series.order);
    for (slong i = 0; i < s->reports; i++)
        sheet_add_ball(row, found->series.values + i, found->series.digits);
    sheet_add_ball(row, found->series.residual, FLINT_MIN(RESIDUAL_DIGITS, found->series.digits));
    for (slong i = 0; i < s->reports && s->asked->certify; i++)
        sheet_add_enclosure(row, found->proof.values + i, found->proof.digits);
    sheet_add(row, "%s", status_word(found));
    const char *reason = point->reason != NULL ? point->reason : "";
    sheet_add(row, "%.*s", summary_length(reason), reason);
    row->columns = row->count;
}

static void fill_object(scan_point *point, const findings *found, const scan *s)
{
    const outcome *series = &found->series;
    json_t *object = point->object;
    json_object_set_new(object, "order",
                        series->order == MDDIM_AUTO ? json_null() : json_integer(series->order));
    json_object_set_new(object, s->asked->pade ? "pade" : "values",
                        reports_json(s->problem, series->values, series->digits));
    residuals_to_json(object, series);
    bool proved = s->asked->certify && found->proof.status == MDDIM_OK;
    if (s->asked->certify)
        json_object_set_new(object, "proved", json_boolean(proved));
    if (proved)
        json_object_set_new(object, "true",
                            reports_json(s->problem, found->proof.values, found->proof.digits));
    json_object_set_new(object, "choices", choices_json(found, s));
    json_object_set_new(object, "status", json_string(status_word(found)));
    if (point->reason != NULL)
        json_object_set_new(object, "reason", text_json(point->reason));
}

scan_point *scan_point_new(const scan *s, slong index, mddim_context *ctx)
{
    scan_point *point = flint_calloc(1, sizeof *point);
    point->row.columns = 1;
    point->object = json_pack("{si s{}}", "schema", JSON_SCHEMA, "params");
    mddim_problem *problem = mddim_problem_copy(s->problem);
    findings found = {0};
    outcome_init(&found.series, problem, s->order, options_digits(s->asked));
    outcome_init(&found.proof, problem, s->order, options_digits(s->asked));

    place_point(point, &found, problem, s, index, ctx);
    if (found.series.status != MDDIM_OK)
        outcome_note(&found.proof, found.series.status, ctx);
    else if (s->asked->certify)
        certify(&found, problem, s, ctx);
    else
        solve(&found.series, problem, s, ctx);

    const outcome *first = found.series.status != MDDIM_OK ? &found.series : &found.proof;
    point->status = first->status;
    point->reason = first->reason != NULL ? format_string("%s", first->reason) : NULL;
    point->has_values = arb_is_finite(found.series.values) || arb_is_finite(found.proof.values);
    point->warnings = mddim_context_take_warnings(ctx);
    fill_row(point, &found, s);
    fill_object(point, &found, s);
    outcome_clear(&found.proof);
    outcome_clear(&found.series);
    mddim_problem_free(problem);
    return point;
}

void scan_point_free(scan_point *point)
{
    table_clear(&point->row);
    json_decref(point->object);
    flint_free(point->warnings);
    flint_free(point->reason);
    flint_free(point);
}

/* One point of a scan, as cells and as JSON. */
#include "numbers.h"
#include "study/scan.h"
#include "study/sheet.h"
#include "study/stream.h"

enum {
    RESIDUAL_DIGITS = 6
};

table scan_header(const mddim_point *point, const options *asked)
{
    slong reports = mddim_problem_count(point->problem, MDDIM_REPORTS);
    const char *reserved = asked->certify
                               ? "order residual status reason series_status proof_status"
                               : "order residual status reason";
    table names = {.columns = 1};
    for (slong i = 0; i < point->param_count; i++)
        sheet_add_name(&names, format_string("%s", point->names[i]), "param", reserved);
    sheet_add(&names, "order");
    for (slong i = 0; i < reports; i++)
        sheet_add_name(&names,
                       format_string("%s%s", asked->pade ? "pade_" : "",
                                     mddim_problem_name(point->problem, MDDIM_REPORTS, i)),
                       "report", reserved);
    sheet_add(&names, "residual");
    for (slong i = 0; i < reports && asked->certify; i++)
        add_enclosure_names(&names, mddim_problem_name(point->problem, MDDIM_REPORTS, i));
    sheet_add(&names, "status");
    sheet_add(&names, "reason");
    if (asked->certify) {
        sheet_add(&names, "series_status");
        sheet_add(&names, "proof_status");
    }
    return names;
}

static const char *series_word(const mddim_point *point)
{
    if (point->status == MDDIM_OK)
        return "ok";
    return point->status == MDDIM_DIVERGES ? "diverges" : "failed";
}

/* "ok" vouches for every number in the row, so a proof beside a bad series has a word of its own.
 */
static const char *status_word(const mddim_point *point, const options *asked)
{
    if (point->status == MDDIM_OK)
        return asked->certify ? proof_word(point) : "ok";
    return point->proof_status == MDDIM_OK ? "proved only" : series_word(point);
}

char *scan_row_reason(const mddim_point *point, const options *asked)
{
    if (point->status != MDDIM_OK)
        return format_string("%s", point->reason);
    return asked->certify ? proof_reason(point) : NULL;
}

table scan_row(const mddim_point *point, const options *asked)
{
    slong reports = mddim_problem_count(point->problem, MDDIM_REPORTS);
    slong digits = options_digits(asked);
    table row = {.columns = 1};
    for (slong i = 0; i < point->param_count; i++)
        add_param(&row, point->params[i]);
    if (point->order == MDDIM_AUTO)
        sheet_add(&row, "%s", "");
    else
        sheet_add(&row, "%ld", point->order);
    for (slong i = 0; i < reports; i++)
        sheet_add_ball(&row, point->values + i, digits);
    sheet_add_ball(&row, point->residuals + MDDIM_EQUATIONS, FLINT_MIN(RESIDUAL_DIGITS, digits));
    for (slong i = 0; i < reports && asked->certify; i++)
        sheet_add_enclosure(&row, point->true_values + i, point->proof_digits);
    sheet_add(&row, "%s", status_word(point, asked));
    char *reason = scan_row_reason(point, asked);
    add_reason(&row, reason);
    flint_free(reason);
    if (asked->certify) {
        sheet_add(&row, "%s", series_word(point));
        sheet_add(&row, "%s", proof_word(point));
    }
    return row;
}

static void proof_to_json(json_t *object, const mddim_point *point)
{
    json_object_set_new(object, "proved", json_boolean(point->proof_status == MDDIM_OK));
    if (point->proof_status == MDDIM_OK) {
        json_object_set_new(object, "true",
                            reports_json(point->problem, point->true_values, point->proof_digits));
        theorem_to_json(object, point);
    }
    json_object_set_new(object, "series_status", json_string(series_word(point)));
    json_object_set_new(object, "proof_status", json_string(proof_word(point)));
    char *reason = proof_reason(point);
    if (reason != NULL)
        json_object_set_new(object, "proof_reason", text_json(reason));
    flint_free(reason);
}

json_t *scan_row_json(const mddim_point *point, const options *asked)
{
    slong digits = options_digits(asked);
    json_t *params = json_object();
    for (slong i = 0; i < point->param_count; i++)
        if (point->params[i] != NULL)
            json_object_set_new(params, point->names[i], number_json(point->params[i], digits));
    json_t *object =
        json_pack("{si so so}", "schema", JSON_SCHEMA, "params", params, "order",
                  point->order == MDDIM_AUTO ? json_null() : json_integer(point->order));
    json_object_set_new(object, asked->pade ? "pade" : "values",
                        reports_json(point->problem, point->values, digits));
    json_object_set_new(object, "estimate", estimates_json(point->problem, point->estimates));
    residuals_to_json(object, point->residuals + MDDIM_EQUATIONS,
                      point->residuals + MDDIM_CONDITIONS, digits);
    if (asked->certify)
        proof_to_json(object, point);
    json_object_set_new(object, "choices", text_json(point->choices));
    json_object_set_new(object, "status", json_string(status_word(point, asked)));
    char *reason = scan_row_reason(point, asked);
    if (reason != NULL)
        json_object_set_new(object, "reason", text_json(reason));
    flint_free(reason);
    return object;
}

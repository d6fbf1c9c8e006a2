/* mddim branches: follows a solution round its folds, and prints the points as CSV or JSON. */
#include "study/branches.h"

#include "commands.h"
#include "numbers.h"
#include "plot/figure.h"
#include "study/sheet.h"
#include "study/stream.h"

typedef struct {
    row_stream stream;
    slong reports;
    slong digits;
    slong points;
    slong unproved_points;
    char *fold_failure; /* why the first fold that is not proved is not */
    json_t *branches;
    json_t *folds;
} branches_run;

static table header(const branches_run *state, const mddim_point *point)
{
    const char *reserved = state->stream.run->options.certify ? "status reason" : "";
    table names = sheet_new((const char *[]){"branch", "kind"}, PARAM_COLUMN);
    sheet_add_name(&names, format_string("%s", point->names[0]), "param", reserved);
    for (slong i = 0; i < state->reports; i++)
        sheet_add_name(&names,
                       format_string("%s", mddim_problem_name(point->problem, MDDIM_REPORTS, i)),
                       "report", reserved);
    if (state->stream.run->options.certify) {
        add_enclosure_names(&names, point->names[0]);
        for (slong i = 0; i < state->reports; i++)
            add_enclosure_names(&names, mddim_problem_name(point->problem, MDDIM_REPORTS, i));
        sheet_add(&names, "status");
        sheet_add(&names, "reason");
    }
    return names;
}

/* Only the digits that are believed right; the cell is empty if there are none. */
static void add_believed(table *row, const arb_t value, const mag_t estimate, slong digits)
{
    char *cell = believed_text(value, estimate, digits);
    table_add(row, cell != NULL ? cell : format_string("%s", ""));
}

static table row_of(const branches_run *state, const mddim_point *point)
{
    bool proved = point->proof_status == MDDIM_OK;
    arb_t param;
    arb_init(param);
    mddim_number_get_arb(param, point->params[0]);
    table row = {.columns = 1};
    sheet_add(&row, "%ld", point->branch + 1);
    sheet_add(&row, "%s", point->is_fold ? "fold" : "point");
    if (!point->is_fold)
        add_param(&row, point->params[0]);
    else if (proved)
        sheet_add_ball(&row, param, state->digits);
    else
        add_believed(&row, param, point->estimates + state->reports, state->digits);
    for (slong i = 0; i < state->reports; i++)
        if (arb_is_finite(point->true_values + i))
            sheet_add_ball(&row, point->true_values + i, state->digits);
        else
            add_believed(&row, point->values + i, point->estimates + i, state->digits);

    if (state->stream.run->options.certify) {
        if (!proved)
            arb_indeterminate(param);
        sheet_add_enclosure(&row, param, state->digits);
        for (slong i = 0; i < state->reports; i++)
            sheet_add_enclosure(&row, point->true_values + i, state->digits);
        sheet_add(&row, "%s", proof_word(point));
        char *reason = proof_reason(point);
        add_reason(&row, reason);
        flint_free(reason);
    }
    arb_clear(param);
    return row;
}

/* Rounded to the digits that are believed right, so that the radius suggests no more. */
static void add_believed_json(json_t *values, json_t *estimates, const char *name,
                              const arb_t value, const mag_t estimate, slong digits)
{
    mag_t error;
    mag_init_set(error, estimate);
    char *mid = NULL, *rad = NULL;
    bool is_known = mddim_decimal(&mid, &rad, value, believed_digits(value, estimate, digits));
    if (is_known)
        add_rounding_error(error, mid, value);
    json_object_set_new(values, name,
                        is_known ? json_pack("{ssss}", "mid", mid, "rad", rad) : json_null());
    bool is_taken = json_object_get(estimates, name) != NULL; /* a param's name, by a report */
    char *key = format_string("%s%s", name, is_taken ? " (param)" : "");
    json_object_set_new(estimates, key, bound_json(error));
    flint_free(key);
    flint_free(mid);
    flint_free(rad);
    mag_clear(error);
}

static void unproved_to_json(json_t *object, const branches_run *state, const mddim_point *point)
{
    json_t *values = json_object(), *estimates = json_object();
    for (slong i = 0; i < state->reports; i++)
        add_believed_json(values, estimates, mddim_problem_name(point->problem, MDDIM_REPORTS, i),
                          point->values + i, point->estimates + i, state->digits);
    if (point->is_fold) {
        arb_t param;
        arb_init(param);
        mddim_number_get_arb(param, point->params[0]);
        add_believed_json(json_object_get(object, "params"), estimates, point->names[0], param,
                          point->estimates + state->reports, state->digits);
        arb_clear(param);
    }
    json_object_set_new(object, "values", values);
    json_object_set_new(object, "estimate", estimates);
}

static void add_json(branches_run *state, const mddim_point *point)
{
    bool proved = point->proof_status == MDDIM_OK;
    json_t *object = json_pack("{s{so}}", "params", point->names[0],
                               number_json(point->params[0], state->digits));
    if (proved) {
        json_object_set_new(object, "values",
                            reports_json(point->problem, point->true_values, state->digits));
        json_object_set(object, "true", json_object_get(object, "values"));
        json_object_set_new(object, "sharp", json_boolean(point->is_sharp));
        theorem_to_json(object, point);
    } else {
        unproved_to_json(object, state, point);
    }
    json_object_set_new(object, "proved", json_boolean(proved));
    if (!proved && state->stream.run->options.certify)
        json_object_set_new(object, "reason", text_json(point->proof_reason));

    while ((slong)json_array_size(state->branches) <= point->branch)
        json_array_append_new(state->branches, json_array());
    json_array_append_new(
        point->is_fold ? state->folds : json_array_get(state->branches, point->branch), object);
}

/* On standard error, since standard output holds the table. */
static void print_fold_theorem(const mddim_point *point)
{
    table at = {.columns = 1};
    add_param(&at, point->params[0]);
    print_safely(stderr, "mddim: the fold near %s = %s\n", point->names[0], at.cells[0]);
    print_paragraph(stderr, "Proved:", point->theorem);
    if (point->selection != NULL)
        print_paragraph(stderr, "Note:", point->selection);
    table_clear(&at);
}

static int print_point(const mddim_point *point, void *data)
{
    branches_run *state = data;
    job *run = state->stream.run;
    if (state->points++ == 0)
        stream_start(&state->stream, header(state, point));
    table row = row_of(state, point);
    stream_row(&state->stream, &row, point);
    if (run->options.json)
        add_json(state, point);
    else if (point->is_fold && point->proof_status == MDDIM_OK && !run->options.quiet)
        print_fold_theorem(point);
    if (run->options.certify && (point->proof_status != MDDIM_OK || !point->is_sharp)) {
        state->unproved_points++;
        if (point->is_fold && state->fold_failure == NULL)
            state->fold_failure = proof_reason(point);
    }
    return run->code != EXIT_DONE;
}

/* The folds are what a proof is asked for; a gap among the other points is only a warning. */
static void sum_up(const branches_run *state, job *run)
{
    if (state->fold_failure != NULL)
        job_fail(run, EXIT_NOT_DELIVERED, "a fold is not proved: %s", state->fold_failure);
    else if (state->unproved_points == state->points)
        job_fail(run, EXIT_NOT_DELIVERED, "no point is proved; each gives its reason");
    else if (state->unproved_points > 0)
        job_warn(run, "%ld of the %ld points are not proved to the digits asked for",
                 state->unproved_points, state->points);
}

void branches_command(job *run)
{
    const options *asked = &run->options;
    if (asked->vary.count != 1)
        job_fail(run, EXIT_BAD_INPUT, "branches needs --vary NAME=FROM:TO, once");
    if (run->code != EXIT_DONE || !job_load_problem(run) || !figure_reserve(run, DATA_BRANCHES))
        return;
    job_pass_on_warnings(run);
    branches_run state = {.stream = {.run = run},
                          .reports = mddim_problem_count(run->problem, MDDIM_REPORTS),
                          .digits = options_digits(asked),
                          .branches = json_array(),
                          .folds = json_array()};
    bool ended = job_ok(run, mddim_branches(run->problem, asked->vary.items[0], state.digits,
                                            asked->certify ? MDDIM_STUDY_CERTIFY : 0, print_point,
                                            &state, run->ctx));
    if (state.points > 0) {
        json_object_set(job_result(run), "branches", state.branches);
        json_object_set(job_result(run), "folds", state.folds);
    }
    if (state.points > 1 && asked->plot != NULL && run->code != EXIT_SYSTEM &&
        run->code != EXIT_BAD_INPUT)
        branches_plot(run, &state.stream.rows);
    if (ended)
        sum_up(&state, run);
    json_decref(state.folds);
    json_decref(state.branches);
    flint_free(state.fold_failure);
    stream_clear(&state.stream);
}

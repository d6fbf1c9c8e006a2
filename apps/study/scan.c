/* mddim scan: solves over a grid of one or two params, and prints each row as it is done. */
#include "study/scan.h"

#include <string.h>

#include "commands.h"
#include "numbers.h"
#include "plot/figure.h"
#include "study/parallel.h"
#include "study/sheet.h"

enum {
    MOST_PLOTTED_POINTS = 1000000
};

typedef struct {
    job *run;
    scan scan;
    slong count;
    slong method_count;
    table rows; /* the header, and with --plot the rows so far */
    slong marked;
    bool has_values;
    scan_point *first_marked;
    char *last_warnings;
} scan_run;

static bool read_axes(scan_run *state)
{
    job *run = state->run;
    scan *s = &state->scan;
    const word_list *vary = &run->options.vary;
    if (vary->count < 1 || vary->count > COUNT_OF(s->axes))
        return job_fail(run, EXIT_BAD_INPUT, "scan needs --vary NAME=FROM:TO:STEP, once or twice");
    state->count = 1;
    while (s->axis_count < vary->count) {
        slong i = s->axis_count++;
        if (!axis_read(&s->axes[i], run, vary->items[i]))
            return false;
        state->count *= s->axes[i].count;
    }
    if (s->axis_count == 2 && strcmp(s->axes[0].name, s->axes[1].name) == 0)
        return job_fail(run, EXIT_BAD_INPUT, "--vary names %s twice", s->axes[0].name);
    int most = run->options.plot != NULL ? MOST_PLOTTED_POINTS : MOST_SCAN_POINTS;
    if (state->count > most)
        return job_fail(run, EXIT_BAD_INPUT, "this scan has %ld points; the limit is %d",
                        state->count, most);
    return true;
}

/* A curve along a control means something only at one order and with one mapping. */
static void plan_methods(scan_run *state)
{
    scan *s = &state->scan;
    slong controls = 0;
    slong count = 1;
    for (slong i = 0; i < s->axis_count; i++) {
        controls += is_control(s->axes[i].name);
        count *= is_control(s->axes[i].name) ? 1 : s->axes[i].count;
    }
    s->order = controls > 0 && s->asked->order == MDDIM_AUTO ? STUDY_ORDER : s->asked->order;
    state->method_count = controls > 0 ? count : 0;
    s->methods = controls > 0 ? flint_calloc(count, sizeof *s->methods) : NULL;
}

static void *compute_point(slong index, mddim_context *ctx, void *data)
{
    return scan_point_new(&((const scan_run *)data)->scan, index, ctx);
}

/* Neighbouring points tend to give the same warning, which is worth printing once. */
static void pass_on_warnings(scan_run *state, scan_point *point)
{
    if (point->warnings == NULL ||
        (state->last_warnings != NULL && strcmp(state->last_warnings, point->warnings) == 0))
        return;
    const axis *axes = state->scan.axes;
    char *const *at = point->row.cells;
    char *place = state->scan.axis_count == 1
                      ? format_string("%s = %s", axes[0].name, at[0])
                      : format_string("%s = %s, %s = %s", axes[0].name, at[0], axes[1].name, at[1]);
    job_warn(state->run, "at %s: %.*s", place, (int)strcspn(point->warnings, "\n"),
             point->warnings);
    flint_free(place);
    flint_free(state->last_warnings);
    state->last_warnings = point->warnings;
    point->warnings = NULL;
}

static void print_point(scan_run *state, scan_point *point)
{
    job *run = state->run;
    progress_clear(&run->progress);
    if (run->options.json)
        print_json(point->object);
    else
        sheet_write_csv(stdout, &point->row);
    job_flush(run);
    pass_on_warnings(state, point);
    for (slong i = 0; i < point->row.count && run->options.plot != NULL; i++)
        sheet_add(&state->rows, "%s", point->row.cells[i]);
}

static void take_point(void *result, void *data)
{
    scan_run *state = data;
    scan_point *point = result;
    if (state->run->code == EXIT_DONE)
        print_point(state, point);
    state->has_values |= point->has_values;
    state->marked += point->status != MDDIM_OK;
    if (point->status != MDDIM_OK && state->first_marked == NULL)
        state->first_marked = point;
    else
        scan_point_free(point);
}

/* A marked row is a result like any other, unless no row has a number in it. */
static bool sum_up(const scan_run *state)
{
    const scan_point *first = state->first_marked;
    if (first == NULL)
        return true;
    if (!state->has_values)
        return job_fail(state->run, exit_code_of(first->status),
                        "no point of the scan gave a value. At the first:\n%s", first->reason);
    job_warn(state->run, "the status is not 'ok' at %ld of %ld points", state->marked,
             state->count);
    return true;
}

static void run_scan(scan_run *state)
{
    job *run = state->run;
    plan_methods(state);
    state->rows = scan_header(&state->scan);
    if (!run->options.json)
        sheet_write_csv(stdout, &state->rows);
    ordered_work work = {"scan", state->count, compute_point, take_point, state};
    if (job_flush(run) && run_in_order(run, &work) && sum_up(state) && run->options.plot != NULL)
        scan_plot(run, &state->scan, &state->rows);
}

void scan_command(job *run)
{
    if (!job_load_problem(run))
        return;
    scan_run state = {.run = run,
                      .scan = {.problem = run->problem,
                               .asked = &run->options,
                               .reports = mddim_problem_count(run->problem, MDDIM_REPORTS)}};
    if (read_axes(&state) && (run->options.plot == NULL || figure_check(run, run->options.plot)))
        run_scan(&state);
    if (state.first_marked != NULL)
        scan_point_free(state.first_marked);
    for (slong i = 0; i < state.method_count; i++)
        flint_free(state.scan.methods[i]);
    flint_free((void *)state.scan.methods);
    flint_free(state.last_warnings);
    table_clear(&state.rows);
    for (slong i = 0; i < state.scan.axis_count; i++)
        axis_clear(&state.scan.axes[i]);
}

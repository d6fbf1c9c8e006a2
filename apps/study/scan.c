/* mddim scan: solves over a grid of one or two params, and prints each row as it is done. */
#include "study/scan.h"

#include <string.h>

#include "commands.h"
#include "numbers.h"
#include "plot/figure.h"
#include "study/stream.h"

enum {
    MOST_PLOTTED_POINTS = 1000000
};

typedef struct {
    row_stream stream;
    scan scan;
    slong count;
    slong marked; /* rows whose status is not "ok" */
    bool has_values;
    mddim_status first_status; /* of a marked row, with its reason */
    char *first_reason;
} scan_run;

/* The first point tells the shape of the grid. */
static bool start(scan_run *state, const mddim_point *point)
{
    job *run = state->stream.run;
    scan *s = &state->scan;
    s->axis_count = point->param_count;
    state->count = point->counts[0] * (s->axis_count == 2 ? point->counts[1] : 1);
    if (run->options.plot != NULL && state->count > MOST_PLOTTED_POINTS)
        return job_fail(run, EXIT_BAD_INPUT, "this plot has %ld points; the limit is %d",
                        state->count, MOST_PLOTTED_POINTS);
    stream_start(&state->stream, scan_header(point, &run->options));
    for (slong i = 0; i < s->axis_count; i++) {
        s->axes[i].name = state->stream.rows.cells[i];
        s->axes[i].count = point->counts[i];
        s->axes[i].is_range = strchr(run->options.vary.items[i], ':') != NULL;
    }
    return true;
}

static void tally(scan_run *state, const mddim_point *point)
{
    char *reason = scan_row_reason(point, &state->stream.run->options);
    state->has_values |= arb_is_finite(point->values) || arb_is_finite(point->true_values);
    state->marked += reason != NULL;
    if (reason != NULL && state->first_reason == NULL) {
        state->first_status = point->status != MDDIM_OK ? point->status : MDDIM_NOT_PROVED;
        state->first_reason = reason;
    } else {
        flint_free(reason);
    }
}

static int print_point(const mddim_point *point, void *data)
{
    scan_run *state = data;
    job *run = state->stream.run;
    if (state->count == 0 && !start(state, point))
        return 1;
    if (run->options.json) {
        json_t *object = scan_row_json(point, &run->options);
        progress_clear(&run->progress);
        print_json(object);
        json_decref(object);
    }
    table row = scan_row(point, &run->options);
    stream_row(&state->stream, &row, point);
    tally(state, point);
    return run->code != EXIT_DONE;
}

/* A marked row is a result like any other, unless no row has a number in it. */
static bool sum_up(const scan_run *state, job *run)
{
    if (state->marked == 0)
        return true;
    if (!state->has_values)
        return job_fail(run, exit_code_of(state->first_status),
                        "no point of the scan gave a value. At the first:\n%s",
                        state->first_reason);
    job_warn(run, "the status is not 'ok' at %ld of %ld points", state->marked, state->count);
    return true;
}

void scan_command(job *run)
{
    const options *asked = &run->options;
    if (!job_load_problem(run) || !figure_reserve(run, DATA_SCAN))
        return;
    job_pass_on_warnings(run);
    scan_run state = {.stream = {.run = run},
                      .scan = {.problem = run->problem,
                               .reports = mddim_problem_count(run->problem, MDDIM_REPORTS),
                               .certifies = asked->certify}};
    unsigned flags =
        (asked->certify ? MDDIM_STUDY_CERTIFY : 0) | (asked->pade ? MDDIM_STUDY_PADE : 0);
    if (job_ok(run, mddim_scan(run->problem, asked->vary.items, asked->vary.count, asked->order,
                               asked->digits, flags, print_point, &state, run->ctx)) &&
        sum_up(&state, run) && asked->plot != NULL)
        scan_plot(run, &state.scan, &state.stream.rows);
    flint_free(state.first_reason);
    stream_clear(&state.stream);
}

/* mddim solve: sums a series, and judges whether it settles. */
#include "solve.h"

#include "all.h"
#include "commands.h"
#include "numbers.h"
#include "plot/solution.h"

/* A round step that gives at most MOST_ROWS rows. */
static slong row_step(slong order)
{
    if (order <= MOST_ROWS)
        return 1;
    if (order < 30)
        return 5;
    static const slong round_numbers[] = {1, 2, 5};
    for (slong scale = 10;; scale *= 10)
        for (slong i = 0; i < COUNT_OF(round_numbers); i++)
            if (order <= MOST_ROWS * round_numbers[i] * scale)
                return round_numbers[i] * scale;
}

static void lay_out_rows(solution *found)
{
    slong order = mddim_series_order(found->series);
    slong step = row_step(order);
    found->row_count = FLINT_MAX((order + step - 1) / step, 1);
    for (slong i = 0; i < found->row_count; i++) {
        solution_row *row = found->rows + i;
        row->order = FLINT_MIN((i + 1) * step, order);
        for (int j = 0; j < 2; j++) {
            row->values[j] = flint_calloc(found->reports + 1, sizeof(mddim_number *));
            arb_init(row->residual[j]);
            arb_indeterminate(row->residual[j]);
        }
    }
}

static void solution_clear(solution *found)
{
    for (solution_row *row = found->rows; row < found->rows + found->row_count; row++) {
        for (int j = 0; j < 2; j++) {
            for (slong report = 0; report < found->reports; report++)
                mddim_number_free(row->values[j][report]);
            flint_free(row->values[j]);
            arb_clear(row->residual[j]);
        }
    }
    _mag_vec_clear(found->estimates, found->reports + 1);
    flint_free(found->residual_method);
    points_clear(&found->at);
    mddim_series_free(found->series);
}

/* Only the result must have every value. An earlier row, or any row of a series that diverges,
 * shows a gap instead. */
static bool fill_values(solution *found, solution_row *row, mddim_summation summation, job *run)
{
    bool is_result = row == found->rows + found->row_count - 1 && !found->diverges;
    for (slong report = 0; report < found->reports; report++) {
        mddim_status status = mddim_series_value(row->values[summation] + report, found->series,
                                                 report, row->order, summation, run->ctx);
        if (is_result && !job_ok(run, status))
            return false;
    }
    return true;
}

/* The values stand without a residual, so its failure is only a warning. */
static bool fill_residual(solution *found, solution_row *row, mddim_residual_part part, job *run)
{
    bool wants_method = part == MDDIM_EQUATIONS && found->residual_method == NULL;
    if (mddim_series_residual(row->residual[part], wants_method ? &found->residual_method : NULL,
                              found->series, part, row->order, run->ctx) == MDDIM_OK)
        return true;
    job_warn(run, "no residual from order %ld on: %s", row->order, mddim_context_message(run->ctx));
    arb_indeterminate(row->residual[part]);
    return false;
}

static bool fill_rows(solution *found, job *run)
{
    bool residuals = !found->symbolic;
    lay_out_rows(found);
    for (solution_row *row = found->rows; row < found->rows + found->row_count; row++) {
        if (!fill_values(found, row, MDDIM_PARTIAL_SUM, run) ||
            (found->summation == MDDIM_PADE && !fill_values(found, row, MDDIM_PADE, run)))
            return false;
        residuals = residuals && fill_residual(found, row, MDDIM_EQUATIONS, run) &&
                    fill_residual(found, row, MDDIM_CONDITIONS, run);
        found->misses_conditions |= arb_is_positive(row->residual[MDDIM_CONDITIONS]);
    }
    return true;
}

/* Divergence fails the job, but the table is still wanted. */
static bool judge(solution *found, job *run)
{
    mddim_status status = mddim_series_judge(found->series, found->summation, run->ctx);
    found->diverges = status == MDDIM_DIVERGES;
    return job_ok(run, status) || found->diverges;
}

static void estimate(solution *found, job *run)
{
    for (slong report = 0; report < found->reports; report++)
        if (found->symbolic || found->diverges ||
            mddim_series_estimate(found->estimates + report, found->series, report,
                                  found->summation, run->ctx) != MDDIM_OK)
            mag_inf(found->estimates + report);
    if (!found->symbolic && !found->diverges)
        points_estimate(&found->at, run, found->series);
}

slong solution_value_count(const solution *found)
{
    return found->reports + found->at.count * found->at.per_point;
}

mag_srcptr solution_value(arb_t value, const solution *found, slong i)
{
    bool is_report = i < found->reports;
    const mddim_number *number = is_report
                                     ? found->rows[found->row_count - 1].values[found->summation][i]
                                     : found->at.values[i - found->reports];
    if (number == NULL || found->symbolic || found->diverges ||
        !mddim_number_get_arb(value, number))
        return NULL;
    return is_report ? found->estimates + i : found->at.estimates + (i - found->reports);
}

slong solution_digits_reached(const solution *found)
{
    slong reached = found->symbolic || found->diverges ? 0 : found->digits;
    arb_t value;
    arb_init(value);
    for (slong i = 0; i < solution_value_count(found); i++) {
        mag_srcptr error = solution_value(value, found, i);
        if (error != NULL)
            reached = believed_digits(value, error, reached);
    }
    arb_clear(value);
    return reached;
}

static bool compute(solution *found, job *run)
{
    if (!points_read(&found->at, run, found->digits) || !job_new_series(run, &found->series) ||
        !points_evaluate(&found->at, run, mddim_solution_from_series(found->series)) ||
        !judge(found, run) || !fill_rows(found, run))
        return false;
    estimate(found, run);
    return true;
}

static void solve_one(job *run)
{
    const options *asked = &run->options;
    solution found = {.run = run,
                      .problem = run->problem,
                      .reports = mddim_problem_count(run->problem, MDDIM_REPORTS),
                      .digits = options_digits(asked),
                      .summation = asked->pade ? MDDIM_PADE : MDDIM_PARTIAL_SUM,
                      .symbolic = asked->symbol.count > 0};
    found.estimates = _mag_vec_init(found.reports + 1);
    if (compute(&found, run)) {
        progress_clear(&run->progress);
        if (asked->json)
            solution_to_json(job_result(run), &found);
        else
            solution_print(&found);
        plot_solution(run, found.series);
    }
    solution_clear(&found);
}

void solve_command(job *run)
{
    if (job_load_problem(run))
        for_each_solution(run, plot_solution_check, solve_one);
}

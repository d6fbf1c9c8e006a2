/* branches --plot: a panel for each report, with a curve for each branch and the folds marked. */
#include <stdlib.h>
#include <string.h>

#include "plot/figure.h"
#include "study/branches.h"
#include "study/sheet.h"

enum {
    MOST_PANELS = 12
};

static bool is_fold(const table *rows, slong row)
{
    return strcmp(sheet_row(rows, row)[KIND_COLUMN], "fold") == 0;
}

/* `labels` has a cell for each fold. The curves and marks need room for one more than the folds. */
static panel lay_out(curve *curves, point_mark *marks, const table *rows, const table *labels,
                     slong column)
{
    panel p = {.data = rows,
               .x_column = PARAM_COLUMN,
               .x_label = rows->cells[PARAM_COLUMN],
               .y_label = rows->cells[column],
               .curves = curves,
               .marks = marks};
    for (slong row = 0, first = 0; row < sheet_rows(rows); row++) {
        char *const *cells = sheet_row(rows, row);
        if (is_fold(rows, row) && p.mark_count < labels->count) {
            marks[p.mark_count] =
                (point_mark){strtod(cells[PARAM_COLUMN], NULL), strtod(cells[column], NULL),
                             labels->cells[p.mark_count]};
            p.mark_count++;
        } else if (row < sheet_rows(rows) - 1) {
            continue;
        }
        curves[p.curve_count] =
            (curve){.column = column,
                    .rows = {first, 1, row + 1 - first},
                    .stroke = p.curve_count % 2 == 0 ? STROKE_SOLID : STROKE_DASHED,
                    .colour = p.curve_count};
        p.curve_count++;
        first = row;
    }
    return p;
}

bool branches_plot(job *run, const table *rows)
{
    table labels = {.columns = 1};
    for (slong row = 0; row < sheet_rows(rows); row++)
        if (is_fold(rows, row))
            sheet_add(&labels, "fold at %s = %.7g", rows->cells[PARAM_COLUMN],
                      strtod(sheet_row(rows, row)[PARAM_COLUMN], NULL));
    slong reports = mddim_problem_count(run->problem, MDDIM_REPORTS);
    slong shown = FLINT_MIN(reports, MOST_PANELS);
    if (shown < reports)
        job_warn(run, "the plot has room for the first %ld reports only", shown);

    slong room = labels.count + 1;
    curve *curves = flint_calloc(shown * room, sizeof *curves);
    point_mark *marks = flint_calloc(shown * room, sizeof *marks);
    panel panels[MOST_PANELS];
    for (slong i = 0; i < shown; i++)
        panels[i] =
            lay_out(curves + i * room, marks + i * room, rows, &labels, FIRST_REPORT_COLUMN + i);
    figure picture = {mddim_problem_title(run->problem), panels, shown};
    bool drawn =
        figure_save_data(run, DATA_BRANCHES, rows) && figure_draw(run, run->options.plot, &picture);
    flint_free(marks);
    flint_free(curves);
    table_clear(&labels);
    return drawn;
}

/* A scan: the series, and perhaps the proof, at each point of a grid of one or two params. */
#include <float.h>
#include <string.h>

#include "base/decimal.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"
#include "choose/choose.h"
#include "numeric/several.h"
#include "problem/method.h"
#include "proof/certify.h"
#include "series/series.h"
#include "study/axis.h"
#include "study/point.h"
#include "study/study.h"

enum {
    CONTROL_ORDER = 10, /* at which values of c0 are compared, unless an order is given */
    MOST_HALVINGS = 5
};

/* Numerical solutions nearer than this, beside their size, are taken for the same one. */
static const double SAME_SOLUTION = 1e-6;
/* A step that changes the solution by more than this share of its size may have jumped to another
 * branch, and is halved. Bratu's branches at lambda = 3.4 differ by 0.4. */
static const double LONGEST_STEP = 0.3;

/* The last solution along an axis, or NULL, and that axis' param there. */
typedef struct {
    numeric_solution *solution;
    double param;
} neighbour;

typedef struct {
    const mddim_problem *problem;
    study_request request;
    study_visitor visitor;
    axis axes[MOST_AXES]; /* the last runs fastest */
    slong axis_count;
    slong count;
    /* A curve along a control means something only with one method. So if an axis is a control,
     * this has the problem with its chosen method, for each value of the axis that is not. */
    mddim_problem **completed;
    slong completed_count;
    bool follows_branch;
    neighbour neighbours[MOST_AXES];
} scan;

typedef struct {
    study_point *point;
    bool was_followed; /* its solution came from a neighbour's */
} scan_piece;

static mddim_status read_axes(scan *s, const char *const *vary, slong count, mddim_context *ctx)
{
    if (count < 1 || count > MOST_AXES)
        return context_fail(ctx, MDDIM_BAD_INPUT,
                            "scan needs --vary NAME=FROM:TO:STEP, once or twice");
    s->count = 1;
    for (slong i = 0; i < count; i++) {
        axis *a = &s->axes[s->axis_count++];
        mddim_status status = axis_read(a, s->problem, vary[i], AXIS_GRID, ctx);
        if (status != MDDIM_OK)
            return status;
        s->count *= a->count;
        s->visitor.names[i] = a->name;
        s->visitor.counts[i] = a->count;
    }
    s->visitor.param_count = count;
    if (count == 2 && strcmp(s->axes[0].name, s->axes[1].name) == 0)
        return context_fail(ctx, MDDIM_BAD_INPUT, "--vary names %s twice", s->axes[0].name);
    if (s->count > LIMIT_SCAN_POINTS)
        return context_fail(ctx, MDDIM_OVER_LIMIT, "this scan has %ld points; the limit is %d",
                            s->count, LIMIT_SCAN_POINTS);
    return MDDIM_OK;
}

static void plan(scan *s)
{
    bool has_control = false;
    slong param_values = 1;
    for (slong i = 0; i < s->axis_count; i++) {
        has_control = has_control || s->axes[i].is_control;
        param_values *= s->axes[i].is_control ? 1 : s->axes[i].count;
    }
    if (has_control) {
        s->completed = array_new(param_values, sizeof(mddim_problem *));
        s->completed_count = param_values;
        if (s->request.order == MDDIM_AUTO)
            s->request.order = CONTROL_ORDER;
    }
    /* With the file's own mapping, its guess decides the branch. */
    s->follows_branch = !has_control && s->count > 1 &&
                        problem_is_on(s->problem, NUMERIC_DOMAINS) &&
                        !problem_gives_mapping(s->problem);
}

static mddim_status set_axes(mddim_problem *problem, const scan *s, const study_point *point,
                             bool controls, mddim_context *ctx)
{
    mddim_status status = MDDIM_OK;
    for (slong i = 0; i < s->axis_count && status == MDDIM_OK; i++)
        if (s->axes[i].is_control == controls)
            status = problem_set(problem, s->axes[i].name, point->params[i]->exact, ctx);
    return status;
}

/* The method is chosen before the controls are set, so that it does not depend on them. */
static mddim_status set_controls(study_point *point, const scan *s, mddim_problem **completed,
                                 mddim_context *ctx)
{
    mddim_status status = MDDIM_OK;
    if (*completed == NULL)
        status = choose_method(completed, point->problem, s->request.order, ctx);
    if (status != MDDIM_OK)
        return status;
    mddim_problem *controlled = problem_copy(*completed);
    status = set_axes(controlled, s, point, true, ctx);
    if (status == MDDIM_OK) {
        text_absorb(&point->choices, problem_chosen_lines(controlled));
        problem_replace(point->problem, controlled);
    } else {
        problem_free(controlled);
    }
    return status;
}

static mddim_status place_point(study_point *point, scan *s, const slong *positions,
                                mddim_context *ctx)
{
    mddim_status status = MDDIM_OK;
    slong param_position = 0;
    for (slong i = 0; i < FLINT_MIN(s->axis_count, MOST_AXES) && status == MDDIM_OK; i++) {
        char *expression = axis_expression(&s->axes[i], positions[i]);
        status = problem_constant(&point->params[i], s->problem, expression, AXIS_PREC, ctx);
        flint_free(expression);
        if (!s->axes[i].is_control)
            param_position = positions[i];
    }
    if (status == MDDIM_OK)
        status = set_axes(point->problem, s, point, false, ctx);
    if (status == MDDIM_OK && s->completed != NULL)
        status = set_controls(point, s, &s->completed[param_position], ctx);
    return status;
}

/* Follows the neighbour's solution to the problem, in which the param `name` has the value `param`.
 * NULL if the branch ends on the way. */
static numeric_solution *follow(const mddim_problem *problem, const neighbour *from,
                                const char *name, double param, int halvings, mddim_context *ctx)
{
    numeric_solution *reached = NULL;
    mddim_status status = numeric_solve_near(&reached, problem, from->solution, ctx);
    /* A solution that passes through zero changes by all of its size in the shortest step. */
    if (status == MDDIM_CANCELLED || halvings == MOST_HALVINGS ||
        (reached != NULL && numeric_distance(reached, from->solution) <= LONGEST_STEP))
        return reached;
    numeric_free(reached);
    reached = NULL;

    neighbour middle = {.param = (from->param + param) / 2};
    mddim_problem *halfway = problem_copy(problem);
    char *value = decimal_of_double(middle.param, DBL_DIG);
    if (problem_set(halfway, name, value, ctx) == MDDIM_OK)
        middle.solution = follow(halfway, from, name, middle.param, halvings + 1, ctx);
    if (middle.solution != NULL)
        reached = follow(problem, &middle, name, param, halvings + 1, ctx);
    numeric_free(middle.solution);
    flint_free(value);
    problem_free(halfway);
    return reached;
}

/* A point follows the one before it; the first of a row follows the first of the row before. */
static void follow_branch(scan_piece *piece, scan *s, bool starts_row, mddim_context *ctx)
{
    study_point *point = piece->point;
    double params[MOST_AXES] = {0};
    for (slong i = 0; i < s->axis_count; i++)
        params[i] = approx_of_ball(point->params[i]->ball);
    slong along = starts_row ? 0 : s->axis_count - 1;
    if (s->neighbours[along].solution != NULL)
        point->solution = follow(point->problem, &s->neighbours[along], s->axes[along].name,
                                 params[along], 0, ctx);
    piece->was_followed = point->solution != NULL;
    if (!piece->was_followed && numeric_solve(&point->solution, point->problem, ctx) == MDDIM_OK &&
        s->neighbours[along].solution != NULL)
        context_warn(ctx,
                     "this row was not reached from its neighbour, and may lie on another branch");
    for (slong i = along; i < s->axis_count; i++) {
        numeric_free(s->neighbours[i].solution);
        s->neighbours[i] =
            (neighbour){point->solution != NULL ? numeric_copy(point->solution) : NULL, params[i]};
    }
}

static void *begin_point(slong index, void *data, mddim_context *ctx)
{
    scan *s = data;
    slong inner = s->axis_count == 2 ? s->axes[1].count : 1;
    const slong positions[] = {index / inner, index % inner};
    scan_piece *piece = array_new(1, sizeof *piece);
    piece->point = point_new(s->problem);
    if (verdict_note(&piece->point->unproved, place_point(piece->point, s, positions, ctx), ctx) &&
        s->follows_branch)
        follow_branch(piece, s, positions[1] == 0, ctx);
    return piece;
}

/* A row is what the problem gives by itself, unless that lies on another branch. Then the row's
 * choices hold the guess that selects it. */
static void reconcile(study_point *point, mddim_context *ctx)
{
    numeric_solution *alone = NULL;
    if (numeric_solve_quietly(&alone, point->problem, ctx) == MDDIM_OK &&
        numeric_distance(alone, point->solution) < SAME_SOLUTION) {
        numeric_free(point->solution);
        point->solution = alone;
        return;
    }
    numeric_free(alone);
    if (point_select(point, ctx) != MDDIM_OK)
        context_warn(ctx, "this row follows its neighbour, and no guess was found that selects it");
}

static void solve_point(study_point *point, const study_request *request, mddim_context *ctx)
{
    mddim_certificate *certificate = NULL;
    mddim_series *own = NULL;
    if ((request->flags & MDDIM_STUDY_CERTIFY) != 0) {
        mddim_status status = certify_near(&certificate, point->problem, point->solution, true,
                                           request->order, request->digits, ctx);
        point_read_proof(point, status, certificate, ctx);
    }
    mddim_series *series = certificate != NULL ? certificate_series(certificate) : NULL;
    series_request wanted = {.order = request->order,
                             .digits =
                                 request->digits != MDDIM_AUTO ? request->digits : STUDY_DIGITS,
                             .effort = 1};
    if (series == NULL &&
        verdict_note(&point->unproved,
                     choose_series_near(&own, point->problem, point->solution, wanted, ctx), ctx))
        series = own;
    if (series != NULL)
        point_read_series(point, series,
                          (request->flags & MDDIM_STUDY_PADE) != 0 ? MDDIM_PADE : MDDIM_PARTIAL_SUM,
                          ctx);
    series_free(own);
    certificate_free(certificate);
}

static void finish_point(void *item, void *data, mddim_context *ctx)
{
    const scan_piece *piece = item;
    if (piece->was_followed)
        reconcile(piece->point, ctx);
    if (piece->point->unproved.status == MDDIM_OK)
        solve_point(piece->point, &((const scan *)data)->request, ctx);
    point_finish(piece->point, ctx);
}

static mddim_status take_point(void *item, void *data, mddim_context *ctx)
{
    return point_show(((const scan_piece *)item)->point, &((const scan *)data)->visitor, ctx);
}

static void release_point(void *item)
{
    point_free(((scan_piece *)item)->point);
    flint_free(item);
}

mddim_status study_scan(const mddim_problem *problem, const char *const *vary, slong vary_count,
                        const study_request *request, mddim_context *ctx)
{
    scan s = {.problem = problem,
              .request = *request,
              .visitor = {.visit = request->visit, .data = request->data}};
    mddim_status status = read_axes(&s, vary, vary_count, ctx);
    if (status == MDDIM_OK) {
        plan(&s);
        status = ordered_run(&(ordered_work){"scan", s.count, begin_point, finish_point, take_point,
                                             release_point, &s},
                             ctx);
    }
    for (slong i = 0; i < s.completed_count; i++)
        problem_free(s.completed[i]);
    flint_free((void *)s.completed);
    for (slong i = 0; i < s.axis_count; i++) {
        numeric_free(s.neighbours[i].solution);
        axis_clear(&s.axes[i]);
    }
    return status;
}

/* The checker for rectangles: from a problem and a spline given as plain data, to an enclosure or a
 * reason. docs/theory/proofs-rectangle.md has the theorem, and docs/reference/certificates.md the
 * data. */
#include <math.h>

#include "base/memory.h"
#include "proof/check/checker.h"
#include "proof/check/rectangle/theorem.h"

/* With RECTANGLE_MAX_NODES, these bound the work that an approximation can ask for. */
enum {
    LEAST_ORDER = 2,
    MOST_ORDER = 24,
    LEAST_PREC = 64,
    MOST_PREC = 256,
    BREAK_BITS = 50 /* no interval is narrower than 2^-50 */
};

/* Exactly one even solution lies within `distance` of the spline. */
typedef struct {
    elliptic equation;
    spline omega;
    spline_distance distance;
    arb_ptr reports;
} rectangle_enclosure;

static mddim_status read_partition(partition *p, const record *r, const char *name, slong order,
                                   mddim_context *ctx)
{
    slong most = FLINT_MIN(PARTITION_MAX, RECTANGLE_MAX_NODES / order);
    const record_entry *entry = record_find(r, name);
    bool fits = entry != NULL && entry->length >= 2 && entry->length <= most + 1;
    for (slong i = 0; fits && i < entry->length; i++) {
        p->count = i;
        p->breaks[i] = approx_of_ball(entry->values + i);
        fits = arf_equal_d(arb_midref(entry->values + i), p->breaks[i]) &&
               (i == 0 || p->breaks[i] - p->breaks[i - 1] >= ldexp(1, -BREAK_BITS));
    }
    if (fits && p->breaks[0] == 0 && p->breaks[p->count] == 1)
        return MDDIM_OK;
    return context_fail(ctx, MDDIM_NOT_PROVED,
                        "the approximation does not fit the problem: \"%s\" must hold from 2 to "
                        "%ld doubles that rise from 0 to 1",
                        name, (long)most + 1);
}

static mddim_status read_spline(spline *omega, const record *r, mddim_context *ctx)
{
    arb_srcptr eigenvalue = NULL, coefficients = NULL;
    mddim_status status = record_get_si(&omega->order, r, "order", LEAST_ORDER, MOST_ORDER, ctx);
    if (status == MDDIM_OK)
        status = record_get_si(&omega->prec, r, "precision", LEAST_PREC, MOST_PREC, ctx);
    for (int axis = 0; status == MDDIM_OK && axis < 2; axis++)
        status = read_partition(omega->axes + axis, r, axis == 0 ? "s" : "t", omega->order, ctx);
    if (status == MDDIM_OK)
        status = record_get(&eigenvalue, r, "eigenvalue", 1, ctx);
    slong rows = omega->axes[0].count * omega->order, columns = omega->axes[1].count * omega->order;
    if (status == MDDIM_OK)
        status = record_get(&coefficients, r, "coefficients", rows * columns, ctx);
    if (status == MDDIM_OK)
        status = spline_check_memory(omega->axes, omega->order, ctx);
    if (status != MDDIM_OK)
        return status;
    arb_set_round(omega->eigenvalue, eigenvalue, omega->prec);
    arb_mat_clear(omega->fourth);
    arb_mat_init(omega->fourth, rows, columns);
    for (slong i = 0; i < rows; i++)
        _arb_vec_set_round(arb_mat_entry(omega->fourth, i, 0), coefficients + i * columns, columns,
                           omega->prec);
    spline_update(omega);
    return MDDIM_OK;
}

static void enclosure_free(void *proved)
{
    rectangle_enclosure *enclosure = proved;
    _arb_vec_clear(enclosure->reports, enclosure->equation.problem->report_count);
    mag_clear(enclosure->distance.value);
    mag_clear(enclosure->distance.eigenvalue);
    spline_clear(&enclosure->omega);
    elliptic_clear(&enclosure->equation);
    flint_free(enclosure);
}

static mddim_status check(void **enclosure, check_obstacle *obstacle, const mddim_problem *problem,
                          const record *approximation, mddim_context *ctx)
{
    rectangle_enclosure *x = array_new(1, sizeof *x);
    spline_init(&x->omega, LEAST_ORDER, LEAST_PREC);
    mag_init(x->distance.value);
    mag_init(x->distance.eigenvalue);
    x->reports = _arb_vec_init(problem->report_count);
    bool finer_may_help = false;
    mddim_status status = elliptic_init(&x->equation, problem, ctx);
    if (status == MDDIM_OK)
        status = quantities_check(&x->equation, ctx);
    if (status == MDDIM_OK)
        status = read_spline(&x->omega, approximation, ctx);
    if (status == MDDIM_OK) {
        cell_list cells;
        cell_list_init(&cells, &x->omega);
        status = existence_prove(&x->distance, &finer_may_help, &x->equation, &cells, ctx);
        if (status == MDDIM_OK)
            status = quantities_enclose(x->reports, &x->equation, &cells, &x->distance, ctx);
        cell_list_clear(&cells);
    }
    *obstacle = finer_may_help ? OBSTACLE_CONTRACTION : OBSTACLE_DATA;
    *enclosure = status == MDDIM_OK ? x : NULL;
    if (status != MDDIM_OK)
        enclosure_free(x);
    return status;
}

static arb_srcptr reports(const void *proved)
{
    return ((const rectangle_enclosure *)proved)->reports;
}

static char *theorem(const void *proved)
{
    const rectangle_enclosure *enclosure = proved;
    const elliptic *e = &enclosure->equation;
    return string_printf(
        "By the Newton-Kantorovich theorem, the problem has a solution with these true values that "
        "is even in %s and %s about the centre, is isolated among even solutions, and has %s "
        "within %.1e of a computed approximation.",
        e->variables[0]->name, e->variables[1]->name, e->unknown->name,
        1.1 * mag_get_d(enclosure->distance.value)); /* printing rounds by 5% at most */
}

static mddim_status distance(mag_t bound, const void *proved, distance_request request,
                             mddim_context *ctx)
{
    const rectangle_enclosure *x = proved;
    mag_inf(bound);
    if (request.derivative != 0 || ball_function_polynomial_size(request.f) == 0)
        return MDDIM_OK;
    partial_sum sum;
    mddim_status status = partial_sum_init(&sum, request.f, &x->equation, ctx);
    if (status != MDDIM_OK)
        return status;
    cell_list cells;
    cell_list_init(&cells, &x->omega);
    status = partial_sum_distance(bound, &sum, &x->equation, &cells, x->distance.value, ctx);
    mag_add(bound, bound, x->distance.value);
    cell_list_clear(&cells);
    partial_sum_clear(&sum);
    return status;
}

const proof_checker rectangle_checker = {
    .check = check,
    .free = enclosure_free,
    .reports = reports,
    .theorem = theorem,
    .distance = distance,
};

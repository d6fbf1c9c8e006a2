/* docs/theory/proofs-rectangle.md, Lemma 4, whose names these are. */
#include "proof/check/rectangle/theorem.h"

#include <math.h>

#include "base/dense.h"
#include "base/limits.h"
#include "base/memory.h"

enum {
    PREC = LINEARISED_PREC,
    BYTES_PER_ENTRY = 450, /* of M, for all the matrices of that size */
    MAX_CUTOFFS = 4
};

static const char STAGE[] = "bounding the inverse";

/* Row i of R solves M^T r = e_i, which keeps I - R M small. */
static bool approximate_inverse(arb_mat_t inverse, const arb_mat_t matrix)
{
    slong n = arb_mat_nrows(matrix);
    dense_matrix factors;
    dense_matrix_init(&factors, n, n);
    for (slong k = 0; k < n * n; k++)
        factors.entries[k] = approx_of_ball(arb_mat_entry(matrix, k % n, k / n));
    bool finite = dense_lu(&factors);
    double *row = array_new(n, sizeof *row);
    for (slong i = 0; finite && i < n; i++) {
        for (slong j = 0; j < n; j++)
            row[j] = i == j;
        dense_lu_solve(&factors, row);
        for (slong j = 0; finite && j < n; j++) {
            finite = isfinite(row[j]);
            arb_set_d(arb_mat_entry(inverse, i, j), row[j]);
        }
    }
    flint_free(row);
    dense_matrix_clear(&factors);
    return finite;
}

/* With E = I - R M and |E| < 1 in the row-sum norm, M^-1 - R = E (I - E)^-1 R. So no entry of its
 * column j passes |E| / (1 - |E|) times the largest entry of column j of R. */
static bool enclose_inverse(arb_mat_t inverse, const arb_mat_t matrix)
{
    if (!approximate_inverse(inverse, matrix))
        return false;
    slong n = arb_mat_nrows(matrix);
    arb_mat_t defect;
    mag_t factor, error, entry;
    arb_mat_init(defect, n, n);
    mag_init(factor);
    mag_init(error);
    mag_init(entry);
    arb_mat_mul(defect, inverse, matrix, PREC);
    for (slong k = 0; k < n; k++)
        arb_sub_ui(arb_mat_entry(defect, k, k), arb_mat_entry(defect, k, k), 1, PREC);
    arb_mat_bound_inf_norm(factor, defect);
    mag_geom_series(factor, factor, 1);
    for (slong j = 0; j < n; j++) {
        mag_zero(error);
        for (slong i = 0; i < n; i++) {
            arb_get_mag(entry, arb_mat_entry(inverse, i, j));
            mag_max(error, error, entry);
        }
        mag_mul(error, error, factor);
        for (slong i = 0; i < n; i++)
            arb_add_error_mag(arb_mat_entry(inverse, i, j), error);
    }
    bool invertible = mag_is_finite(factor);
    arb_mat_clear(defect);
    mag_clear(factor);
    mag_clear(error);
    mag_clear(entry);
    return invertible;
}

/* How one quantity answers to the three things that drive the finite system. */
typedef struct {
    mag_t to_tail;   /* |q| */
    mag_t to_centre; /* the right side of the last row */
    mag_t to_data;   /* |V b| */
} response;

static void response_init(response *r)
{
    mag_init(r->to_tail);
    mag_init(r->to_centre);
    mag_init(r->to_data);
}

static void response_clear(response *r)
{
    mag_clear(r->to_tail);
    mag_clear(r->to_centre);
    mag_clear(r->to_data);
}

typedef struct {
    arb_mat_t inverse; /* X = (X_1, x) */
    arb_mat_t left;    /* Gamma X */
    arb_mat_t right;   /* X_1 Gamma_1 */
} products;

/* Adds the root of the sum of a_kl b_kl, over `rows` rows from `row` and `columns` columns from
 * `column`. Each such sum is a squared norm. */
static void add_root(mag_t total, const arb_mat_t a, const arb_mat_t b, slong row, slong rows,
                     slong column, slong columns)
{
    arb_t sum, part;
    mag_t root;
    arb_init(sum);
    arb_init(part);
    mag_init(root);
    for (slong k = row; k < row + rows; k++) {
        arb_dot(part, NULL, 0, arb_mat_entry(a, k, column), 1, arb_mat_entry(b, k, column), 1,
                columns, PREC);
        arb_add(sum, sum, part, PREC);
    }
    arb_get_mag(root, sum);
    mag_sqrt(root, root);
    mag_add(total, total, root);
    arb_clear(sum);
    arb_clear(part);
    mag_clear(root);
}

/* alpha, beta and kappa: the response of the source that the finite part puts in the tail. */
static void source_response(response *r, const products *p, slong count)
{
    add_root(r->to_tail, p->left, p->right, 0, count + 1, 0, count);
    add_root(r->to_centre, p->left, p->inverse, 0, count + 1, count, 1);
    add_root(r->to_data, p->left, p->inverse, 0, count + 1, 0, count);
}

/* Adds the response of entry k of the finite part. */
static void entry_response(response *r, const products *p, slong k, slong count)
{
    add_root(r->to_tail, p->right, p->inverse, k, 1, 0, count);
    add_root(r->to_centre, p->inverse, p->inverse, k, 1, count, 1);
    add_root(r->to_data, p->inverse, p->inverse, k, 1, 0, count);
}

static void add_response(mag_t total, const response *r, const response *drive)
{
    mag_addmul(total, r->to_tail, drive->to_tail);
    mag_addmul(total, r->to_centre, drive->to_centre);
    mag_addmul(total, r->to_data, drive->to_data);
}

/* Z, which bounds |Laplace q|. It is infinite unless the gain gamma is below 1. */
static void bound_tail(mag_t tail, const products *p, const linearised *l, const mode_matrices *m,
                       const cosine_modes *modes)
{
    response source;
    mag_t gain;
    response_init(&source);
    mag_init(gain);
    source_response(&source, p, modes->count);
    if (l->is_lambda_fixed)
        mag_zero(source.to_centre);
    mag_add(gain, l->potential_maximum, source.to_tail);
    mag_mul(gain, gain, modes->tail_inverse);
    mag_addmul(gain, source.to_centre, modes->tail_maximum);

    mag_add(tail, source.to_centre, m->potential_norm);
    mag_addmul(tail, source.to_data, m->potential_norm);
    mag_geom_series(gain, gain, 0);
    if (mag_is_finite(gain))
        mag_mul(tail, tail, gain);
    else
        mag_inf(tail);
    response_clear(&source);
    mag_clear(gain);
}

static void bound_solution(spline_distance *constants, const mag_t tail, const products *p,
                           const linearised *l, const mode_matrices *m, const cosine_modes *modes)
{
    response drive, modes_sum, eigenvalue;
    response_init(&drive);
    response_init(&modes_sum);
    response_init(&eigenvalue);
    mag_one(constants->value);
    mag_addmul(constants->value, tail, modes->tail_maximum);
    mag_mul(drive.to_tail, tail, modes->tail_inverse);
    mag_set(drive.to_data, m->potential_norm);
    if (!l->is_lambda_fixed) {
        mag_set(drive.to_centre, constants->value);
        entry_response(&eigenvalue, p, modes->count, modes->count);
    }
    for (slong k = 0; k < modes->count; k++)
        entry_response(&modes_sum, p, k, modes->count);
    add_response(constants->value, &modes_sum, &drive);
    mag_zero(constants->eigenvalue);
    add_response(constants->eigenvalue, &eigenvalue, &drive);
    mag_mul(constants->eigenvalue, constants->eigenvalue, m->forcing_scale);
    response_clear(&drive);
    response_clear(&modes_sum);
    response_clear(&eigenvalue);
}

static mddim_status form_products(products *p, const mode_matrices *m, slong count,
                                  mddim_context *ctx)
{
    mddim_status status = context_progress(ctx, STAGE, 1, 4);
    if (status != MDDIM_OK)
        return status;
    if (!enclose_inverse(p->inverse, m->system))
        return context_fail(ctx, MDDIM_NOT_PROVED,
                            "the linearised problem could not be inverted on its first %ld modes; "
                            "the solution may not be isolated",
                            (long)count);
    status = context_progress(ctx, STAGE, 2, 4);
    if (status != MDDIM_OK)
        return status;
    arb_mat_mul(p->left, m->gram, p->inverse, PREC);
    status = context_progress(ctx, STAGE, 3, 4);
    if (status != MDDIM_OK)
        return status;
    arb_mat_t inverse_1, gram_1;
    arb_mat_window_init(inverse_1, p->inverse, 0, 0, count + 1, count);
    arb_mat_window_init(gram_1, m->gram, 0, 0, count, count);
    arb_mat_mul(p->right, inverse_1, gram_1, PREC);
    arb_mat_window_clear(inverse_1);
    arb_mat_window_clear(gram_1);
    return MDDIM_OK;
}

mddim_status stability_at_cutoff(spline_distance *constants, const linearised *l, double cutoff,
                                 mddim_context *ctx)
{
    cosine_modes modes;
    mode_matrices m;
    products p;
    mag_t tail;
    cosine_modes_init(&modes, l->stretch, cutoff, PREC);
    mode_matrices_init(&m, l, &modes);
    slong count = modes.count;
    arb_mat_init(p.inverse, count + 1, count + 1);
    arb_mat_init(p.left, count + 1, count + 1);
    arb_mat_init(p.right, count + 1, count);
    mag_init(tail);
    mddim_status status = form_products(&p, &m, count, ctx);
    if (status == MDDIM_OK) {
        bound_tail(tail, &p, l, &m, &modes);
        if (mag_is_finite(tail))
            bound_solution(constants, tail, &p, l, &m, &modes);
        else
            status = context_fail(ctx, MDDIM_NOT_PROVED,
                                  "the tail of the linearised problem past its first %ld modes "
                                  "could not be bounded; the solution may not be isolated",
                                  (long)count);
    }
    cosine_modes_clear(&modes);
    mode_matrices_clear(&m);
    arb_mat_clear(p.inverse);
    arb_mat_clear(p.left);
    arb_mat_clear(p.right);
    mag_clear(tail);
    return status;
}

mddim_status stability_bound(spline_distance *constants, const linearised *l, mddim_context *ctx)
{
    double stretch = approx_of_ball(l->stretch), maximum = mag_get_d(l->potential_maximum);
    double cutoff = fmax(1.7 * maximum + 150, 1.5 * cosine_modes_lowest(stretch));
    mddim_status status = MDDIM_NOT_PROVED;
    for (int i = 0; i < MAX_CUTOFFS && status == MDDIM_NOT_PROVED; i++) {
        double count = cosine_modes_estimate(stretch, cutoff);
        if (!(count <= LIMIT_PROOF_MODES))
            return i > 0 ? status
                         : context_fail(ctx, MDDIM_NOT_PROVED,
                                        "bounding the inverse of the linearised problem needs "
                                        "about %.3g modes, past the limit of %d: the solution is "
                                        "too steep or the rectangle too long",
                                        count, LIMIT_PROOF_MODES);
        status = context_check_memory(ctx, count * count * BYTES_PER_ENTRY, STAGE);
        if (status == MDDIM_OK)
            status = stability_at_cutoff(constants, l, cutoff, ctx);
        cutoff *= count < 100 ? 3 : 1.4;
    }
    return status;
}

#include "proof/selection/exponents.h"

#include <math.h>

#include "proof/search/ends/ends.h"

enum {
    NEARER_BITS = 24, /* s is this far below its value at T, and the exponents as accurate */
    SHIFT_BITS = 256, /* inverse iteration is this near an eigenvalue */
    PREC = 3 * SHIFT_BITS,
    NUDGE_BITS = 100, /* a mode this small shows its nonlinear terms up to the seventh degree */
    LARGEST_POWER = 1 << 14 /* a mode with a larger exponent is an exponential */
};

/* A state is measured in s to this power, which makes the Jacobian of Euler's equation constant. */
static slong unit_power(const open_end *end, slong state)
{
    const slong *first_state = end->field.system->first_state;
    if (!end->form.is_exponential || state >= end->field.first_integral)
        return end->form.rows[state].scale;
    while (first_state[1] <= state)
        first_state++;
    return (first_state[0] - state) * end->system.kappa;
}

/* dt/d(-log s) */
static void time_stretch(arb_t stretch, const open_end *end, const arb_t s)
{
    arb_one(stretch);
    if (end->form.is_exponential) {
        arb_pow_ui(stretch, s, end->form.root, PREC);
        arb_ui_div(stretch, end->form.root, stretch, PREC);
    }
}

/* From the rows s^rho dv/dt. An entry that may be zero is taken to be. */
static void jacobian_init(arb_mat_t jacobian, const end_modes *modes, const arb_t s,
                          arb_srcptr v_or_null)
{
    const open_end *end = modes->end;
    const form_row *rows = end->form.rows;
    slong n = end->field.first_exponential;
    expr_pool *pool = expr_pool_new(end->system.pool);
    arb_t stretch, factor;
    arb_init(stretch);
    arb_init(factor);
    arb_mat_init(jacobian, n, n);
    time_stretch(stretch, end, s);
    for (slong k = 0; k < n * n; k++) {
        slong i = k / n, j = k % n;
        slong shift = rows[i].scale - unit_power(end, i);
        arb_ptr entry = arb_mat_entry(jacobian, i, j);
        end_evaluate(
            entry, NULL,
            expr_partial(pool, end->system.rows.items[i], end_symbol(pool, SYMBOL_V, j)),
            &(end_inputs){.s = s, .arguments = modes->arguments, .length = 1, .v = v_or_null},
            PREC);
        if (!arb_is_zero(entry)) {
            arb_set_si(factor, shift - rows[j].scale + unit_power(end, j) - rows[i].growth);
            arb_pow(factor, s, factor, PREC);
            arb_mul(factor, factor, stretch, PREC);
            arb_mul(entry, entry, factor, PREC);
        }
        arb_sub_si(entry, entry, i == j ? shift : 0, PREC);
        if (arb_contains_zero(entry))
            arb_zero(entry);
        mag_zero(arb_radref(entry));
    }
    arb_clear(stretch);
    arb_clear(factor);
    expr_pool_free(pool);
}

typedef struct {
    slong size;
    slong *states;
    arb_mat_t matrix;
    acb_ptr eigenvalues;
} block;

static void block_init(block *b, const arb_mat_t jacobian, const slong *blocks, slong first)
{
    b->size = 0;
    b->states = array_new(arb_mat_nrows(jacobian), sizeof *b->states);
    for (slong i = first; i < arb_mat_nrows(jacobian); i++)
        if (blocks[i] == first)
            b->states[b->size++] = i;
    modes_init_submatrix(b->matrix, jacobian, b->states, b->size);
    b->eigenvalues = _acb_vec_init(b->size);
    modes_eigenvalues(b->eigenvalues, NULL, b->matrix, PREC);
}

static void block_clear(block *b)
{
    _acb_vec_clear(b->eigenvalues, b->size);
    arb_mat_clear(b->matrix);
    flint_free(b->states);
}

/* The logarithm of |z|, to the base 2. */
static double log_size(const acb_t z)
{
    arb_t size;
    arb_init(size);
    acb_get_abs_ubound_arf(arb_midref(size), z, FLINT_BITS);
    arb_log_base_ui(size, size, 2, FLINT_BITS);
    double bits = arb_is_finite(size) ? approx_of_ball(size) : -INFINITY;
    arb_clear(size);
    return bits;
}

/* The log_size of each entry of a column of (A - mu I)^-1, for a mu just beside the eigenvalue. The
 * column is then an eigenvector, and its entry on the diagonal says how far that state takes part.
 */
static bool inverse_iteration(double *sizes, const arb_mat_t a, const acb_t eigenvalue,
                              slong column)
{
    slong n = arb_mat_nrows(a);
    acb_mat_t shifted, unit, vector;
    acb_t mu;
    acb_mat_init(shifted, n, n);
    acb_mat_init(unit, n, 1);
    acb_mat_init(vector, n, 1);
    acb_init(mu);
    arb_set_d(acb_realref(mu), ldexp(1, -SHIFT_BITS));
    acb_add(mu, mu, eigenvalue, PREC);
    acb_mat_set_arb_mat(shifted, a);
    for (slong i = 0; i < n; i++)
        acb_sub(acb_mat_entry(shifted, i, i), acb_mat_entry(shifted, i, i), mu, PREC);
    acb_one(acb_mat_entry(unit, column, 0));
    bool is_solved = acb_mat_approx_solve(vector, shifted, unit, PREC);
    acb_mat_get_mid(vector, vector);
    for (slong i = 0; i < n; i++)
        sizes[i] = log_size(acb_mat_entry(vector, i, 0));
    acb_clear(mu);
    acb_mat_clear(vector);
    acb_mat_clear(unit);
    acb_mat_clear(shifted);
    return is_solved;
}

static slong main_state(const block *b, const acb_t eigenvalue)
{
    double *sizes = array_new(b->size, sizeof *sizes);
    double largest = -INFINITY;
    slong best = 0;
    for (slong i = 0; i < b->size; i++) {
        if (inverse_iteration(sizes, b->matrix, eigenvalue, i) && sizes[i] > largest) {
            largest = sizes[i];
            best = i;
        }
    }
    flint_free(sizes);
    return b->states[best];
}

static void add_modes(end_modes *modes, const block *b)
{
    arb_t rate;
    arb_init(rate);
    for (slong i = 0; i < b->size; i++) {
        end_mode *mode = modes->items + modes->count++;
        acb_init(mode->eigenvalue);
        acb_get_mid(mode->eigenvalue, b->eigenvalues + i);
        arb_srcptr growth = acb_realref(mode->eigenvalue);
        time_stretch(rate, modes->end, modes->s);
        arb_div(rate, growth, rate, FLINT_BITS);
        mode->rate = -approx_of_ball(rate);
        double frequency = approx_of_ball(acb_imagref(mode->eigenvalue));
        mode->exponent = -approx_of_ball(growth);
        mode->is_power = hypot(mode->exponent, frequency) < LARGEST_POWER;
        mode->decays_exponentially = mode->exponent > LARGEST_POWER;
        mode->state = mode->is_power ? main_state(b, mode->eigenvalue) : b->states[0];
        mode->exponent += (double)unit_power(modes->end, mode->state);
    }
    arb_clear(rate);
}

void end_modes_init(end_modes *modes, const open_end *end, arb_srcptr arguments)
{
    *modes = (end_modes){.end = end, .arguments = arguments};
    modes->items = array_new(end->field.first_integral, sizeof *modes->items);
    arb_init(modes->s);
    end_coordinate(modes->s, &end->system, end->at, FLINT_BITS);
    arb_get_mid_arb(modes->s, modes->s);
    arb_mul_2exp_si(modes->s, modes->s, -NEARER_BITS);
    jacobian_init(modes->jacobian, modes, modes->s, NULL);
    slong *blocks = modes_components(modes->jacobian);
    for (slong first = 0; first < end->field.first_integral; first++) {
        if (blocks[first] != first)
            continue;
        block b;
        block_init(&b, modes->jacobian, blocks, first);
        add_modes(modes, &b);
        block_clear(&b);
    }
    flint_free(blocks);
}

void end_modes_clear(end_modes *modes)
{
    for (slong i = 0; i < modes->count; i++)
        acb_clear(modes->items[i].eigenvalue);
    flint_free(modes->items);
    arb_mat_clear(modes->jacobian);
    arb_clear(modes->s);
}

/* Sets up the Jacobian at another point, and finds what the mode's eigenvalue has become there. */
static void follow_mode(acb_t eigenvalue, arb_mat_t jacobian, const end_modes *modes,
                        const end_mode *mode, const arb_t s, arb_srcptr v_or_null)
{
    block b;
    acb_t gap;
    acb_init(gap);
    jacobian_init(jacobian, modes, s, v_or_null);
    slong *blocks = modes_components(jacobian);
    block_init(&b, jacobian, blocks, blocks[mode->state]);
    flint_free(blocks);
    double least = INFINITY;
    for (slong i = 0; i < b.size; i++) {
        acb_sub(gap, b.eigenvalues + i, mode->eigenvalue, FLINT_BITS);
        acb_get_mid(gap, gap);
        if (log_size(gap) < least)
            acb_get_mid(eigenvalue, b.eigenvalues + i);
        least = fmin(least, log_size(gap));
    }
    block_clear(&b);
    acb_clear(gap);
}

/* Compares the eigenvector with the one at 2s. */
bool end_mode_exponents(double *exponents, const end_modes *modes, const end_mode *mode)
{
    slong n = arb_mat_nrows(modes->jacobian);
    slong p = mode->state;
    double *near = array_new(2 * n, sizeof *near);
    double *far = near + n;
    arb_t s;
    acb_t eigenvalue;
    arb_mat_t jacobian;
    arb_init(s);
    acb_init(eigenvalue);
    arb_mul_2exp_si(s, modes->s, 1);
    follow_mode(eigenvalue, jacobian, modes, mode, s, NULL);
    bool is_found = inverse_iteration(near, modes->jacobian, mode->eigenvalue, p) &&
                    inverse_iteration(far, jacobian, eigenvalue, p);
    for (slong i = 0; is_found && i < n; i++) {
        double units = (double)(unit_power(modes->end, i) - unit_power(modes->end, p));
        double change = (far[i] - far[p]) - (near[i] - near[p]);
        bool takes_part = near[i] > near[p] - 0.75 * SHIFT_BITS;
        exponents[i] = takes_part ? mode->exponent + units + change : INFINITY;
    }
    arb_mat_clear(jacobian);
    acb_clear(eigenvalue);
    arb_clear(s);
    flint_free(near);
    return is_found;
}

/* How far the eigenvalue falls, at 2^doublings times s, when the mode's state is moved a little. It
 * is zero if the change is mainly a rotation, or is lost in rounding. */
static double nonlinear_damping(const end_modes *modes, const end_mode *mode, slong sign,
                                slong doublings)
{
    const end_form *form = &modes->end->form;
    arb_ptr v = _arb_vec_init(form->width + 1);
    arb_ptr s = v + form->width;
    arb_ptr moved = v + mode->state;
    acb_ptr eigenvalues = _acb_vec_init(2);
    arb_mul_2exp_si(s, modes->s, doublings);
    arb_set_si(moved, -form->rows[mode->state].scale);
    arb_pow(moved, s, moved, PREC);
    arb_mul_si(moved, moved, sign, PREC);
    arb_mul_2exp_si(moved, moved, -NUDGE_BITS);
    for (slong i = 0; i < 2; i++) {
        arb_mat_t jacobian;
        follow_mode(eigenvalues + i, jacobian, modes, mode, s, i == 0 ? NULL : v);
        arb_mat_clear(jacobian);
    }
    acb_sub(eigenvalues, eigenvalues, eigenvalues + 1, PREC);
    double decrease = approx_of_ball(acb_realref(eigenvalues));
    double rotation = approx_of_ball(acb_imagref(eigenvalues));
    _acb_vec_clear(eigenvalues, 2);
    _arb_vec_clear(v, form->width + 1);
    return decrease > fmax(fabs(rotation), ldexp(1, -6 * NUDGE_BITS)) ? decrease : 0;
}

bool end_mode_is_damped(const end_modes *modes, const end_mode *mode)
{
    for (slong sign = -1; sign <= 1; sign += 2) {
        double near = nonlinear_damping(modes, mode, sign, 0);
        /* A damping that fades like a power of s would leave the mode a limit other than zero. */
        if (near > 0 && near > 0.99 * nonlinear_damping(modes, mode, sign, 1))
            return true;
    }
    return false;
}

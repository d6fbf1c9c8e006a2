#include "numeric/precise.h"

#include <math.h>
#include <string.h>

void precise_clear(precise *p)
{
    if (p->values != NULL)
        _arb_vec_clear(p->values, p->piecewise.length);
    piecewise_clear(&p->piecewise);
    p->values = NULL;
}

void precise_move(precise *p, precise *from)
{
    precise_clear(p);
    *p = *from;
    *from = (precise){0};
}

void precise_init_copy(precise *p, const precise *original)
{
    *p = (precise){.prec = original->prec};
    p->piecewise = piecewise_copy(&original->piecewise);
    if (original->values != NULL) {
        p->values = _arb_vec_init(p->piecewise.length);
        _arb_vec_set(p->values, original->values, p->piecewise.length);
    }
}

static void take_precise_values(precise *p, const precise *from)
{
    const piecewise *s = &p->piecewise, *old = &from->piecewise;
    const model *m = s->model;
    arb_t x;
    arb_init(x);
    for (slong node = 0; node <= s->cells; node++) {
        arb_ptr block = p->values + node * s->block;
        slong same = piecewise_cell(old, s->mesh[node]);
        arb_srcptr source = from->values + same * old->block;
        bool is_same = node < s->cells && old->mesh[same] == s->mesh[node] &&
                       old->mesh[same + 1] == s->mesh[node + 1];
        precise_node(x, p, node);
        for (slong i = 0; i < m->function_count; i++) {
            const model_function *f = m->functions + i;
            if (is_same) {
                _arb_vec_set(block + f->state, source + f->state, f->order);
                _arb_vec_set(block + piecewise_series(s, i), source + piecewise_series(old, i),
                             FLINT_MIN(s->degree, old->degree));
            }
            for (slong j = 0; !is_same && j < f->order; j++)
                precise_at(block + f->state + j, from, i, j, x);
        }
    }
    _arb_vec_set(p->values + s->length - m->constant_count,
                 from->values + old->length - m->constant_count, m->constant_count);
    arb_clear(x);
}

void precise_init_on(precise *p, const precise *from, const double *mesh, slong cells, slong degree,
                     slong prec)
{
    p->piecewise = piecewise_on(&from->piecewise, mesh, cells, degree);
    p->prec = prec;
    p->values = _arb_vec_init(p->piecewise.length);
    for (slong i = 0; i < p->piecewise.length; i++)
        arb_set_d(p->values + i, p->piecewise.values[i]);
    if (from->values != NULL)
        take_precise_values(p, from);
}

void precise_node(arb_t x, const precise *p, slong node)
{
    const model *m = p->piecewise.model;
    const problem_variable *domain = m->problem->variables;
    if (node == 0 && isfinite(m->ends[LOW]))
        model_precise_coordinate(x, domain->low, p->prec);
    else if (node == p->piecewise.cells && isfinite(m->ends[HIGH]))
        model_precise_coordinate(x, domain->high, p->prec);
    else
        arb_set_d(x, p->piecewise.mesh[node]);
}

void precise_add_state(arb_t value, arb_srcptr state, slong order, slong derivative,
                       const arb_t offset, slong prec)
{
    if (derivative >= order)
        return;
    arb_t sum;
    arb_init(sum);
    arb_set(sum, state + order - 1);
    for (slong j = order - 2; j >= derivative; j--) {
        arb_mul(sum, sum, offset, prec);
        if (j > derivative)
            arb_div_ui(sum, sum, j - derivative + 1, prec);
        arb_add(sum, sum, state + j, prec);
    }
    arb_add(value, value, sum, prec);
    arb_clear(sum);
}

/* The formula is above piecewise_weights. */
static void value_in_cell(arb_t value, const precise *p, slong cell, slong function,
                          slong derivative, const arb_t x)
{
    const piecewise *s = &p->piecewise;
    const model_function *f = s->model->functions + function;
    slong times = f->order - derivative, prec = p->prec, room = s->degree + FLINT_ABS(times);
    arb_ptr basis = _arb_vec_init(room + 3), offset = basis + room, half = offset + 1, t = half + 1;
    precise_node(offset, p, cell);
    precise_node(half, p, cell + 1);
    if (times > 0 && (arb_equal(x, offset) || arb_equal(x, half))) {
        arb_set(value, p->values + (cell + arb_equal(x, half)) * s->block + f->state + derivative);
        _arb_vec_clear(basis, room + 3);
        return;
    }
    arb_sub(half, half, offset, prec);
    arb_mul_2exp_si(half, half, -1);
    arb_sub(offset, x, offset, prec);
    arb_div(t, offset, half, prec);
    arb_sub_ui(t, t, 1, prec);
    legendre_precise_integrals(basis, t, times, s->degree, prec);
    arb_srcptr block = p->values + cell * s->block;
    arb_dot(value, NULL, 0, basis, 1, block + piecewise_series(s, function), 1, s->degree, prec);
    arb_pow_ui(t, half, FLINT_ABS(times), prec);
    (times >= 0 ? arb_mul : arb_div)(value, value, t, prec);
    precise_add_state(value, block + f->state, f->order, derivative, offset, prec);
    mag_zero(arb_radref(value));
    _arb_vec_clear(basis, room + 3);
}

void precise_at(arb_t value, const precise *p, slong function, slong derivative, const arb_t x)
{
    const piecewise *s = &p->piecewise;
    double rounded = approx_of_ball(x);
    if (p->values == NULL) {
        arb_set_d(value, piecewise_at(s, function, derivative, rounded));
        return;
    }
    int side = rounded < s->mesh[0] ? LOW : HIGH;
    slong cell = piecewise_cell(s, rounded);
    if (isfinite(s->model->ends[side]) || (rounded >= s->mesh[0] && rounded <= s->mesh[s->cells])) {
        value_in_cell(value, p, cell, function, derivative, x);
        return;
    }
    slong count = isinf(rounded) ? derivative + 1 : piecewise_far_degree(s, side, function) + 1;
    arb_ptr state = _arb_vec_init(count + 1), offset = state + count;
    arb_set_d(offset, piecewise_end(s, side));
    for (slong j = derivative; j < count; j++)
        value_in_cell(state + j, p, cell, function, j, offset);
    arb_sub(offset, x, offset, p->prec);
    arb_zero(value);
    precise_add_state(value, state, count, derivative, offset, p->prec);
    mag_zero(arb_radref(value));
    _arb_vec_clear(state, count + 1);
}

double precise_difference(const arb_t a, const arb_t b)
{
    arf_t d;
    arf_init(d);
    arf_sub(d, arb_midref(a), arb_midref(b), 64, ARF_RND_DOWN);
    double value = arf_get_d(d, ARF_RND_NEAR);
    arf_clear(d);
    return value;
}

void precise_constant(arb_t value, const precise *p, slong index)
{
    slong at = p->piecewise.length - p->piecewise.model->constant_count + index;
    if (p->values == NULL)
        arb_set_d(value, p->piecewise.values[at]);
    else
        arb_set(value, p->values + at);
}

char *precise_decimal(double x, slong digits)
{
    arb_t value;
    arb_init(value);
    arb_set_d(value, x);
    /* A whole number of a few digits reads better without an exponent. */
    if (fabs(x) >= 1 && fabs(x) < 1e5)
        digits = FLINT_MAX(digits, (slong)log10(fabs(x)) + 2);
    char *chars = arb_get_str(value, digits, ARB_STR_NO_RADIUS);
    arb_clear(value);
    char *exponent = chars + strcspn(chars, "e"), *end = exponent;
    while (strchr(chars, '.') != NULL && end[-1] == '0')
        end--;
    end -= end[-1] == '.';
    memmove(end, exponent, strlen(exponent) + 1);
    return chars;
}

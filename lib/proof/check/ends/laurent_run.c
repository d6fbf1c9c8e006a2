/* The coefficients of a Laurent list as balls, each computed when it is first needed. */
#include "proof/check/ends/laurent.h"

void laurent_run_init(laurent_run *run, const laurent *l, laurent_input input, const void *data,
                      slong prec)
{
    *run = (laurent_run){.list = l, .input = input, .data = data, .prec = prec};
    run->series = (arb_ptr *)array_new(l->count, sizeof *run->series);
    run->known = array_new(l->count, sizeof *run->known);
    run->capacity = array_new(l->count, sizeof *run->capacity);
}

void laurent_run_clear(laurent_run *run)
{
    for (slong i = 0; i < run->list->count; i++)
        if (run->series[i] != NULL)
            _arb_vec_clear(run->series[i], run->capacity[i]);
    flint_free((void *)run->series);
    flint_free(run->known);
    flint_free(run->capacity);
}

void laurent_run_forget(laurent_run *run, slong k)
{
    for (slong i = 0; i < run->list->count; i++)
        if (run->list->ops[i].length > 1)
            run->known[i] = FLINT_MIN(run->known[i], k);
}

static void function_value(arb_t value, const expr *node, const arb_t a, slong prec)
{
    if (node->kind == EXPR_POW && arb_is_positive(a))
        arb_pow_fmpq(value, a, node->right->value, prec);
    else if (node->kind == EXPR_FUNCTION && function_is_analytic(node->function, a))
        function_arb(value, node->function, a, prec);
    else
        arb_indeterminate(value);
}

/* y' = p a', where p is the function's derivative at a. */
static void function_coefficient(arb_t value, laurent_run *run, const laurent_op *op, slong k)
{
    laurent_run_get(run, op->right, k - 1);
    arb_t term;
    arb_init(term);
    for (slong j = 1; j <= k; j++) {
        arb_mul_si(term, run->series[op->left] + j, j, run->prec);
        arb_addmul(value, term, run->series[op->right] + k - j, run->prec);
    }
    arb_div_si(value, value, k, run->prec);
    arb_clear(term);
}

static void binary_coefficient(arb_t value, laurent_run *run, slong slot, slong k)
{
    const laurent_op *op = run->list->ops + slot;
    laurent_run_get(run, op->right, k);
    arb_srcptr a = run->series[op->left];
    arb_srcptr b = run->series[op->right];
    slong last = FLINT_MIN(k, run->list->ops[op->right].length - 1);
    if (op->kind == LAURENT_MUL) {
        slong first = FLINT_MAX(0, k + 1 - run->list->ops[op->left].length);
        arb_dot(value, NULL, 0, b + first, 1, a + k - first, -1, last - first + 1, run->prec);
    } else if (op->kind == LAURENT_DIV) {
        arb_set(value, a + k);
        if (last > 0)
            arb_dot(value, a + k, 1, b + 1, 1, run->series[slot] + k - 1, -1, last, run->prec);
        arb_div(value, value, b, run->prec);
    } else {
        (op->kind == LAURENT_ADD ? arb_add : arb_sub)(value, a + k, b + k, run->prec);
    }
}

/* `value` is zero on entry. */
static void next_coefficient(arb_t value, laurent_run *run, slong slot, slong k)
{
    const laurent_op *op = run->list->ops + slot;
    if (op->kind == LAURENT_CONSTANT) {
        expr_constant(value, op->node, run->prec);
    } else if (op->kind == LAURENT_INPUT) {
        run->input(value, op->node, k, run->data);
    } else if (op->kind == LAURENT_SHIFT) {
        /* Lemma 2 (b) of docs/theory/proofs-ends.md; this is why the ball for s must hold 0. */
        arb_set(value, laurent_run_get(run, op->left, k + 1));
    } else {
        arb_srcptr a = laurent_run_get(run, op->left, k);
        if (op->kind != LAURENT_FUNCTION)
            binary_coefficient(value, run, slot, k);
        else if (k == 0)
            function_value(value, op->node, a, run->prec);
        else
            function_coefficient(value, run, op, k);
    }
}

static void reserve(laurent_run *run, slong slot, slong length)
{
    slong *capacity = run->capacity + slot;
    if (length <= *capacity)
        return;
    length = FLINT_MAX(length, 2 * *capacity);
    run->series[slot] = flint_realloc(run->series[slot], length * sizeof(arb_struct));
    for (; *capacity < length; ++*capacity)
        arb_init(run->series[slot] + *capacity);
}

arb_srcptr laurent_run_get(laurent_run *run, slong slot, slong k)
{
    while (run->known[slot] <= k) {
        slong next = run->known[slot];
        arb_t value;
        arb_init(value);
        if (next < run->list->ops[slot].length)
            next_coefficient(value, run, slot, next);
        reserve(run, slot, next + 1);
        arb_swap(run->series[slot] + next, value);
        run->known[slot]++;
        arb_clear(value);
    }
    return run->series[slot] + k;
}

bool laurent_run_is_regular(laurent_run *run)
{
    for (slong slot = 0; slot < run->list->count; slot++)
        if (!arb_is_finite(laurent_run_get(run, slot, 0)))
            return false;
    return true;
}

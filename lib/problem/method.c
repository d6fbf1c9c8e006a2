/* Taking a method from a problem, and giving it another. */
#include "problem/method.h"

#include <string.h>

#include "base/memory.h"
#include "expr/pool.h"
#include "problem/handle.h"

static void *array_copy(const void *items, slong count, size_t item_size)
{
    void *copy = array_new(count, item_size);
    if (count > 0)
        memcpy(copy, items, count * item_size);
    return copy;
}

static void copy_primaries(series_method *method)
{
    for (slong i = 0; i < method->unknown_count; i++) {
        problem_method *keys = &method->unknowns[i];
        keys->primary = array_copy(keys->primary, keys->primary_count, sizeof(statement));
    }
}

void method_init(series_method *method, const mddim_problem *problem)
{
    *method = (series_method){.unknown_count = problem->unknown_count,
                              .unknowns = array_new(problem->unknown_count, sizeof(problem_method)),
                              .eigenvalue_count = problem->eigenvalue_count,
                              .eigenvalue_guesses =
                                  array_new(problem->eigenvalue_count, sizeof(statement)),
                              .condition_count = problem->condition_count,
                              .controls = array_new(problem->condition_count, sizeof(const expr *)),
                              .guess_is_numerical = problem->guess_is_numerical,
                              .normalise_sums = problem->normalise_sums,
                              .residual = problem->residual,
                              .expand = problem->expand,
                              .truncate = problem->truncate,
                              .restart = problem->restart};
    for (slong i = 0; i < problem->unknown_count; i++)
        method->unknowns[i] = problem->unknowns[i].method;
    for (slong i = 0; i < problem->eigenvalue_count; i++)
        method->eigenvalue_guesses[i] = problem->eigenvalues[i].guess;
    for (slong i = 0; i < problem->condition_count; i++)
        method->controls[i] = problem->conditions[i].control;
    copy_primaries(method);
}

void method_init_copy(series_method *method, const series_method *original)
{
    *method = *original;
    method->unknowns =
        array_copy(original->unknowns, original->unknown_count, sizeof(problem_method));
    method->eigenvalue_guesses =
        array_copy(original->eigenvalue_guesses, original->eigenvalue_count, sizeof(statement));
    method->controls =
        array_copy(original->controls, original->condition_count, sizeof(const expr *));
    copy_primaries(method);
}

void method_clear(series_method *method)
{
    for (slong i = 0; i < method->unknown_count; i++)
        flint_free(method->unknowns[i].primary);
    flint_free(method->unknowns);
    flint_free(method->eigenvalue_guesses);
    flint_free(method->controls);
}

void method_add_primary(series_method *method, slong unknown, const expr *function)
{
    problem_method *keys = &method->unknowns[unknown];
    keys->primary = flint_realloc(keys->primary, (keys->primary_count + 1) * sizeof(statement));
    keys->primary[keys->primary_count++] = (statement){.expr = function};
}

static const place chosen = {LINE_CHOSEN, 1};

static place place_of_key(place written, bool is_given)
{
    if (!is_given)
        return (place){0};
    return written.line > 0 ? written : chosen;
}

static statement import(expr_pool *pool, statement key)
{
    return (statement){expr_import(pool, key.expr), place_of_key(key.place, key.expr != NULL)};
}

void *pool_array(expr_pool *pool, const void *items, slong count, size_t item_size)
{
    return pool_adopt(pool, array_copy(items, count, item_size));
}

static problem_method import_keys(expr_pool *pool, problem_method keys)
{
    keys.base = import(pool, keys.base);
    keys.image = import(pool, keys.image);
    keys.linear_operator = import(pool, keys.linear_operator);
    keys.guess = import(pool, keys.guess);
    keys.c0 = import(pool, keys.c0);
    keys.primary = pool_array(pool, keys.primary, keys.primary_count, sizeof(statement));
    for (slong i = 0; i < keys.primary_count; i++)
        keys.primary[i] = import(pool, keys.primary[i]);
    keys.primary_place =
        place_of_key(keys.primary_place, keys.primary_count > 0 || keys.primary_is_boundary);
    return keys;
}

static problem_size import_size(problem_size size)
{
    return (problem_size){size.value,
                          place_of_key(size.place, size.value > 0 || size.place.line > 0)};
}

mddim_problem *problem_with_method(const mddim_problem *problem, const series_method *method)
{
    mddim_problem *p = problem_derive(problem);
    expr_pool *pool = p->pool;
    pool_set_place(pool, chosen);
    p->unknowns = pool_array(pool, p->unknowns, p->unknown_count, sizeof *p->unknowns);
    p->eigenvalues = pool_array(pool, p->eigenvalues, p->eigenvalue_count, sizeof *p->eigenvalues);
    p->conditions = pool_array(pool, p->conditions, p->condition_count, sizeof *p->conditions);
    for (slong i = 0; i < p->unknown_count; i++)
        p->unknowns[i].method = import_keys(pool, method->unknowns[i]);
    for (slong i = 0; i < p->eigenvalue_count; i++)
        p->eigenvalues[i].guess = import(pool, method->eigenvalue_guesses[i]);
    for (slong i = 0; i < p->condition_count; i++)
        p->conditions[i].control = expr_import(pool, method->controls[i]);
    p->guess_is_numerical = method->guess_is_numerical;
    p->normalise_sums = method->normalise_sums;
    p->residual = method->residual;
    p->residual.low = expr_import(pool, method->residual.low);
    p->residual.high = expr_import(pool, method->residual.high);
    if (p->residual.points > 0)
        p->residual.place = place_of_key(p->residual.place, true);
    p->expand = import(pool, method->expand);
    p->truncate = import_size(method->truncate);
    p->restart = import_size(method->restart);
    pool_set_place(pool, (place){0});
    return p;
}

bool problem_gives_mapping(const mddim_problem *problem)
{
    for (slong i = 0; i < problem->unknown_count; i++) {
        const problem_method *keys = &problem->unknowns[i].method;
        if (keys->base.expr != NULL || keys->linear_operator.expr != NULL)
            return true;
    }
    return false;
}

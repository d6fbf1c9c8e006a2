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

void method_init(series_method *method, const series_method *original)
{
    *method = *original;
    method->unknowns =
        array_copy(original->unknowns, original->unknown_count, sizeof(unknown_method));
    method->eigenvalue_guesses =
        array_copy(original->eigenvalue_guesses, original->eigenvalue_count, sizeof(statement));
    method->controls =
        array_copy(original->controls, original->condition_count, sizeof(const expr *));
    for (slong i = 0; i < method->unknown_count; i++) {
        unknown_method *keys = &method->unknowns[i];
        keys->primary = array_copy(keys->primary, keys->primary_count, sizeof(statement));
    }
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
    unknown_method *keys = &method->unknowns[unknown];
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

static unknown_method import_keys(expr_pool *pool, unknown_method keys)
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
    series_method *m = &p->method;
    *m = *method;
    m->unknowns = pool_array(pool, m->unknowns, m->unknown_count, sizeof *m->unknowns);
    m->eigenvalue_guesses =
        pool_array(pool, m->eigenvalue_guesses, m->eigenvalue_count, sizeof(statement));
    m->controls = pool_array(pool, m->controls, m->condition_count, sizeof(const expr *));
    for (slong i = 0; i < m->unknown_count; i++)
        m->unknowns[i] = import_keys(pool, m->unknowns[i]);
    for (slong i = 0; i < m->eigenvalue_count; i++)
        m->eigenvalue_guesses[i] = import(pool, m->eigenvalue_guesses[i]);
    for (slong i = 0; i < m->condition_count; i++)
        m->controls[i] = expr_import(pool, m->controls[i]);
    m->residual.low = expr_import(pool, m->residual.low);
    m->residual.high = expr_import(pool, m->residual.high);
    if (m->residual.points > 0)
        m->residual.place = place_of_key(m->residual.place, true);
    m->expand = import(pool, m->expand);
    m->truncate = import_size(m->truncate);
    m->restart = import_size(m->restart);
    pool_set_place(pool, (place){0});
    return p;
}

bool problem_gives_mapping(const mddim_problem *problem)
{
    for (slong i = 0; i < problem->unknown_count; i++) {
        const unknown_method *keys = &problem->method.unknowns[i];
        if (keys->base.expr != NULL || keys->linear_operator.expr != NULL)
            return true;
    }
    return false;
}

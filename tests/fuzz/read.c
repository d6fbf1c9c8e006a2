#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problem/problem.h"
#include "targets.h"

enum {
    PREC = 256,
    LARGEST_PRINTED = 2000
};

_Noreturn void fuzz_abort(const char *promise)
{
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

char *fuzz_setting(const char *bytes, size_t length)
{
    text copy = {0};
    text_append_bytes(&copy, bytes, length);
    const char *mark = strstr(copy.chars, "#set ");
    char *setting = mark != NULL ? string_copy(mark + strlen("#set ")) : NULL;
    if (setting != NULL)
        setting[strcspn(setting, "\n")] = '\0';
    text_clear(&copy);
    return setting;
}

/* Gives each leaf a value that depends only on what it is. */
static void leaf_value(arb_ptr series, const expr *leaf, slong length, slong prec, void *data)
{
    (void)length, (void)data;
    arb_sqrt_ui(series, 2 + leaf->kind + 3 * leaf->index + 5 * leaf->derivative[0], prec);
}

static void require_same_value(const expr *a, const expr *b)
{
    arb_t first, second;
    arb_init(first);
    arb_init(second);
    expr_series(first, a, leaf_value, NULL, 1, PREC);
    expr_series(second, b, leaf_value, NULL, 1, PREC);
    require(arb_overlaps(first, second));
    arb_clear(first);
    arb_clear(second);
}

static void require_guess_reads_back(const mddim_problem *problem, mddim_context *ctx)
{
    const problem_unknown *u = problem->unknowns;
    if (problem->method.unknowns[0].guess.expr == NULL ||
        problem->method.unknowns[0].guess.expr->size > LARGEST_PRINTED)
        return;
    char *printed = expr_to_string(problem->method.unknowns[0].guess.expr);
    char *line = string_printf("%s = %s", u->name, printed);
    mddim_problem *again = mddim_problem_copy(problem);
    mddim_status status = mddim_problem_set(again, "guess", line, ctx);
    require(status == MDDIM_OK || status == MDDIM_OVER_LIMIT);
    if (status == MDDIM_OK)
        require_same_value(problem->method.unknowns[0].guess.expr,
                           again->method.unknowns[0].guess.expr);
    mddim_problem_free(again);
    flint_free(line);
    flint_free(printed);
}

static void require_reads_back(const mddim_problem *problem, mddim_context *ctx)
{
    char *written = problem_to_string(problem);
    mddim_problem *again = NULL;
    require(mddim_problem_from_string(&again, written, strlen(written), "again", ctx) == MDDIM_OK);
    require(again->unknown_count == problem->unknown_count);
    require(again->condition_count == problem->condition_count);
    for (slong i = 0; i < problem->unknown_count; i++)
        require_same_value(problem->unknowns[i].equation.expr, again->unknowns[i].equation.expr);
    mddim_problem_free(again);
    flint_free(written);
    require_guess_reads_back(problem, ctx);
}

static void try_setting(mddim_problem *problem, char *name, mddim_context *ctx)
{
    char *value = strchr(name, '=');
    if (value == NULL) {
        mddim_problem_set_symbol(problem, name, ctx);
        return;
    }
    *value++ = '\0';
    mddim_number *number = NULL;
    mddim_problem_constant(&number, problem, value, PREC, ctx);
    mddim_number_free(number);
    if (mddim_problem_set(problem, name, value, ctx) == MDDIM_OK)
        require_reads_back(problem, ctx);
}

mddim_status fuzz_read(const char *bytes, size_t length, mddim_context *ctx)
{
    mddim_problem *problem = NULL;
    mddim_status status = mddim_problem_from_string(&problem, bytes, length, "input", ctx);
    require((status == MDDIM_OK) == (problem != NULL));
    require(status == MDDIM_OK || strncmp(mddim_context_message(ctx), "input:", 6) == 0);
    if (status == MDDIM_OK) {
        require_reads_back(problem, ctx);
        char *setting = fuzz_setting(bytes, length);
        if (setting != NULL)
            try_setting(problem, setting, ctx);
        flint_free(setting);
    }
    mddim_problem_free(problem);
    return status;
}

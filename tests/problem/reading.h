/* Helpers for tests of the reader. */
#ifndef MDDIM_TESTS_PROBLEM_READING_H
#define MDDIM_TESTS_PROBLEM_READING_H

#include <string.h>

#include "problem/problem.h"
#include "support/support.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Lines 1 and 2, and lines 1 to 5, of a small problem. */
#define HEAD "domain: x in [0, 1]\nunknown: u\n"
#define ENDS "condition: u(0) = 0\ncondition: u(1) = 1\n"
#define WHOLE HEAD "equation: u'' = u^2\n" ENDS
/* The right side starts at line 5, column 17. */
#define RIGHT(side) HEAD ENDS "equation: u'' = " side
#define RECTANGLE "domain: x in [-1, 1], y in [0, 1]\nunknown: u\nequation: u_xx + u_yy = u^2\n"

static inline void assert_prints(const expr *e, const char *expected)
{
    ck_assert_ptr_nonnull(e);
    char *printed = expr_to_string(e);
    ck_assert_str_eq(printed, expected);
    flint_free(printed);
}

static inline void assert_message_has(const mddim_context *ctx, const char *part)
{
    const char *message = mddim_context_message(ctx);
    ck_assert_msg(strstr(message, part) != NULL, "no \"%s\" in: %s", part, message);
}

static inline void assert_refused(const char *source, mddim_status status, const char *part)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = NULL;
    mddim_status got = mddim_problem_from_string(&problem, source, strlen(source), "p", ctx);
    ck_assert_msg(got == status, "status %d for %.200s: %s", got, source,
                  mddim_context_message(ctx));
    ck_assert_ptr_null(problem);
    assert_message_has(ctx, part);
    mddim_context_free(ctx);
}

#endif

/* What the theorem does not cover, or is false, gets no enclosure and a reason. */
#include <string.h>

#include "attempt.h"

#define GELFAND SQUARE EIGENVALUE "equation: u_xx + u_yy + lambda*exp(u) = 0\n"
#define CENTRE "condition: u(0, 0) = 1\n"
#define WITH_EQUATION(text) SQUARE EIGENVALUE ZERO_DATA CENTRE "equation: " text "\n"

typedef struct {
    const char *source;
    const char *reason;
} refusal;

static const refusal UNCOVERED[] = {
    {GELFAND CENTRE "condition: u = x/10 on boundary\n", "boundary data to be even in x"},
    {GELFAND CENTRE "condition: u = exp(y) on boundary\n", "boundary data to be even in y"},
    {GELFAND CENTRE "condition: u = log(x^2 + y^2) on boundary\n", "near x = 0, y = 0"},
    {GELFAND ZERO_DATA "condition: u(1/2, 0) = 1\n", "at the centre"},
    {GELFAND ZERO_DATA "condition: integral(u) = 1\n", "at the centre"},
    {GELFAND ZERO_DATA "condition: u(0, 0) + integral(u(0, 0)) = 1\n", "at the centre"},
    {GELFAND ZERO_DATA "condition: u(0, 0)^2 = 1\n", "at the centre"},
    {GELFAND ZERO_DATA "condition: u(0, 0) = lambda\n", "at the centre"},
    {GELFAND ZERO_DATA CENTRE "report: flux = u_x(1, 0)\n", "flux, which holds a derivative"},
    {"domain: x in [0, 1], y in [-1, 1]\nunknown: u\n" ZERO_DATA "equation: u_xx + u_yy = x^2\n",
     "equation to be even in x"},
    {WITH_EQUATION("u_xx + u_yy + lambda*exp(u + x*y) = 0"), "equation to be even in x"},
    {WITH_EQUATION("u_xx + u_yy + u_x^2 + lambda = 0"), "no other derivative"},
    {WITH_EQUATION("u_xx + u_xy + u_yy + lambda = 0"), "no other derivative"},
    {WITH_EQUATION("u_xx*u_yy = lambda"), "linear in u_xx and u_yy"},
    {WITH_EQUATION("u_xx - u_yy + lambda*exp(u) = 0"), "constant, positive ratio"},
    {WITH_EQUATION("u_xx + (1 + x^2)*u_yy + lambda = 0"), "constant, positive ratio"},
    {WITH_EQUATION("u_xx + (u/u)*u_yy + lambda = 0"), "constant, positive ratio"},
    {WITH_EQUATION("u_xx + x^(1/2)*x^(-1/2)*u_yy + lambda = 0"), "constant, positive ratio"},
    {WITH_EQUATION("u_xx + log(u - 5)/log(u - 5)*u_yy + lambda = 0"), "constant, positive ratio"},
    {WITH_EQUATION("u_xx + (1 + log(x^2) - log(x*x))*u_yy + lambda = 0"), "near x = 0,"},
    {WITH_EQUATION("u_xx + u_yy + lambda/(x^2 - 1/4) = 0"), "near x = 0.5,"},
    {WITH_EQUATION("u_xx + u_yy + lambda*sqrt(x^2) = 0"), "near x = 0,"}};

static const refusal UNPROVED[] = {
    {WITH_EQUATION("u_xx + u_yy + lambda*sqrt(u) = 0"), "smooth at the boundary values of u"},
    {WITH_EQUATION("u_xx + u_yy + lambda*(1 + sqrt((u - 1/2)^2)) = 0"), "smooth at all the values"},
    /* Past the turning point, 1.70203. */
    {SQUARE ZERO_DATA "equation: u_xx + u_yy + 1.71*exp(u) = 0\n", "there may be no solution"},
    /* Every lambda is a solution. */
    {SQUARE EIGENVALUE ZERO_DATA "equation: u_xx + u_yy + lambda*u = 0\ncondition: u(0, 0) = 0\n",
     "may not be isolated"},
    /* Every multiple of the first mode is a solution. */
    {SQUARE ZERO_DATA "equation: u_xx + u_yy + pi^2*u/2 = 0\n", "may not be isolated"},
    {SQUARE ZERO_DATA "equation: u_xx + u_yy = 10^6*u\n", "modes, past the limit"}};

static void check_refusal(const refusal *r, mddim_status quick_status)
{
    attempt a = attempt_run(problem_in_text(r->source), NULL, 3);
    const char *message = mddim_context_message(a.ctx);
    ck_assert_int_eq(a.status, MDDIM_NOT_PROVED);
    ck_assert_msg(strstr(message, r->reason) != NULL, "%s", message);
    ck_assert(a.found.theorem == NULL && a.found.true_values == NULL);
    ck_assert_int_eq(rectangle_covers(a.problem, 3, a.ctx), quick_status);
    attempt_clear(&a);
}

START_TEST(an_uncovered_problem_is_refused_at_once)
{
    check_refusal(&UNCOVERED[_i], MDDIM_NOT_PROVED);
}
END_TEST

START_TEST(a_failed_proof_says_why)
{
    check_refusal(&UNPROVED[_i], MDDIM_OK);
}
END_TEST

static int count_down(const char *stage, slong done, slong total, void *data)
{
    (void)stage;
    (void)done;
    (void)total;
    return --*(int *)data < 0;
}

START_TEST(a_proof_can_be_cancelled_at_every_stage)
{
    attempt a = attempt_prove(problem_in_text(SQUARE ZERO_DATA "equation: u_xx + u_yy = u\n"), 3);
    int allowed = 0;
    for (a.status = MDDIM_CANCELLED; a.status == MDDIM_CANCELLED; allowed++) {
        int left = allowed;
        mddim_context_set_progress(a.ctx, count_down, &left);
        certificate_free(a.certificate);
        a.status = certify_alone(&a.certificate, a.problem, 3, a.ctx);
        ck_assert_int_eq(a.status, left < 0 ? MDDIM_CANCELLED : MDDIM_OK);
    }
    ck_assert_int_gt(allowed, 5);
    attempt_clear(&a);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_uncovered_problem_is_refused_at_once, 0,
                        sizeof UNCOVERED / sizeof *UNCOVERED);
    tcase_add_loop_test(tests, a_failed_proof_says_why, 0, sizeof UNPROVED / sizeof *UNPROVED);
    tcase_add_test(tests, a_proof_can_be_cancelled_at_every_stage);
}

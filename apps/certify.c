/* mddim certify: proved enclosures of the true solution, and the series' distance from it. */
#include <string.h>

#include "commands.h"
#include "numbers.h"
#include "points.h"
#include "solve.h"
#include "table.h"

enum {
    ERROR_DIGITS = 6,
    PAGE_WIDTH = 96
};

/* In the order of the lines of the text. */
typedef enum {
    TRUE_VALUE,
    PARTIAL_SUM,
    DIFFERENCE,
    QUANTITY_COUNT
} quantity;

typedef struct {
    job *run;
    mddim_certificate *certificate;
    mddim_series *series; /* the certificate's; may be NULL */
    slong digits;
    points at;
} proof;

/* Not finite if the proof has no such value. */
static void get_quantity(arb_t ball, const proof *found, quantity which, slong report)
{
    mddim_number *sum = NULL;
    bool known;
    if (which == TRUE_VALUE)
        known = mddim_certificate_true(ball, found->certificate, report);
    else if (which == DIFFERENCE)
        known = mddim_certificate_error(ball, found->certificate, report);
    else
        known = found->series != NULL &&
                mddim_series_value(&sum, found->series, report, mddim_series_order(found->series),
                                   MDDIM_PARTIAL_SUM, found->run->ctx) == MDDIM_OK &&
                mddim_number_get_arb(ball, sum);
    if (!known)
        arb_indeterminate(ball);
    mddim_number_free(sum);
}

/* The name of the function whose error is bounded, or NULL if none is. */
static char *get_max_error(mag_t bound, const proof *found, slong unknown)
{
    slong derivative = 0;
    if (!mddim_certificate_max_error(bound, &derivative, found->certificate, unknown))
        return NULL;
    return derivative_name(found->run->problem, unknown, derivative);
}

static void print_report(const proof *found, slong report)
{
    static const char *const labels[] = {"true value (proved)", "partial sum",
                                         "sum - true (proved)"};
    table lines = {.columns = 2};
    arb_t ball;
    arb_init(ball);
    for (quantity which = 0; which < (found->series != NULL ? QUANTITY_COUNT : 1); which++) {
        get_quantity(ball, found, which, report);
        table_add(&lines, format_string("%s", labels[which]));
        table_add(&lines, ball_text(ball, which == DIFFERENCE ? ERROR_DIGITS : found->digits));
    }
    print_safely(stdout, "%s\n", mddim_problem_name(found->run->problem, MDDIM_REPORTS, report));
    table_print(&lines, "  ");
    putchar('\n');
    table_clear(&lines);
    arb_clear(ball);
}

static void print_max_errors(const proof *found)
{
    slong order = mddim_series_order(found->series);
    printf("The partial sum has order %ld.\n", order);
    mag_t bound;
    mag_init(bound);
    for (slong i = 0; i < mddim_problem_count(found->run->problem, MDDIM_UNKNOWNS); i++) {
        char *name = get_max_error(bound, found, i);
        char *size = bound_text(bound);
        if (name != NULL)
            print_safely(stdout, "  max |%s_%ld - %s| <= %s over the domain (proved)\n", name,
                         order, name, size);
        flint_free(size);
        flint_free(name);
    }
    mag_clear(bound);
}

static void print_paragraph(const char *label, const char *text)
{
    fputs(label, stdout);
    size_t column = strlen(label);
    while (*(text += strspn(text, " ")) != '\0') {
        size_t length = strcspn(text, " ");
        bool fits = column + 1 + length <= PAGE_WIDTH;
        print_safely(stdout, "%s%.*s", fits ? " " : "\n  ", (int)length, text);
        column = (fits ? column + 1 : 2) + length;
        text += length;
    }
    putchar('\n');
}

static void print_proof(const proof *found)
{
    const mddim_problem *problem = found->run->problem;
    print_heading(problem, found->series);
    for (slong report = 0; report < mddim_problem_count(problem, MDDIM_REPORTS); report++)
        print_report(found, report);
    if (found->at.count > 0) {
        puts("True solution (proved):");
        points_print(&found->at, problem, found->digits, "proved enclosure");
        putchar('\n');
    }
    if (found->series != NULL)
        print_max_errors(found);
    else
        puts("No series could be built to compare with the true solution.");
    putchar('\n');
    print_paragraph("Proved:", mddim_certificate_theorem(found->certificate));
    if (!mddim_certificate_is_sharp(found->certificate))
        printf("\nThe enclosure is proved, but wider than the %ld digits asked for.\n",
               found->digits);
}

static json_t *quantity_json(const proof *found, quantity which)
{
    const mddim_problem *problem = found->run->problem;
    json_t *object = json_object();
    arb_t ball;
    arb_init(ball);
    for (slong report = 0; report < mddim_problem_count(problem, MDDIM_REPORTS); report++) {
        get_quantity(ball, found, which, report);
        json_object_set_new(object, mddim_problem_name(problem, MDDIM_REPORTS, report),
                            ball_json(ball, found->digits));
    }
    arb_clear(ball);
    return object;
}

static json_t *max_errors_json(const proof *found)
{
    json_t *object = json_object();
    mag_t bound;
    mag_init(bound);
    for (slong i = 0; i < mddim_problem_count(found->run->problem, MDDIM_UNKNOWNS); i++) {
        char *name = get_max_error(bound, found, i);
        if (name != NULL)
            json_object_set_new(object, name, bound_json(bound));
        flint_free(name);
    }
    mag_clear(bound);
    return object;
}

static void proof_to_json(json_t *result, const proof *found)
{
    const mddim_certificate *certificate = found->certificate;
    json_object_set_new(result, "proved", json_true());
    json_object_set_new(result, "order",
                        found->series != NULL ? json_integer(mddim_series_order(found->series))
                                              : json_null());
    json_object_set_new(result, "digits", json_integer(found->digits));
    json_object_set_new(result, "sharp", json_boolean(mddim_certificate_is_sharp(certificate)));
    json_object_set_new(result, "values", quantity_json(found, PARTIAL_SUM));
    json_object_set_new(result, "true", quantity_json(found, TRUE_VALUE));
    json_object_set_new(result, "error", quantity_json(found, DIFFERENCE));
    json_object_set_new(result, "max_error", max_errors_json(found));
    if (found->at.count > 0)
        json_object_set_new(result, "at",
                            points_json(&found->at, found->run->problem, found->digits));
    json_object_set_new(result, "theorem", text_json(mddim_certificate_theorem(certificate)));
    if (found->series != NULL)
        choices_to_json(result, found->series);
}

static bool read_points(proof *found, job *run)
{
    if (run->options.at.count > 0 && mddim_problem_count(run->problem, MDDIM_VARIABLES) > 1)
        return job_fail(run, EXIT_BAD_INPUT, "certify takes --at only in one variable");
    return points_read(&found->at, run, options_digits(&run->options));
}

static bool prove(proof *found, job *run)
{
    mddim_status status = mddim_certify(&found->certificate, run->problem, run->options.order,
                                        run->options.digits, run->ctx);
    if (exit_code_of(status) == EXIT_NOT_DELIVERED)
        job_fail(run, EXIT_NOT_DELIVERED, "not proved: %s", mddim_context_message(run->ctx));
    return job_ok(run, status);
}

void certify_command(job *run)
{
    proof found = {.run = run};
    if (job_load_problem(run) && read_points(&found, run) && prove(&found, run)) {
        found.series = mddim_certificate_series(found.certificate);
        found.digits = mddim_certificate_digits(found.certificate);
        points_evaluate_certificate(&found.at, found.certificate);
        progress_clear(&run->progress);
        mddim_context_set_progress(run->ctx, NULL, NULL); /* it would draw amid the output */
        if (run->options.json)
            proof_to_json(job_result(run), &found);
        else
            print_proof(&found);
        if (!mddim_certificate_is_sharp(found.certificate))
            job_fail(run, EXIT_NOT_DELIVERED,
                     "the proved enclosure is wider than the %ld digits asked for", found.digits);
    }
    points_clear(&found.at);
    mddim_certificate_free(found.certificate);
}

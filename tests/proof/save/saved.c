/* Saved certificates: each kind verifies, and no change to one makes a false statement pass. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proof/certificate.h"
#include "proof/save/saved.h"
#include "support/support.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum {
    PREC = 256
};

/* Each has a closed form. `file` holds what FLINT 2.9 and FLINT 3 wrote for it. */
static const struct {
    const char *file;
    const char *problem;
    slong digits;
    const char *value; /* of the report r */
} kinds[] = {
    {"interval",
     "domain: x in [0, 1]\nunknown: u\nequation: u'' = 2*u^3\ncondition: u(0) = 1\n"
     "condition: u(1) = 1/2\nreport: r = integral(u)\nreport: middle = u(1/2)\n",
     20, "log(2)"},
    {"eigenvalue",
     "domain: x in [0, 1]\nunknown: u\neigenvalue: k\nequation: u'' + k*u = 0\n"
     "condition: u(0) = 0\ncondition: u(1) = 0\ncondition: u'(0) = 1\nguess: k = 10\n"
     "report: r = k\n",
     30, "pi^2"},
    {"rectangle",
     "domain: x in [-1, 1], y in [-1, 1]\nunknown: u\neigenvalue: k\n"
     "equation: u_xx + u_yy + k*u = 0\ncondition: u = 0 on boundary\ncondition: u(0, 0) = 1\n"
     "guess: k = 5\nreport: r = k\n",
     3, "pi^2/2"},
    /* u = exp(-x), with a singular end and an infinite one. */
    {"ends",
     "domain: x in [0, inf)\nunknown: u\neigenvalue: k\nequation: u'' + 2*(u' + u)/x = k*u\n"
     "condition: u(0) = 1\ncondition: u'(0) = -1\ncondition: u(inf) = 0\nreport: r = u(1)\n",
     6, "exp(-1)"},
};

static char *read_stored(int kind, int flint)
{
    char *path = string_printf(SOURCE_ROOT "/tests/proof/save/files/%s-flint%d.json",
                               kinds[kind].file, flint);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "%s", path);
    text contents = {0};
    char chunk[4096];
    for (size_t length = 1; length > 0; text_append_bytes(&contents, chunk, length))
        length = fread(chunk, 1, sizeof chunk, file);
    fclose(file);
    flint_free(path);
    return text_take(&contents);
}

static json_t *load_stored(int kind)
{
    char *chars = read_stored(kind, 2);
    json_t *root = json_loads(chars, 0, NULL);
    flint_free(chars);
    return root;
}

/* What passes must enclose the closed form, to `digits` digits unless that is 0. */
static mddim_status verify_text(const char *chars, size_t length, int kind, slong digits,
                                const char *reason)
{
    mddim_context *ctx = mddim_context_new();
    mddim_certificate *c = NULL;
    mddim_status status = mddim_verify(&c, chars, length, "test", ctx);
    ck_assert((status == MDDIM_OK) == (c != NULL));
    if (reason != NULL)
        ck_assert_msg(status != MDDIM_OK && strstr(mddim_context_message(ctx), reason) != NULL,
                      "%s: %s", reason, mddim_context_message(ctx));
    else if (digits > 0)
        assert_ok(status, ctx);
    if (c != NULL) {
        arb_ptr values = _arb_vec_init(2);
        mddim_number *expected = NULL;
        assert_ok(
            mddim_problem_constant(&expected, certificate_problem(c), kinds[kind].value, PREC, ctx),
            ctx);
        mddim_number_get_arb(values + 1, expected);
        ck_assert(mddim_certificate_true(values, c, 0) && arb_contains(values, values + 1));
        if (digits > 0)
            assert_encloses(values, values + 1, digits);
        ck_assert(mddim_certificate_series(c) == NULL && !mddim_certificate_error(values, c, 0));
        mddim_number_free(expected);
        _arb_vec_clear(values, 2);
    }
    mddim_certificate_free(c);
    mddim_context_free(ctx);
    return status;
}

/* Frees the JSON. */
static mddim_status verify_json(json_t *root, int kind, const char *reason)
{
    char *chars = json_dumps(root, 0);
    mddim_status status = verify_text(chars, strlen(chars), kind, 0, reason);
    free(chars);
    json_decref(root);
    return status;
}

/* With MDDIM_KEEP_CERTIFICATES set, this writes the stored files anew. */
static void keep_if_asked(const char *chars, int kind)
{
    if (getenv("MDDIM_KEEP_CERTIFICATES") == NULL)
        return;
    char *path = string_printf(SOURCE_ROOT "/tests/proof/save/files/%s-flint%d.json",
                               kinds[kind].file, __FLINT_VERSION);
    FILE *file = fopen(path, "wb");
    ck_assert(file != NULL && fputs(chars, file) >= 0 && fclose(file) == 0);
    flint_free(path);
}

START_TEST(a_new_certificate_verifies_and_is_saved_alike)
{
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(kinds[_i].problem);
    mddim_certificate *found = NULL, *checked = NULL;
    char *first = NULL, *second = NULL;
    assert_ok(certify_alone(&found, problem, kinds[_i].digits, ctx), ctx);
    assert_ok(mddim_certificate_save(&first, found, ctx), ctx);
    keep_if_asked(first, _i);
    assert_ok(mddim_verify(&checked, first, strlen(first), "test", ctx), ctx);
    assert_ok(mddim_certificate_save(&second, checked, ctx), ctx);
    ck_assert(strcmp(first, second) == 0);
    ck_assert(
        arb_equal(certificate_proof(found)->true_values, certificate_proof(checked)->true_values));
    ck_assert_str_eq(mddim_certificate_theorem(found), mddim_certificate_theorem(checked));
    ck_assert(mddim_certificate_is_sharp(checked));
    flint_free(first);
    flint_free(second);
    mddim_certificate_free(found);
    mddim_certificate_free(checked);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(certificates_of_both_flints_verify)
{
    char *chars = read_stored(_i / 2, 2 + _i % 2);
    verify_text(chars, strlen(chars), _i / 2, kinds[_i / 2].digits, NULL);
    flint_free(chars);
}
END_TEST

static json_t *claim_of(const json_t *root)
{
    return json_object_get(json_object_get(root, "true"), "r");
}

static void replace_in(json_t *string, const char *old, const char *new)
{
    const char *chars = json_string_value(string);
    const char *at = strstr(chars, old);
    ck_assert_msg(at != NULL, "%s", old);
    char *changed = string_printf("%.*s%s%s", (int)(at - chars), chars, new, at + strlen(old));
    json_string_set(string, changed);
    flint_free(changed);
}

/* The longest list of the approximation holds the solution. */
static json_t *solution_of(const json_t *root)
{
    json_t *approximation = json_object_get(root, "approximation");
    json_t *states = json_object_get(approximation, "states");
    return states != NULL ? states : json_object_get(approximation, "coefficients");
}

START_TEST(each_kind_of_tampering_is_caught)
{
    json_t *root = load_stored(_i);
    replace_in(json_object_get(claim_of(root), "mid"), ".", ".00");
    ck_assert_int_eq(verify_json(root, _i, "claim about r does not follow"), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    json_string_set(json_object_get(claim_of(root), "rad"), "1e-60");
    ck_assert_int_eq(verify_json(root, _i, "claim about r does not follow"), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    json_object_set(json_object_get(root, "true"), "other", claim_of(root));
    ck_assert_int_eq(verify_json(root, _i, "does not report"), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    replace_in(json_object_get(root, "problem"), "equation: ", "equation: u/10 + ");
    ck_assert_int_eq(verify_json(root, _i, ""), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    replace_in(json_object_get(root, "problem"), "r = ", "r = 1.01*");
    ck_assert_int_eq(verify_json(root, _i, "claim about r does not follow"), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    json_string_set(json_array_get(solution_of(root), 1), "77");
    ck_assert_int_eq(verify_json(root, _i, ""), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    json_array_remove(solution_of(root), 0);
    ck_assert_int_eq(verify_json(root, _i, "does not fit"), MDDIM_NOT_PROVED);

    root = load_stored(_i);
    json_t *other = load_stored((_i + COUNT(kinds) - 1) % COUNT(kinds));
    json_object_set(root, "approximation", json_object_get(other, "approximation"));
    json_decref(other);
    ck_assert_int_eq(verify_json(root, _i, ""), MDDIM_NOT_PROVED);
}
END_TEST

START_TEST(a_change_that_is_still_true_passes)
{
    json_t *root = load_stored(0);
    json_string_set(json_object_get(claim_of(root), "mid"), "0.7");
    json_string_set(json_object_get(claim_of(root), "rad"), "1E-2");
    json_object_del(json_object_get(root, "true"), "middle");
    replace_in(json_object_get(root, "problem"), "2*u^3", "u*u*(u + u)");
    ck_assert_int_eq(verify_json(root, 0, NULL), MDDIM_OK);
}
END_TEST

/* Each list in turn loses its end, and gets an extreme number at some place. */
START_TEST(no_number_in_an_approximation_proves_a_falsehood)
{
    static const char *const extremes[] = {
        "0", "-1", "3", "1*2^-1", "3999999", "-1*2^63", "1*2^4000000", "1*2^-4000000", "1*2^1000"};
    ulong seed = 3;
    int refused = 0;
    json_t *stored = load_stored(_i);
    json_t *lists = json_object_get(stored, "approximation");
    for (void *at = json_object_iter(lists); at != NULL; at = json_object_iter_next(lists, at)) {
        for (int i = 0; i <= COUNT(extremes); i++) {
            json_t *root = json_deep_copy(stored);
            json_t *list =
                json_object_get(json_object_get(root, "approximation"), json_object_iter_key(at));
            slong last = (slong)json_array_size(list) - 1;
            if (last < 0)
                json_array_append_new(list, json_string("1"));
            else if (i == COUNT(extremes))
                json_array_remove(list, last);
            else
                json_string_set(json_array_get(list, random_between(&seed, 0, last)), extremes[i]);
            mddim_status status = verify_json(root, _i, NULL);
            ck_assert(status == MDDIM_OK || status == MDDIM_NOT_PROVED);
            refused += status == MDDIM_NOT_PROVED;
        }
    }
    ck_assert_int_gt(refused, 30);
    json_decref(stored);
}
END_TEST

static json_t *entry_of(const json_t *root, const char *name)
{
    return json_array_get(json_object_get(json_object_get(root, "approximation"), name), 0);
}

static int stop_at_the_inverse(const char *stage, slong done, slong total, void *data)
{
    (void)done;
    (void)total;
    (void)data;
    return strcmp(stage, "bounding the inverse") == 0;
}

/* A problem, and an edit of it that calls for a thousand modes. Without one, k is edited. */
static const char *const wild[][3] = {
    {"eigenvalue: k\nequation: u_xx + u_yy + k*exp(u) = 0\ncondition: u(0, 0) = 1", "", ""},
    {"eigenvalue: k\nequation: u_xx + u_yy + k*u = 0\ncondition: u(0, 0) = 1\nguess: k = 5", "",
     ""},
    {"equation: u_xx + u_yy + 2*u + 1 = 0", "2*u", "9000*u"},
};

START_TEST(a_wild_spline_is_refused_before_the_inverse)
{
    char *source = string_printf("domain: x in [-1, 1], y in [-1, 1]\nunknown: u\n"
                                 "condition: u = 0 on boundary\n%s\n",
                                 wild[_i][0]);
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(source);
    mddim_certificate *found = NULL, *checked = NULL;
    char *saved = NULL;
    assert_ok(certify_alone(&found, problem, 2, ctx), ctx);
    assert_ok(mddim_certificate_save(&saved, found, ctx), ctx);
    json_t *root = json_loads(saved, 0, NULL);
    if (*wild[_i][1] != '\0')
        replace_in(json_object_get(root, "problem"), wild[_i][1], wild[_i][2]);
    else
        json_string_set(entry_of(root, "eigenvalue"), "1000");
    char *edited = json_dumps(root, 0);
    mddim_context_set_progress(ctx, stop_at_the_inverse, NULL);
    ck_assert_int_eq(mddim_verify(&checked, saved, strlen(saved), "", ctx), MDDIM_CANCELLED);
    ck_assert_int_eq(mddim_verify(&checked, edited, strlen(edited), "", ctx), MDDIM_NOT_PROVED);
    free(edited);
    json_decref(root);
    flint_free(saved);
    flint_free(source);
    mddim_certificate_free(found);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(a_precision_that_is_asked_for_in_vain_is_lowered)
{
    json_t *root = load_stored(3);
    json_string_set(entry_of(root, "bits"), "1*2^31");
    if (_i == 1)
        json_string_set(entry_of(root, "slope_bits"), "1*2^31");
    char *edited = json_dumps(root, 0);
    mddim_context *ctx = mddim_context_new();
    mddim_certificate *c = NULL;
    slong bits = 0;
    assert_ok(mddim_verify(&c, edited, strlen(edited), "test", ctx), ctx);
    assert_ok(record_get_si(&bits, &certificate_proof(c)->approximation, "bits", 1, 170, ctx), ctx);
    mddim_certificate_free(c);
    mddim_context_free(ctx);
    free(edited);
    json_decref(root);
}
END_TEST

/* These have short, exact states; a report of zero or poor conditioning raises their precision. */
static const char *const demanding[] = {
    "equation: u'' = exp(u) - exp(1)\nreport: a = u(1/3), zero = u'(1/3)",
    "equation: u'' = 200*(x - 1/2)*u'\nreport: a = u(1/3), tiny = u(1/2) - 1 + 1e-60",
};

START_TEST(no_precision_that_a_search_needs_is_lowered)
{
    char *source = string_printf(
        "domain: x in [0, 1]\nunknown: u\ncondition: u(0) = u(1) = 1\n%s\n", demanding[_i / 2]);
    mddim_context *ctx = mddim_context_new();
    mddim_problem *problem = problem_in_text(source);
    mddim_certificate *found = NULL, *checked = NULL;
    char *saved = NULL;
    assert_ok(certify_alone(&found, problem, _i % 2 == 0 ? 1 : 45, ctx), ctx);
    assert_ok(mddim_certificate_save(&saved, found, ctx), ctx);
    assert_ok(mddim_verify(&checked, saved, strlen(saved), "test", ctx), ctx);
    ck_assert(mddim_certificate_is_sharp(checked));
    flint_free(saved);
    flint_free(source);
    mddim_certificate_free(found);
    mddim_certificate_free(checked);
    mddim_problem_free(problem);
    mddim_context_free(ctx);
}
END_TEST

START_TEST(a_byte_order_mark_and_utf16_are_read)
{
    char *chars = read_stored(0, 2);
    char *marked = string_printf("\xef\xbb\xbf%s", chars);
    verify_text(marked, strlen(marked), 0, kinds[0].digits, NULL);
    text wide = {0};
    text_append(&wide, "\xff\xfe");
    for (const char *c = chars; *c != '\0'; c++)
        text_append_bytes(&wide, (const char[]){*c, 0}, 2);
    verify_text(wide.chars, wide.length, 0, kinds[0].digits, NULL);
    text_clear(&wide);
    flint_free(marked);
    flint_free(chars);
}
END_TEST

/* A key, its new value as JSON or NULL for none, and a part of the message. */
static const char *const damage[][3] = {
    {"certificate", NULL, "is not a certificate"},
    {"certificate", "2", "format 2"},
    {"version", "1", "\"version\" must be"},
    {"problem", NULL, "\"problem\" must be"},
    {"problem", "\"domain: x in\"", "test (problem):1:"},
    {"digits", "0", "\"digits\" must be"},
    {"digits", "9223372036854775807", "\"digits\" must be"},
    {"digits", "\"20\"", "\"digits\" must be"},
    {"max_error", "{\"u\": \"1e-99\"}", "unknown key \"max_error\""},
    {"kind", "1", "\"kind\" must be"},
    {"kind", "\"rectangle\"", "no proof of the kind \"rectangle\""},
    {"true", "[]", "\"true\" must be"},
    {"true", "{\"r\": 0.69}", "claim about r must"},
    {"true", "{\"r\": {\"mid\": \"nan\", \"rad\": \"1\"}}", "claim about r must"},
    {"true", "{\"r\": {\"mid\": \"1\", \"rad\": \"inf\"}}", "claim about r must"},
    {"true", "{\"r\": {\"mid\": \"1\", \"rad\": \"-1\"}}", "claim about r must"},
    {"true", "{\"r\": {\"mid\": \"1\", \"rad\": \"1e99999999\"}}", "claim about r must"},
    {"true", "{\"r\": {\"mid\": \"1\", \"rad\": \"1\", \"exact\": \"1\"}}", "claim about r must"},
    {"approximation", NULL, "\"approximation\" must be"},
    {"approximation", "{\"bits\": 80}", "list of strings"},
    {"approximation", "{\"bits\": [\"1/0\"]}", "number 1 of \"bits\""},
    {"approximation", "{\"bits\": [\"1\", \"1 2\"]}", "number 2 of \"bits\""},
    {"approximation", "{\"bits\": [\"-\"]}", "number 1"},
    {"approximation", "{\"bits\": [\"1*2^\"]}", "number 1"},
    {"approximation", "{\"bits\": [\"1*2^99999999999999999999\"]}", "number 1"},
};

START_TEST(a_damaged_file_is_bad_input)
{
    json_t *root = load_stored(0);
    if (damage[_i][1] == NULL)
        json_object_del(root, damage[_i][0]);
    else
        json_object_set_new(root, damage[_i][0], json_loads(damage[_i][1], JSON_DECODE_ANY, NULL));
    ck_assert_int_eq(verify_json(root, 0, damage[_i][2]), MDDIM_BAD_INPUT);
}
END_TEST

START_TEST(a_cut_or_oversized_file_is_bad_input)
{
    char *chars = read_stored(0, 2);
    for (size_t length = 0; length + 2 < strlen(chars); length += 37)
        ck_assert_int_eq(verify_text(chars, length, 0, 0, "damaged"), MDDIM_BAD_INPUT);
    char *twice = string_printf("{\"true\": {}, %s", chars + 1);
    ck_assert_int_eq(verify_text(twice, strlen(twice), 0, 0, "duplicate"), MDDIM_BAD_INPUT);
    size_t size = ((size_t)SAVED_MOST_MIB << 20) + 1;
    char *large = flint_calloc(size, 1);
    ck_assert_int_eq(verify_text(large, size, 0, 0, "limit"), MDDIM_BAD_INPUT);
    memset(large, '[', SAVED_MOST_VALUES);
    ck_assert_int_eq(verify_text(large, SAVED_MOST_VALUES, 0, 0, "limit"), MDDIM_BAD_INPUT);
    ck_assert_int_eq(verify_text(large, 100000, 0, 0, "damaged"), MDDIM_BAD_INPUT);
    flint_free(large);
    flint_free(twice);
    flint_free(chars);
}
END_TEST

/* The ball is [3/8, 5/8], or that widened by 2^-1000000. */
START_TEST(a_claim_is_compared_exactly)
{
    static const struct {
        const char *mid, *rad;
        bool holds, holds_wider;
    } cases[] = {{"0.5", "0.125", true, false},
                 {"0.4", "225e-3", true, false},
                 {"0.6", "0.225", true, false},
                 {"0.6", "0.22499999999999999999999999999999999999", false, false},
                 {"-0.5", "1.2", true, true},
                 {"-0.5", "1.1", false, false},
                 {"1e3", "1e+3", true, true}};
    arb_t ball;
    claim stated;
    arb_init(ball);
    claim_init(&stated);
    for (int i = 0; i < COUNT(cases); i++) {
        arb_set_d(ball, 0.5);
        mag_set_ui_2exp_si(arb_radref(ball), 1, -3);
        ck_assert(claim_read(&stated, cases[i].mid, cases[i].rad));
        ck_assert_msg(claim_holds(&stated, ball) == cases[i].holds, "case %d", i);
        arb_add_error_2exp_si(ball, -1000000);
        ck_assert_msg(claim_holds(&stated, ball) == cases[i].holds_wider, "case %d", i);
    }
    arb_clear(ball);
    claim_clear(&stated);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_new_certificate_verifies_and_is_saved_alike, 0, COUNT(kinds));
    tcase_add_loop_test(tests, certificates_of_both_flints_verify, 0, 2 * COUNT(kinds));
    tcase_add_loop_test(tests, each_kind_of_tampering_is_caught, 0, COUNT(kinds));
    tcase_add_test(tests, a_change_that_is_still_true_passes);
    tcase_add_loop_test(tests, no_number_in_an_approximation_proves_a_falsehood, 0, COUNT(kinds));
    tcase_add_loop_test(tests, a_wild_spline_is_refused_before_the_inverse, 0, COUNT(wild));
    tcase_add_loop_test(tests, a_precision_that_is_asked_for_in_vain_is_lowered, 0, 2);
    tcase_add_loop_test(tests, no_precision_that_a_search_needs_is_lowered, 0,
                        2 * COUNT(demanding));
    tcase_add_test(tests, a_byte_order_mark_and_utf16_are_read);
    tcase_add_loop_test(tests, a_damaged_file_is_bad_input, 0, COUNT(damage));
    tcase_add_test(tests, a_cut_or_oversized_file_is_bad_input);
    tcase_add_test(tests, a_claim_is_compared_exactly);
}

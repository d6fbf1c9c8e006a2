/* Each file in cases/ once showed a fault. Its first line is "#expect STATUS part of the message".
 */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "support/support.h"
#include "targets.h"

static const char *const status_names[] = {
    [MDDIM_OK] = "solved",           [MDDIM_BAD_INPUT] = "refused",
    [MDDIM_OVER_LIMIT] = "limit",    [MDDIM_DIVERGES] = "diverges",
    [MDDIM_NOT_PROVED] = "unproved", [MDDIM_UNDECIDED] = "undecided",
    [MDDIM_CANCELLED] = "cancelled", [MDDIM_SYSTEM_ERROR] = "failed"};

static glob_t find_cases(void)
{
    glob_t cases = {0};
    glob(SOURCE_ROOT "/tests/fuzz/cases/*.mddim", 0, NULL, &cases);
    return cases;
}

static text read_whole(const char *path)
{
    text bytes = {0};
    char block[BUFSIZ];
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    while (!feof(file) && !ferror(file))
        text_append_bytes(&bytes, block, fread(block, 1, sizeof block, file));
    ck_assert_int_eq(fclose(file), 0);
    return bytes;
}

START_TEST(a_kept_case_ends_as_it_says)
{
    glob_t cases = find_cases();
    ck_assert_int_lt(_i, cases.gl_pathc);
    const char *path = cases.gl_pathv[_i];
    text bytes = read_whole(path);
    char expected[16] = "";
    char part[128] = "";
    ck_assert_int_ge(sscanf(bytes.chars, "#expect %15s%*[ ]%127[^\n]", expected, part), 1);

    mddim_context *ctx = mddim_context_new();
    fuzz_read(bytes.chars, bytes.length, ctx);
    const char *outcome = status_names[fuzz_solve(bytes.chars, bytes.length, ctx)];
    const char *message = mddim_context_message(ctx);
    ck_assert_msg(strcmp(outcome, expected) == 0 && strstr(message, part) != NULL, "%s: %s: %.300s",
                  path, outcome, message);
    mddim_context_free(ctx);
    text_clear(&bytes);
    globfree(&cases);
}
END_TEST

void add_tests(TCase *tests)
{
    glob_t cases = find_cases();
    tcase_add_loop_test(tests, a_kept_case_ends_as_it_says, 0, FLINT_MAX((int)cases.gl_pathc, 1));
    globfree(&cases);
}

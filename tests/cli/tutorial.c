/* Runs the `sh` blocks of the pages that teach. Each line of a `text` block after one must be in
 * its output. */
#include <stdbool.h>
#include <stdio.h>

#include "invoke.h"

static const char *const pages[] = {
    "guide/first-problem", "reference/defaults",     "reference/commands",     "reference/branches",
    "theory/bases",        "reference/certificates", "theory/proofs-rectangle"};

START_TEST(the_commands_give_what_the_page_shows)
{
    char *path = string_printf("%s/docs/%s.md", SOURCE_ROOT, pages[_i]);
    FILE *page = fopen(path, "r");
    ck_assert_ptr_nonnull(page);
    const outcome *last = NULL;
    text script = {0};
    bool in_script = false, in_output = false;
    int checked = 0;
    char line[1024];
    while (fgets(line, sizeof line, page) != NULL) {
        if (strncmp(line, "```", 3) == 0) {
            if (in_script)
                last = invoke(0, "set -e\n%s", script.chars);
            text_clear(&script);
            in_script = strcmp(line, "```sh\n") == 0;
            in_output = strcmp(line, "```text\n") == 0;
        } else if (in_script) {
            text_append(&script, line);
        } else if (in_output && last != NULL) {
            /* A line may end in an ellipsis, where radii differ between versions of FLINT. */
            char *rest = strstr(line, "...\n");
            line[rest != NULL ? (size_t)(rest - line) : strlen(line)] = '\0';
            assert_says(last->out, line);
            checked++;
        }
    }
    ck_assert_int_gt(checked, 0);
    ck_assert_int_eq(fclose(page), 0);
    flint_free(path);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_commands_give_what_the_page_shows, 0,
                        sizeof pages / sizeof *pages);
}

/* Where exports go, and what is left when the system fails. */
#include <signal.h>

#include "invoke.h"

#define EXPORT "mddim export blasius --order 8 "

static void assert_only_the_old_file(void)
{
    ck_assert_str_eq(invoke(0, "ls -A; cat old.txt")->out, "old.txt\nold\n");
}

START_TEST(the_extension_picks_the_format)
{
    static const char *const pairs[][2] = {
        {"txt", "text"}, {"TEX", "latex"},  {"wl", "mathematica"}, {"mpl", "maple"},
        {"py", "sympy"}, {"mac", "maxima"}, {"gp", "gp"},          {"c", "c"},
        {"csv", "csv"},  {"json", "json"},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        invoke(0, "set -- mddim export eigen --order 1; $@ -o f.%s && $@ --format %s | cmp - f.%s",
               pairs[i][0], pairs[i][1], pairs[i][0]);
    invoke(0, EXPORT "--format gp -o g.py && " EXPORT "--format gp | cmp - g.py");
    assert_says(invoke(0, EXPORT "-o f.docx")->err, "the file is text");
}
END_TEST

START_TEST(json_is_the_export_or_describes_the_file)
{
    invoke(0, EXPORT "--json > a && " EXPORT "--format json | cmp - a");
    ck_assert_str_eq(string_at(invoke(0, EXPORT "--json -o f.tex")->json, "format"), "latex");
    assert_says(string_at(invoke(2, EXPORT "--json --format c")->json, "reason"), "add -o");
}
END_TEST

START_TEST(links_pipes_and_devices_stay_what_they_are)
{
    invoke(0, EXPORT "> expected");
    invoke(0, "mkdir sub && ln -s ../new sub/link && " EXPORT "-o sub/link");
    invoke(0, "test -L sub/link && cmp new expected");
    invoke(0, "echo > new && chmod 640 new && " EXPORT "-o sub/link && cmp new expected");
    assert_says(invoke(0, "ls -l new")->out, "-rw-r-----");
    invoke(0, "mkfifo pipe; cmp pipe expected & " EXPORT "-o pipe && wait $! && test -p pipe");
    invoke(0, EXPORT "-o /dev/stdout | cmp - expected");
    invoke(0, EXPORT "-o /dev/fd/3 3> by-number && cmp by-number expected");
    invoke(0, "echo first > log; " EXPORT "-o /dev/stdout >> log; sed 1d log | cmp - expected");
}
END_TEST

START_TEST(a_bad_path_fails_before_the_work)
{
    const char *slow = "mddim export blasius --order 4000 -o";
    assert_says(invoke(1, "%s no/folder/f.txt", slow)->err, "No such file or directory");
    assert_says(invoke(1, "%s .", slow)->err, "Is a directory");
    assert_says(invoke(1, "ln -s loop loop; %s loop", slow)->err, "cannot write loop");
}
END_TEST

START_TEST(a_full_disk)
{
    assert_says(invoke(1, "mddim solve bratu --order 3 > /dev/full")->err, "No space left");
    assert_says(invoke(1, "mddim show bratu > /dev/full")->err, "No space left");
    assert_says(invoke(1, EXPORT "> /dev/full")->err, "No space left");
    write_file("old.txt", "old\n");
    assert_says(invoke(1, "ulimit -f 1; " EXPORT "-o old.txt")->err, "cannot write old.txt");
    assert_only_the_old_file();
}
END_TEST

START_TEST(a_refused_export)
{
    write_file("old.txt", "old\n");
    invoke(2, "mddim export blasius --order 200 --exact --memory 10M -o old.txt");
    assert_only_the_old_file();
}
END_TEST

/* The export is larger than a pipe holds. */
START_TEST(a_closed_pipe)
{
    const char *line = "{ mddim export blasius --order 20 --digits 500; echo $? >&2; } | true";
    ck_assert_str_eq(invoke(0, "%s", line)->err, "141\n");
    assert_says(invoke(0, "trap '' PIPE; %s", line)->err, "Broken pipe\n1\n");
}
END_TEST

START_TEST(an_interrupt)
{
    write_file("old.txt", "old\n");
    invoke(128 + SIGINT,
           "timeout --preserve-status -s INT 0.2 mddim export blasius --order 400 -o old.txt");
    assert_only_the_old_file();
}
END_TEST

/* A sanitiser reserves more address space than any useful cap allows. */
#ifndef SANITISED
START_TEST(running_out_of_memory)
{
    write_file("old.txt", "old\n");
    const outcome *failed = invoke(
        1, "ulimit -d 20000; mddim export blasius --order 400 --threads 2 --json -o old.txt");
    assert_says(failed->err, "out of memory");
    ck_assert_str_eq(string_at(failed->json, "reason"), "out of memory");
    assert_only_the_old_file();
}
END_TEST

START_TEST(limits_hold_under_caps)
{
    const char *caps = "ulimit -v 500000; ulimit -t 10;";
    invoke(2, "%s mddim solve blasius --order 1000000000", caps);
    invoke(2, "%s mddim solve blasius --set 'c0=9^9^9^9'", caps);
    invoke(2, "%s mddim solve blasius --at 1e99999999999", caps);
    invoke(2, "%s mddim solve /dev/zero", caps);
    assert_says(invoke(0, "%s mddim solve blasius --order 5 --threads 1000", caps)->err, "threads");
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_test(tests, the_extension_picks_the_format);
    tcase_add_test(tests, json_is_the_export_or_describes_the_file);
    tcase_add_test(tests, links_pipes_and_devices_stay_what_they_are);
    tcase_add_test(tests, a_bad_path_fails_before_the_work);
    tcase_add_test(tests, a_full_disk);
    tcase_add_test(tests, a_refused_export);
    tcase_add_test(tests, a_closed_pipe);
    tcase_add_test(tests, an_interrupt);
#ifndef SANITISED
    tcase_add_test(tests, running_out_of_memory);
    tcase_add_test(tests, limits_hold_under_caps);
#endif
}

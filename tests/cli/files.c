/* Where outputs go, and what is left when the system fails. */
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

#define CERTIFY "mddim certify p.mddim --digits 5 "
#define SCAN "mddim scan p.mddim --vary lambda=1,2 --order 2 "

/* What to do first, and a command that would then write over a file that it uses. */
static const char *const clashes[][2] = {
    {"", CERTIFY "--save p.mddim"},
    {"", "mddim export p.mddim --order 2 -o ./p.mddim"},
    {"mkdir d", "mddim export $PWD/p.mddim --tolerance 1e-3 -o d/../p.mddim"},
    {"ln -s p.mddim l", CERTIFY "--save l"},
    {"ln -s p.mddim l", "mddim certify l --save p.mddim"},
    {"ln p.mddim l", CERTIFY "--save l"},
    {"", "mddim certify - --save p.mddim < p.mddim"},
    {"", "mddim export /dev/stdin --order 2 -o p.mddim < p.mddim"},
    {"", CERTIFY "--save /dev/fd/3 3>> p.mddim"},
    {"", "mddim solve p.mddim --json >> p.mddim"},
    {"", "mddim tune p.mddim 1<> p.mddim"},
    {CERTIFY "--save c.json", "mddim verify c.json >> c.json"},
    {"", CERTIFY "--save x.svg --plot ./x.svg"},
    {"ln -s . here; ln -s here/x.svg l", CERTIFY "--save l --plot x.svg"},
    {"", CERTIFY "--save x-error.csv --plot x.png"},
    {"ln -s x.svg x-residual.csv", "mddim solve p.mddim --plot x.svg"},
    {"cp p.mddim x-solution.csv", "mddim solve x-solution.csv --plot x.pdf"},
    {"touch x-scan.csv", SCAN "--plot x.svg > x-scan.csv"},
    {"touch x.svg", "mddim branches p.mddim --vary lambda=1:2 --plot x.svg > x.svg"},
    {"cp p.mddim p-2.mddim", "mddim certify p-2.mddim --all --save p.mddim"},
    {"ln p.mddim x-2-solution.csv", "mddim solve p.mddim --all --plot x.svg"},
    {"", CERTIFY "--all --save x.svg --plot x.svg"},
    {"touch fig2.csv", "mddim paper table1 fig2 --out . > fig2.csv"},
    {"ln -s table1.csv table1.tex", "mddim paper table1 --out ."},
};

START_TEST(no_output_replaces_an_input_or_another_output)
{
    const char *listing = "ls -A; cat ./* 2> /dev/null | cksum";
    invoke(0, "mddim show bratu > p.mddim; %s", clashes[_i][0]);
    char *before = string_copy(invoke(0, "%s", listing)->out);
    const outcome *refused = invoke(2, "%s", clashes[_i][1]);
    assert_says(refused->err, "the same file");
    ck_assert_str_eq(refused->out, "");
    ck_assert_str_eq(invoke(0, "%s", listing)->out, before);
    flint_free(before);
}
END_TEST

START_TEST(files_that_may_be_shared)
{
    invoke(0, "mddim show bratu > p.mddim; " CERTIFY "--save /dev/stderr 2> c.json");
    invoke(0, "mddim verify c.json > log 2>&1");
    invoke(2, CERTIFY "--save log 2> log");
    invoke(0, CERTIFY "--all --save p.mddim && mddim verify p-2.mddim");
    invoke(0, "mddim export bratu --order 1 -o bratu");
    invoke(0, "mddim tune p.mddim --order 2 >> p.mddim && grep '^c0' p.mddim");
}
END_TEST

/* Bratu's problem has two solutions for lambda = 1, one for -1, and none for 5. */
START_TEST(results_of_an_earlier_run_are_set_aside)
{
    const char *both = CERTIFY "--all --save a.json --plot a.svg";
    invoke(0, "mddim show bratu > p.mddim; %s; cp a-2.json a-9.json", both);
    ck_assert_str_eq(invoke(0, "%s >&2; echo *.old", both)->out, "*.old\n");
    invoke(0, "echo mine | tee a-3.json a-3.svg a-2.json.old");
    assert_says(invoke(0, "%s --set lambda=-1", both)->err, "a-2.json was left by an earlier run");
    ck_assert_str_eq(invoke(0, "echo *.json *.svg *.csv; cat a-3.* a-2.json.old")->out,
                     "a-1.json a-3.json a-9.json a-1.svg a-3.svg a-1-error.csv a-1-solution.csv\n"
                     "mine\nmine\nmine\n");
    invoke(0, "cmp a-2.json.old2 a-9.json && test -s a-2.svg.old");
    invoke(3, "%s --set lambda=5", both);
    ck_assert_str_eq(invoke(0, "echo *.json")->out, "a-3.json a-9.json\n");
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
    tcase_add_loop_test(tests, no_output_replaces_an_input_or_another_output, 0,
                        sizeof clashes / sizeof *clashes);
    tcase_add_test(tests, files_that_may_be_shared);
    tcase_add_test(tests, results_of_an_earlier_run_are_set_aside);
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

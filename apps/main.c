/* The mddim command. */
#include <string.h>

#include "commands.h"
#include "process.h"

static void print_help(FILE *stream)
{
    fputs("Series solutions of nonlinear differential equations, with proved error bounds.\n\n"
          "Usage: mddim COMMAND [PROBLEM] [OPTION]...\n\n",
          stream);
    for (const command *row = commands; row->name != NULL; row++)
        fprintf(stream, "  %-8s %s\n", row->name, row->summary);
    fputs("\nPROBLEM is a file, - for standard input, or a name that 'mddim show' lists.\n"
          "The file may also be a JSON export or a certificate.\n"
          "'mddim COMMAND --help' gives a command's options, and 'mddim --version' the version.\n\n"
          "To start:\n"
          "  mddim solve blasius\n"
          "  mddim certify blasius --digits 30\n"
          "  mddim show bratu > mine.mddim\n\n"
          "Exit codes: 0 done; 1 a failure outside the input; 2 bad usage or input;\n"
          "3 the series diverges or the proof failed.\n",
          stream);
}

static void print_command_help(const command *chosen)
{
    printf("Usage: mddim %s %s\n\n%s\n\n", chosen->name, chosen->usage, chosen->summary);
    options_print_help(chosen->flags, chosen->help);
}

static void print_version(void)
{
    printf("mddim %s\n", mddim_version());
    printf("with FLINT %s and GMP %s\n", FLINT_VERSION, gmp_version);
}

static const command *find_command(const char *name)
{
    for (const command *row = commands; row->name != NULL; row++)
        if (strcmp(row->name, name) == 0)
            return row;
    return NULL;
}

static void fail_unknown_command(job *run, char **words, int count)
{
    flint_free(options_parse(&run->options, words, count, FLAG_JSON));
    const command *near = commands;
    while (near->name != NULL && !is_near_miss(words[0], near->name))
        near++;
    if (near->name != NULL)
        job_fail(run, EXIT_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", words[0],
                 near->name);
    else
        job_fail(run, EXIT_BAD_INPUT, "'%s' is not a command; 'mddim --help' lists them", words[0]);
}

static char *operand_fault(const command *chosen, const word_list *operands)
{
    if (chosen->operands == TAKES_PROBLEM && operands->count == 0)
        return format_string("%s needs a problem: a file, -, or a name that 'mddim show' lists",
                             chosen->name);
    if (chosen->operands == TAKES_CERTIFICATE && operands->count == 0)
        return format_string("%s needs a file that 'mddim certify --save' wrote", chosen->name);
    if (chosen->operands != TAKES_ANY && operands->count > 1)
        return format_string("unexpected '%s' after '%s'", operands->items[1], operands->items[0]);
    return NULL;
}

/* Makes sure that every way of failing from here on prints an object of the command's shape. */
static void promise_json(job *run, const command *chosen)
{
    if (chosen->proves)
        json_object_set_new(job_result(run), "proved", json_false());
    process_set_last_words(
        chosen->proves ? "{\"schema\": 1, \"proved\": false, \"reason\": \"out of memory\"}\n"
                       : "{\"schema\": 1, \"reason\": \"out of memory\"}\n");
}

static void run_command(job *run, const command *chosen, char **words, int count)
{
    char *fault = options_parse(&run->options, words, count, chosen->flags);
    if (fault == NULL)
        fault = operand_fault(chosen, &run->options.operands);
    if (run->options.json && !run->options.help)
        promise_json(run, chosen);

    if (run->options.help) {
        print_command_help(chosen);
    } else if (fault != NULL) {
        job_fail(run, EXIT_BAD_INPUT, "%s\nUsage: mddim %s %s", fault, chosen->name, chosen->usage);
    } else {
        run->may_append_to_input = chosen->prints_problem_lines;
        job_start(run);
        chosen->run(run);
    }
    flint_free(fault);
}

static bool is_either(const char *word, const char *one, const char *other)
{
    return strcmp(word, one) == 0 || strcmp(word, other) == 0;
}

static void dispatch(job *run, char **words, int count)
{
    const command *chosen = find_command(words[0]);
    if (chosen != NULL) {
        run_command(run, chosen, words + 1, count - 1);
    } else if (is_either(words[0], "--help", "-h") || strcmp(words[0], "help") == 0) {
        chosen = count > 1 ? find_command(words[1]) : NULL;
        if (chosen != NULL)
            print_command_help(chosen);
        else
            print_help(stdout);
    } else if (is_either(words[0], "--version", "-V")) {
        print_version();
    } else {
        fail_unknown_command(run, words, count);
    }
}

int main(int argc, char **argv)
{
    process_init();
    if (argc < 2) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    job run = {0};
    dispatch(&run, argv + 1, argc - 1);
    exit_code code = job_finish(&run);
    flint_cleanup_master();
    return (int)code;
}

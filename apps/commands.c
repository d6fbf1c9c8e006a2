#include "commands.h"

const command commands[] = {
    {.name = "solve",
     .usage = "PROBLEM [--order M] [--digits D] [--pade] [--at X,...] [--plot FILE]",
     .summary = "Sum the series, with a table of values and residuals by order.",
     .operands = TAKES_PROBLEM,
     .flags = FLAGS_COMPUTE | FLAG_ORDER | FLAG_DIGITS | FLAG_PADE | FLAG_AT | FLAG_PLOT |
              FLAG_EXACT | FLAG_SYMBOL,
     .run = solve_command},
    {.name = "export",
     .usage = "PROBLEM --order M [--exact | --digits D] [--symbol NAME]... [--format F] [-o FILE]",
     .summary = "Write the terms of the series for a paper or another system.",
     .operands = TAKES_PROBLEM,
     .flags = FLAGS_COMPUTE | FLAG_ORDER | FLAG_DIGITS | FLAG_EXACT | FLAG_SYMBOL | FLAG_FORMAT |
              FLAG_OUTPUT,
     .run = export_command},
    {.name = "certify",
     .usage = "PROBLEM [--digits D] [--order M] [--at X,...]",
     .summary = "Prove that a solution exists, enclose its values, and bound the series' error.",
     .operands = TAKES_PROBLEM,
     .flags = FLAGS_COMPUTE | FLAG_ORDER | FLAG_DIGITS | FLAG_AT,
     .proves = true,
     .run = certify_command},
    {.name = "show",
     .usage = "[NAME]",
     .summary = "List the built-in problems, or print one to start from.",
     .operands = TAKES_ONE_OR_NONE,
     .run = show_command},
    {.name = NULL},
};

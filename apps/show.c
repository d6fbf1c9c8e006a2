/* mddim show: the built-in problems. */
#include <string.h>

#include "builtin.h"
#include "commands.h"
#include "table.h"

static bool add_row(job *run, table *list, const builtin *row)
{
    mddim_problem *problem = NULL;
    if (!job_ok(run, mddim_problem_from_string(&problem, row->text, strlen(row->text), row->name,
                                               run->ctx)))
        return false;
    table_add(list, format_string("%s", row->name));
    table_add(list, format_string("%s", mddim_problem_title(problem)));
    mddim_problem_free(problem);
    return true;
}

static void list_problems(job *run)
{
    table list = {.columns = 2};
    const builtin *row = builtins;
    while (row->name != NULL && add_row(run, &list, row))
        row++;
    table_print(&list, "");
    table_clear(&list);
}

void show_command(job *run)
{
    if (run->options.operands.count == 0) {
        list_problems(run);
        return;
    }
    const char *name = run->options.operands.items[0];
    const char *text = builtin_text(name);
    if (text != NULL)
        fputs(text, stdout);
    else
        builtin_fail(run, "no such built-in problem", name);
}

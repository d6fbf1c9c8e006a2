#include "builtin.h"

#include <string.h>

const builtin builtins[] = {
#include "builtin_rows.inc"
    {NULL, NULL},
};

const char *builtin_text(const char *name)
{
    for (const builtin *problem = builtins; problem->name != NULL; problem++)
        if (strcmp(problem->name, name) == 0)
            return problem->text;
    return NULL;
}

bool builtin_fail(job *run, const char *complaint, const char *name)
{
    char *stem = format_string("%.*s", (int)strcspn(name, "."), name);
    const builtin *near = builtins;
    while (near->name != NULL && !is_near_miss(stem, near->name))
        near++;
    flint_free(stem);
    if (near->name != NULL)
        return job_fail(run, EXIT_BAD_INPUT, "%s: %s; did you mean '%s'?", name, complaint,
                        near->name);
    return job_fail(run, EXIT_BAD_INPUT, "%s: %s; 'mddim show' lists those built in", name,
                    complaint);
}

#include "study/method.h"

#include <stdatomic.h>
#include <string.h>

bool is_control(const char *name)
{
    size_t digits = name[0] == 'c' ? strspn(name + 1, "0123456789") : 0;
    return digits > 0 && (name[1 + digits] == '\0' || name[1 + digits] == ' ');
}

void drop_control_lines(char *lines, const char *name)
{
    size_t length = strlen(name);
    while (is_control(name) && *lines != '\0') {
        char *next = lines + strcspn(lines, "\n");
        next += *next == '\n';
        if (strncmp(lines, name, length) == 0 && (lines[length] == ':' || lines[length] == ' '))
            memmove(lines, next, strlen(next) + 1);
        else
            lines = next;
    }
}

/* Each line is "key: value". */
static mddim_status set_lines(mddim_problem *problem, const char *lines, mddim_context *ctx)
{
    char *copy = format_string("%s", lines);
    char *rest = NULL;
    mddim_status status = MDDIM_OK;
    for (char *key = strtok_r(copy, "\n", &rest); key != NULL && status == MDDIM_OK;
         key = strtok_r(NULL, "\n", &rest)) {
        char *colon = strchr(key, ':');
        if (colon != NULL) {
            *colon = '\0';
            status = mddim_problem_set(problem, key, colon + 1, ctx);
        }
    }
    flint_free(copy);
    return status;
}

static mddim_status choose(method_lines *lines, const mddim_problem *problem, mddim_context *ctx)
{
    const slong pilot_digits = 5;
    mddim_series *pilot = NULL;
    mddim_status status = mddim_series_new(&pilot, problem, 0, pilot_digits, ctx);
    if (status == MDDIM_OK) {
        char *chosen = format_string("%s", mddim_series_choices(pilot));
        char *none = NULL;
        /* A thread that got there first has made the same choice. */
        if (!atomic_compare_exchange_strong(lines, &none, chosen))
            flint_free(chosen);
    }
    mddim_series_free(pilot);
    return status;
}

mddim_status method_fix(method_lines *lines, mddim_problem *problem, mddim_context *ctx)
{
    mddim_status status = atomic_load(lines) == NULL ? choose(lines, problem, ctx) : MDDIM_OK;
    return status == MDDIM_OK ? set_lines(problem, atomic_load(lines), ctx) : status;
}

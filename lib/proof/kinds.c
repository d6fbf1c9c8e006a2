#include "proof/certificate.h"

#include <string.h>

static bool is_ordinary(const mddim_problem *problem)
{
    return problem->variable_count == 1;
}

static bool is_on_rectangle(const mddim_problem *problem)
{
    return problem->variable_count == 2;
}

/* A series that is only compared with the solution must not outlast the proof. */
static const proof_kind kinds[] = {
    {.name = "shooting",
     .has_domain = is_ordinary,
     .covers = shooting_covers,
     .default_digits = 30,
     .series = {.target = 8, .effort = 0.02},
     .search = shooting_search,
     .checker = &shooting_checker,
     .selection = shooting_selection},
    {.name = "rectangle",
     .has_domain = is_on_rectangle,
     .covers = rectangle_covers,
     .default_digits = 10,
     .starts_from_series = true,
     .series = {.target = 20, .effort = 1},
     .search = rectangle_search,
     .checker = &rectangle_checker},
    {.name = NULL},
};

const proof_kind *kind_next(const proof_kind *last_or_null, const mddim_problem *problem)
{
    const proof_kind *kind = last_or_null != NULL ? last_or_null + 1 : kinds;
    while (kind->name != NULL && !kind->has_domain(problem))
        kind++;
    return kind->name != NULL ? kind : NULL;
}

const proof_kind *kind_named(const char *name, const mddim_problem *problem)
{
    const proof_kind *kind = kind_next(NULL, problem);
    while (kind != NULL && strcmp(kind->name, name) != 0)
        kind = kind_next(kind, problem);
    return kind;
}

#include "tune/choose.h"

mddim_status choose_method(char **lines, const mddim_problem *problem, slong order,
                           mddim_context *ctx)
{
    (void)problem;
    (void)order;
    (void)ctx;
    *lines = string_copy("");
    return MDDIM_OK;
}

#include "paper/item.h"

#include <math.h>
#include <string.h>

#include "builtin.h"

mddim_status apply_settings(mddim_problem *problem, const char *settings, mddim_context *ctx)
{
    char *copy = format_string("%s", settings);
    char *rest = NULL;
    mddim_status status = MDDIM_OK;
    for (char *name = strtok_r(copy, ";", &rest); name != NULL && status == MDDIM_OK;
         name = strtok_r(NULL, ";", &rest)) {
        char *value = name + strcspn(name, "=");
        if (*value != '\0')
            *value++ = '\0';
        status = mddim_problem_set(problem, name + strspn(name, " "), value, ctx);
    }
    flint_free(copy);
    return status;
}

bool item_load(item *it, const char *problem)
{
    job *run = it->run;
    const char *text = builtin_text(problem);
    mddim_problem_free(run->problem);
    bool loaded = job_ok(
        run, mddim_problem_from_string(&run->problem, text, strlen(text), problem, run->ctx));
    for (slong i = 0; i < run->options.set.count && loaded; i++)
        loaded = job_ok(run, apply_settings(run->problem, run->options.set.items[i], run->ctx));
    return loaded;
}

mddim_certificate *item_prove(item *it, slong order, slong digits)
{
    job *run = it->run;
    mddim_certificate *certificate = NULL;
    if (job_ok(run, mddim_certify(&certificate, run->problem, order, digits, run->ctx)) &&
        !mddim_certificate_is_sharp(certificate))
        job_warn(run, "%s: the proved enclosure has fewer than %ld digits", it->name, digits);
    return certificate;
}

bool item_true_value(arb_t value, item *it, slong digits)
{
    enum {
        STARTING_ORDER = 20
    };
    mddim_certificate *certificate = item_prove(it, STARTING_ORDER, digits);
    bool proved = certificate != NULL && mddim_certificate_true(value, certificate, 0);
    mddim_certificate_free(certificate);
    return proved || job_fail(it->run, EXIT_NOT_DELIVERED, "%s: no value was proved", it->name);
}

slong item_digits(const item *it, slong usual)
{
    return it->run->options.digits == MDDIM_AUTO ? usual : it->run->options.digits;
}

void item_find(item *it, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_array_append_new(it->findings, json_vsprintf(format, arguments));
    va_end(arguments);
}

char *item_path(const item *it, const char *ending)
{
    return format_string("%s/%s%s", it->run->options.out, it->name, ending);
}

void item_draw(item *it, const char *ending, const panel *panels, slong count)
{
    if (it->run->options.out == NULL)
        return;
    char *path = item_path(it, ending);
    figure_draw(it->drawing, path, &(figure){NULL, panels, count});
    flint_free(path);
}

double roughly(const arb_t ball)
{
    return arb_is_finite(ball) ? arf_get_d(arb_midref(ball), ARF_RND_NEAR) : NAN;
}

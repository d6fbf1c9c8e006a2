#include "numeric/shape.h"

#include <math.h>

#include "numeric/start.h"

/* Parts of a function that are smaller than this, for its size, may be errors of a rough solution.
 */
static const double NEGLIGIBLE = 1e-3;
/* The greatest sine of the angle between two functions for which one is shaped like the other. */
static const double LIKE_SHAPE = 0.7;

/* What the samples of one function show. */
typedef struct {
    slong crossings;
    double first_sign;
    double range;
    double size;
} outline;

/* Values below the part `negligible` of the size have no sign. */
static outline outline_of(const piecewise *s, slong function, slong derivative, double negligible)
{
    double least = INFINITY, greatest = -INFINITY, sign = 0;
    outline p = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (slong k = 0; k < s->cells * PIECEWISE_SAMPLES; k++) {
            double value = piecewise_at(s, function, derivative, piecewise_sample(s, k));
            least = fmin(least, value);
            greatest = fmax(greatest, value);
            if (pass == 1 && fabs(value) > negligible * p.size) {
                p.crossings += sign * value < 0;
                p.first_sign = sign == 0 ? copysign(1, value) : p.first_sign;
                sign = copysign(1, value);
            }
        }
        p.size = fmax(greatest, -least);
    }
    p.range = greatest - least;
    return p;
}

bool shape_is_constant(const piecewise *s)
{
    for (slong i = 0; i < s->model->problem->unknown_count; i++) {
        outline p = outline_of(s, i, 0, NEGLIGIBLE);
        if (p.range > 1e-9 * p.size + NOISE_MARGIN * s->noise[s->model->functions[i].jet])
            return false;
    }
    return true;
}

slong shape_crossings(const piecewise *s)
{
    slong count = 0;
    for (slong i = 0; i < s->model->problem->unknown_count; i++)
        count += outline_of(s, i, 0, NEGLIGIBLE).crossings;
    return count;
}

/* The integral of the distance of a function from its limit, or on a bounded domain from the
 * polynomial start. */
static double extent(const piecewise *s, const piecewise *polynomial, slong function)
{
    const model *m = s->model;
    double sum = 0;
    for (slong k = 0; k < s->cells * PIECEWISE_SAMPLES; k++) {
        double x = piecewise_sample(s, k);
        int side = x < m->origin ? LOW : HIGH;
        slong d = polynomial != NULL ? 0 : m->functions[function].end_derivative[side];
        double from = polynomial != NULL ? piecewise_at(polynomial, function, 0, x)
                                         : piecewise_at(s, function, d, m->ends[side]);
        sum += fabs(piecewise_at(s, function, d, x) - from) *
               piecewise_width(s, k / PIECEWISE_SAMPLES);
    }
    return sum;
}

/* The sign of a - b, unless they are the same to the accuracy of rough solutions. */
static int compare(double a, double b)
{
    return fabs(a - b) <= NEGLIGIBLE * fmax(fabs(a), fabs(b)) ? 0 : a < b ? -1 : 1;
}

static int compare_extents(const piecewise *a, const piecewise *b)
{
    const model *m = a->model;
    piecewise polynomial = model_is_bounded(m) ? start_polynomial(m, 0) : (piecewise){0};
    const piecewise *from = model_is_bounded(m) ? &polynomial : NULL;
    int order = 0;
    for (slong i = 0; order == 0 && i < m->problem->unknown_count; i++)
        order = compare(extent(a, from, i), extent(b, from, i));
    piecewise_clear(&polynomial);
    return order;
}

int shape_compare(const piecewise *a, const piecewise *b)
{
    int order = shape_is_constant(a) - shape_is_constant(b);
    if (order == 0)
        order = compare((double)shape_crossings(a), (double)shape_crossings(b));
    for (slong i = 0; order == 0 && i < a->model->parameter; i++)
        order = compare(fabs(piecewise_constants(a)[i]), fabs(piecewise_constants(b)[i]));
    if (order == 0 && a->model->parameter == 0)
        order = compare_extents(a, b);
    for (slong i = 0; order == 0 && i < a->model->parameter; i++)
        order = compare(piecewise_constants(b)[i], piecewise_constants(a)[i]);
    for (slong i = 0; order == 0 && i < a->model->problem->unknown_count; i++)
        order = compare(outline_of(b, i, 0, NEGLIGIBLE).first_sign,
                        outline_of(a, i, 0, NEGLIGIBLE).first_sign);
    return order;
}

/* The derivative that the conditions at infinity hold, since a lower one may grow. */
static slong compared_derivative(const model *m, slong function)
{
    slong derivative = 0;
    for (int side = LOW; side <= HIGH; side++)
        if (isinf(m->ends[side]))
            derivative = FLINT_MAX(derivative, m->functions[function].end_derivative[side]);
    return derivative;
}

/* Integrals over the domain of a guess g, with the solution u. Their common factor is left out. */
typedef struct {
    double guess;    /* of g^2 */
    double solution; /* of u^2 */
    double product;  /* of g u */
    double misfit;   /* of (g - u)^2 */
} inner_products;

static inner_products products_on(const piecewise *mesh, const piecewise *guess, const piecewise *s,
                                  slong unknown)
{
    slong derivative = compared_derivative(s->model, unknown);
    inner_products sums = {0};
    for (slong k = 0; k < mesh->cells * PIECEWISE_SAMPLES; k++) {
        double x = piecewise_sample(mesh, k), width = piecewise_width(mesh, k / PIECEWISE_SAMPLES);
        if (x < piecewise_end(guess, LOW) || x > piecewise_end(guess, HIGH))
            continue;
        double g = piecewise_at(guess, unknown, derivative, x);
        double u = piecewise_at(s, unknown, derivative, x);
        sums.guess += width * g * g;
        sums.solution += width * u * u;
        sums.product += width * g * u;
        sums.misfit += width * (g - u) * (g - u);
    }
    return sums;
}

/* A guess that changes sign, as a reverse flow does, is far from a solution that does not. A guess
 * of zero is measured by the natural size. */
static double function_distance(const piecewise *guess, const piecewise *s, slong unknown)
{
    slong derivative = compared_derivative(s->model, unknown);
    inner_products p = products_on(guess, guess, s, unknown);
    bool lacks_crossing = outline_of(guess, unknown, derivative, 0.03).crossings > 0 &&
                          outline_of(s, unknown, derivative, 1e-4).crossings == 0;
    if (p.guess == 0)
        p.guess =
            1.5 * guess->unit * pow(scales_unknown(&s->model->scales, unknown, derivative), 2);
    return sqrt(p.misfit / p.guess) + (lacks_crossing ? 0.6 : 0);
}

/* Eigenvalues count for little beside a shape. Alone they count for much, since those of
 * neighbouring modes are close. */
double shape_distance_to_guess(const piecewise *guess, const piecewise *s)
{
    const model *m = s->model;
    const series_method *method = &m->problem->method;
    double worst = 0;
    for (slong i = 0; i < m->problem->unknown_count; i++)
        if (method->unknowns[i].guess.expr != NULL)
            worst = fmax(worst, function_distance(guess, s, i));
    double weight = worst > 0 ? 0.5 : 4;
    for (slong i = 0; i < m->parameter; i++) {
        double value = piecewise_constants(guess)[i];
        if (method->eigenvalue_guesses[i].expr != NULL)
            worst = fmax(worst, weight * fabs(piecewise_constants(s)[i] - value) /
                                    (value != 0 ? fabs(value) : m->constant_sizes[i]));
    }
    return worst;
}

/* 0 if the guess has no shape. */
static double sine_of_angle(const piecewise *guess, const piecewise *s, slong unknown)
{
    inner_products p = products_on(s->cells > guess->cells ? s : guess, guess, s, unknown);
    if (p.guess == 0 || p.solution == 0)
        return p.guess > 0;
    return sqrt(fmax(1 - p.product / p.guess * p.product / p.solution, 0));
}

double shape_angle_to_guess(const piecewise *guess, const piecewise *s)
{
    const mddim_problem *problem = s->model->problem;
    double worst = 0;
    for (slong i = 0; i < problem->unknown_count; i++)
        if (problem->method.unknowns[i].guess.expr != NULL)
            worst = fmax(worst, sine_of_angle(guess, s, i));
    return worst;
}

/* A rough guess may have no more in common with its mode than the number of zeros. */
bool shape_is_as_guessed(const piecewise *guess, const piecewise *s)
{
    double distance = shape_angle_to_guess(guess, s);
    return distance < LIKE_SHAPE ||
           (distance < 0.95 && shape_crossings(s) == shape_crossings(guess));
}

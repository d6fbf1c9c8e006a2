/* Each map of a few families is tried on the numerical solution, in double precision. With y the
 * distance from the low end, or its square root, and Y the value of y at the high end, they are
 *     s = (y - m)/((1 - 2 m/Y) y + m)      which is 0 at y = m, and linear if m = Y/2;
 *     s = (x - c)/sqrt((x - c)^2 + m^2)    on the whole line;
 *     s = (x - c)/(m + sqrt((x - c)^2 + m^2))  likewise, where 1/x must be analytic at the ends;
 *     s linear in asinh((x - c)/m)         for a layer at c, inside an interval. */
#include "choose/map.h"

#include <math.h>

#include "base/memory.h"

enum {
    FEWEST_POINTS = 64,
    MOST_POINTS = 1024,
    FEW_FUNCTIONS = 24, /* a linear map that needs no more is not worth bettering */
    OCTAVES = 12        /* by which m may differ from its usual value */
};

static const double MEASURED_DIGITS = 11; /* the numerical solution has some 13 */
static const double ROUNDING = 0.1;       /* of m, to which the size is not sensitive */

typedef enum {
    MAP_RATIONAL,
    MAP_ROOT,
    MAP_LAYER,
    MAP_WHOLE_LINE,
    MAP_SLOW_TAILS
} map_family;

typedef struct {
    map_family family;
    double octave; /* log2 of m against its usual value */
    coefficient_decay decay;
    double cost;
} map;

typedef struct {
    const problem_facts *facts;
    double digits;
    slong *growths; /* for each unknown, the lowest derivative that is bounded */
    double centre;  /* c */
    double width;   /* of the stretch over which the solution varies */
    slong count;    /* the points are cos(pi k/count), for k from 0 to count */
    double *cosines;
} map_search;

double decay_size(coefficient_decay decay, double digits)
{
    return decay.size * pow(digits / decay.digits, decay.power);
}

/* m, or m/Y for the first two families on an interval. */
static double scale_of(const map_search *s, map m)
{
    const problem_facts *f = s->facts;
    if (m.family == MAP_LAYER)
        return (f->high - f->low) * exp2(m.octave - OCTAVES - 4);
    if (isfinite(f->high))
        return 1 / (1 + exp2(-m.octave));
    double scale = s->width * exp2(m.octave);
    return m.family == MAP_ROOT ? sqrt(scale) : scale;
}

/* The x at which the map is t. */
static double point_of(const map_search *s, map m, double t)
{
    const problem_facts *f = s->facts;
    double scale = scale_of(s, m), length = f->high - f->low;
    if (fabs(t) == 1)
        return t < 0 ? f->low : f->high;
    if (m.family == MAP_WHOLE_LINE)
        return s->centre + scale * t / sqrt(1 - t * t);
    if (m.family == MAP_SLOW_TAILS)
        return s->centre + 2 * scale * t / (1 - t * t);
    if (m.family == MAP_LAYER) {
        double a = asinh((f->low - s->centre) / scale), b = asinh((f->high - s->centre) / scale);
        return s->centre + scale * sinh(a + (b - a) * (1 + t) / 2);
    }
    double y = scale * (1 + t) / (1 - (isfinite(length) ? 1 - 2 * scale : 1) * t);
    return f->low + (m.family == MAP_ROOT ? y * y : y) * (isfinite(length) ? length : 1);
}

/* Raises each sizes[n] to |a_n|/max |a|, where a_n = sum over k of v_k cos(pi n k/count). The ends
 * have half the weight, and are among the points so that no layer there is missed. */
static void add_coefficients(double *sizes, const map_search *s, map m, slong unknown)
{
    slong count = s->count;
    double *values = array_new(2 * (count + 1), sizeof *values);
    double *a = values + count + 1, greatest = 0;
    for (slong k = 0; k <= count; k++) {
        double value = numeric_double_at(s->facts->solution, unknown, s->growths[unknown],
                                         point_of(s, m, s->cosines[k]));
        values[k] = (isfinite(value) ? value : 0) / (k == 0 || k == count ? 2 : 1);
    }
    for (slong n = 0; n <= count; n++) {
        for (slong k = 0; k <= count; k++)
            a[n] += values[k] * s->cosines[(n * k) & (2 * count - 1)];
        greatest = fmax(greatest, fabs(a[n]));
    }
    for (slong n = 0; n <= count && greatest > 0; n++)
        sizes[n] = fmax(sizes[n], fabs(a[n]) / greatest);
    flint_free(values);
}

/* The first n from which no size is over 10^-digits, or else `last`. */
static slong first_below(const double *envelope, slong last, double digits)
{
    slong n = 1;
    for (double level = pow(10, -digits); n < last && envelope[n] > level;)
        n++;
    return n;
}

static map measured(const map_search *s, map_family family, double octave)
{
    /* A linear map reads best, and the first family runs fastest. */
    const double bent = 1.2, elaborate = 1.6, least_digits = 0.5;
    map m = {.family = family, .octave = octave};
    double *envelope = array_new(s->count + 1, sizeof *envelope);
    for (slong i = 0; i < s->facts->problem->unknown_count; i++)
        add_coefficients(envelope, s, m, i);
    for (slong n = s->count - 1; n >= 0; n--)
        envelope[n] = fmax(envelope[n], envelope[n + 1]);
    /* The last coefficients are spoilt by aliasing. */
    double wanted = fmin(MEASURED_DIGITS, numeric_digits(s->facts->solution) - 1);
    slong size = first_below(envelope, s->count * 7 / 8, wanted);
    double digits = fmax(fmin(wanted, -log10(envelope[size])), least_digits);
    double power = log2((double)size / (double)first_below(envelope, size, digits / 2));
    /* The fall is geometric at best where there is a singularity, as there is at infinity. */
    bool is_finite = isfinite(s->facts->high);
    m.decay = (coefficient_decay){(double)size, digits,
                                  fmin(fmax(power, is_finite ? 0.9 : 1.2), is_finite ? 1.5 : 2)};
    m.cost = decay_size(m.decay, fmin(s->digits, MEASURED_DIGITS));
    if (family == MAP_ROOT || family == MAP_LAYER)
        m.cost *= elaborate;
    else if (is_finite && octave != 0)
        m.cost *= bent;
    flint_free(envelope);
    return m;
}

static map cheaper(map a, map b)
{
    return b.cost < a.cost ? b : a;
}

static bool is_resolved(const map_search *s, map m)
{
    return m.decay.size < (double)s->count * 7 / 8;
}

/* The best of a family: over all octaves in long steps, and then in ever shorter ones. */
static map best_of(const map_search *s, map_family family)
{
    const int step = 4;
    map best = measured(s, family, 0);
    if (isfinite(s->facts->high) && best.cost <= FEW_FUNCTIONS)
        return best;
    for (int octave = step; octave <= OCTAVES; octave += step)
        best = cheaper(cheaper(best, measured(s, family, octave)), measured(s, family, -octave));
    for (int halving = 1; halving <= (isfinite(s->facts->high) ? 2 : 3); halving++) {
        double octave = best.octave, change = ldexp(step, -halving);
        best = cheaper(cheaper(best, measured(s, family, octave + change)),
                       measured(s, family, octave - change));
    }
    return best;
}

/* A narrow source bends the solution sharply, but need not be where it is steepest. */
static map try_finest_cell(map_search *s, map best)
{
    slong count, finest = 0;
    const double *mesh = numeric_mesh(&count, s->facts->solution);
    for (slong k = 1; k + 1 < count; k++)
        finest = mesh[k + 1] - mesh[k] < mesh[finest + 1] - mesh[finest] ? k : finest;
    if (finest == 0 || finest + 2 == count)
        return best;
    map_search moved = *s;
    moved.centre = mesh[finest];
    if (moved.centre != 0)
        moved.centre = rounded_double(mesh[finest],
                                      (mesh[finest + 1] - mesh[finest]) / fabs(mesh[finest]) / 2);
    map layer = best_of(&moved, MAP_LAYER);
    if (!is_resolved(s, layer))
        return best;
    *s = moved;
    return layer;
}

static map best_at(map_search *s, slong count)
{
    const problem_facts *f = s->facts;
    s->count = count;
    s->cosines = array_new(2 * count, sizeof *s->cosines);
    for (slong k = 0; k < 2 * count; k++)
        s->cosines[k] = cos(acos(-1) * (double)k / (double)count);
    map best = best_of(s, isfinite(f->low) ? MAP_RATIONAL : MAP_WHOLE_LINE);
    if (!is_resolved(s, best) || (!isfinite(f->high) && best.cost > 3 * FEW_FUNCTIONS))
        best = cheaper(best, best_of(s, isfinite(f->low) ? MAP_ROOT : MAP_SLOW_TAILS));
    if (!is_resolved(s, best) && isfinite(f->high))
        best = cheaper(best, best_of(s, MAP_LAYER));
    if (!is_resolved(s, best) && isfinite(f->high) && count >= MOST_POINTS)
        best = try_finest_cell(s, best);
    flint_free(s->cosines);
    return best;
}

/* The centre is where the first unknown is steepest. */
static void locate_solution(map_search *s)
{
    const problem_facts *f = s->facts;
    const slong parts = 8; /* of each cell */
    slong count;
    const double *mesh = numeric_mesh(&count, f->solution);
    double steepest = -1, width = 1;
    for (slong k = 0; k <= (count - 1) * parts; k++) {
        slong cell = FLINT_MIN(k / parts, count - 2);
        double step = (mesh[cell + 1] - mesh[cell]) / (double)parts;
        double x = mesh[cell] + step * (double)(k - cell * parts);
        double slope = fabs(numeric_double_at(f->solution, 0, s->growths[0] + 1, x));
        if (slope > steepest) {
            steepest = slope;
            s->centre = x;
            width = step;
        }
    }
    s->centre =
        fabs(s->centre) > width ? rounded_double(s->centre, width / fabs(s->centre) / 2) : 0;
    s->width = numeric_quantile(f->solution, 0.9) -
               (isfinite(f->low) ? f->low : numeric_quantile(f->solution, 0.1));
}

static const expr *asinh_expr(expr_pool *pool, const expr *x, const expr *centre, const expr *scale)
{
    const expr *z = expr_mul(pool, scale, offset_expr(pool, x, centre));
    const expr *square = expr_add(pool, integer_power(pool, z, 2), expr_integer(pool, 1));
    return expr_function(pool, FUNCTION_LOG,
                         expr_add(pool, z, expr_function(pool, FUNCTION_SQRT, square)));
}

/* (2 y - a - b)/(b - a), which runs from -1 to 1 as y runs from a to b. */
static const expr *linear_expr(expr_pool *pool, const expr *y, const expr *a, const expr *b)
{
    const expr *length = offset_expr(pool, b, a), *sum = expr_add(pool, a, b);
    if (length->kind != EXPR_NUMBER)
        return expr_div(pool, offset_expr(pool, multiple_expr(pool, y, 2, 1), sum), length);
    return offset_expr(pool, expr_mul(pool, expr_div(pool, expr_integer(pool, 2), length), y),
                       expr_div(pool, sum, length));
}

static const expr *map_expr(const map_search *s, map m)
{
    const problem_facts *f = s->facts;
    expr_pool *pool = f->pool;
    const problem_variable *x = &f->problem->variables[0];
    const expr *centre = rounded_expr(pool, s->centre, 1e-13), *one = expr_integer(pool, 1);
    const expr *scale = rounded_expr(pool, scale_of(s, m), ROUNDING);
    if (m.family == MAP_WHOLE_LINE || m.family == MAP_SLOW_TAILS) {
        const expr *z = offset_expr(pool, f->x, centre);
        const expr *sum = expr_add(pool, integer_power(pool, z, 2), integer_power(pool, scale, 2));
        const expr *root = expr_function(pool, FUNCTION_SQRT, sum);
        return expr_div(pool, z, m.family == MAP_SLOW_TAILS ? expr_add(pool, scale, root) : root);
    }
    if (m.family == MAP_LAYER) {
        scale = rounded_expr(pool, 1 / scale_of(s, m), ROUNDING);
        return linear_expr(pool, asinh_expr(pool, f->x, centre, scale),
                           asinh_expr(pool, x->low, centre, scale),
                           asinh_expr(pool, x->high, centre, scale));
    }
    bool is_root = m.family == MAP_ROOT;
    const expr *y = is_root ? expr_function(pool, FUNCTION_SQRT, f->distance) : f->distance;
    if (x->high == NULL)
        return expr_div(pool, expr_sub(pool, y, scale), expr_add(pool, y, scale));
    if (m.octave == 0 && !is_root)
        return linear_expr(pool, f->x, x->low, x->high);
    /* With m/Y = p/(p + q), the map is ((p + q) y - p Y)/((q - p) y + p Y). */
    const expr *length = offset_expr(pool, x->high, x->low);
    length = is_root ? simplified_expr(pool, expr_function(pool, FUNCTION_SQRT, length)) : length;
    const expr *ratio = rounded_expr(pool, exp2(fabs(m.octave)), 0);
    const expr *p = m.octave > 0 ? ratio : one, *q = m.octave > 0 ? one : ratio;
    const expr *start = expr_mul(pool, p, length);
    return expr_div(pool, expr_sub(pool, expr_mul(pool, expr_add(pool, p, q), y), start),
                    add_multiple(pool, start, expr_sub(pool, q, p), y));
}

const expr *map_choose(coefficient_decay *decay, const problem_facts *f, double digits)
{
    map_search s = {.facts = f, .digits = digits};
    s.growths = array_new(f->problem->unknown_count, sizeof *s.growths);
    for (slong i = 0; i < f->problem->unknown_count && !isfinite(f->high); i++)
        s.growths[i] = numeric_bounded_derivative(f->solution, i);
    locate_solution(&s);
    map best = best_at(&s, FEWEST_POINTS);
    while (!is_resolved(&s, best) && s.count < MOST_POINTS)
        best = best_at(&s, 2 * s.count);
    /* For exp(-x) the best m grows as the root of the digits, and for exp(-x^2) hardly at all. */
    if (!isfinite(f->high) && digits > MEASURED_DIGITS && best.decay.size > FEW_FUNCTIONS)
        best.octave += log2(digits / MEASURED_DIGITS) / 3;
    *decay = best.decay;
    const expr *chosen = map_expr(&s, best);
    flint_free(s.growths);
    return chosen;
}

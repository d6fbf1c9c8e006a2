#include "spectral/catalogue.h"

#include <math.h>

#include "base/memory.h"

/* These were tuned on the corpus, for series and for formulas. */
enum {
    COARSE_SCALES = 4, /* of each row of the catalogue */
    MOST_MOVES = 8,    /* of a scale, by one step and on one set of points */
    FEWEST_CANDIDATES = 3
};

/* A row of the catalogue, at its best scale so far. */
typedef struct {
    catalogue_map map;
    map_score score;
    slong step; /* by which its scale first moves; 0 if it has none */
} candidate;

typedef struct {
    const map_search *search;
    const chebyshev_points *points;
    double width;
} trial;

/* The scale at which the map bends at about this distance from its origin. */
static slong scale_of(double length, const map_kind *kind)
{
    return lround(SCALES_A_DECADE * kind->power * log10(isnormal(length) ? length : 1));
}

/* Takes this scale if it lowers the cost. */
static bool try_scale(candidate *c, slong scale, const trial *t)
{
    catalogue_map map = {c->map.kind, c->map.extent, scale};
    /* Below width/N^2 a rational map would leave most of an interval with no point in it. */
    double decades = (double)(scale_of(t->width, map.kind) - scale) / SCALES_A_DECADE;
    if (map.kind->domain == ON_INTERVAL && !map_kind_is_layer(map.kind) &&
        decades > 2 * log10((double)t->points->count))
        return false;
    map_score score = t->search->measure(&map, t->points, t->search->data);
    if (!(score.cost < c->score.cost))
        return false;
    *c = (candidate){map, score, c->step};
    return true;
}

static candidate scan_scales(const map_kind *kind, const trial *t)
{
    const map_extent *extent = &t->search->extent;
    slong most = scale_of(t->width, kind) + kind->most_scale;
    slong least = scale_of(t->width, kind) + kind->least_scale;
    if (map_kind_is_layer(kind) && extent->finest > 0)
        least = FLINT_MIN(least, scale_of(extent->finest, kind));
    slong spacing = (most - least) / (COARSE_SCALES - 1);
    candidate c = {{kind, *extent, most}, {INFINITY, true}, (spacing + 2) / 3};
    for (slong i = spacing > 0 ? COARSE_SCALES - 1 : 0; i >= 0; i--)
        try_scale(&c, most - i * spacing, t);
    return c;
}

/* Measures each row for the domain at a few scales, and returns how many it took. */
static slong scan_catalogue(candidate *list, const map_kind *rows, slong row_count, const trial *t)
{
    const problem_variable *x = t->search->extent.x;
    domain_kind domain = variable_domain(x);
    slong count = 0;
    bool has_resolved = false;
    for (const map_kind *kind = rows; kind < rows + row_count; kind++) {
        if (kind->domain != domain || (kind->is_last_resort && has_resolved))
            continue;
        candidate c = list[count++] = scan_scales(kind, t);
        has_resolved |= c.score.is_settled && isfinite(c.score.cost);
        if (count == 1 && c.step == 0 && c.score.cost <= t->search->low_cost)
            break;
    }
    return count;
}

/* Moves the scale up, or else down, while that lowers the cost; and then by ever shorter steps. */
static void refine_scale(candidate *c, const trial *t)
{
    for (slong step = c->step; step > 0; step /= 2) {
        slong moves = 0;
        for (slong sign = 1; sign >= -1 && moves == 0; sign -= 2)
            while (moves < MOST_MOVES && try_scale(c, c->map.scale + sign * step, t))
                moves++;
    }
}

/* Stable, so that the order of the catalogue settles ties. */
static void sort_by_cost(candidate *list, slong count)
{
    for (slong i = 1; i < count; i++)
        for (slong j = i; j > 0 && list[j].score.cost < list[j - 1].score.cost; j--) {
            candidate moved = list[j];
            list[j] = list[j - 1];
            list[j - 1] = moved;
        }
}

catalogue_map map_search_run(chebyshev_points *points, const map_search *search)
{
    const problem_variable *x = search->extent.x;
    trial t = {search, points, search->extent.width};
    if (x->high != NULL)
        t.width = approx_of_constant(x->high) - approx_of_constant(x->low);
    slong row_count;
    const map_kind *rows = map_catalogue(&row_count);
    candidate *list = array_new(row_count, sizeof *list);
    chebyshev_points_init(points, search->fewest_points, search->prec);
    slong count = scan_catalogue(list, rows, row_count, &t);
    for (;;) {
        sort_by_cost(list, count);
        for (slong i = 0; i < FLINT_MIN(count, FEWEST_CANDIDATES); i++)
            refine_scale(list + i, &t);
        sort_by_cost(list, count);
        if (list->score.is_settled || points->count >= search->most_points)
            break;
        /* Each doubling of the points keeps the better half of the candidates. */
        slong doubled = 2 * points->count;
        chebyshev_points_clear(points);
        chebyshev_points_init(points, doubled, search->prec);
        count = FLINT_MIN(count, FLINT_MAX((count + 1) / 2, FEWEST_CANDIDATES));
        for (slong i = 0; i < count; i++)
            list[i].score = search->measure(&list[i].map, points, search->data);
    }
    catalogue_map best = list->map;
    flint_free(list);
    return best;
}

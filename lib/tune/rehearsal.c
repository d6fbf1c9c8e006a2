/* A term is a vector. For each unknown it holds the highest derivative at the points, and then the
 * lower derivatives at the low end; the eigenvalues come last. The rows of the linear system are
 * the equations at the points, and then the conditions. */
#include "tune/rehearsal.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "tune/expansion.h"
#include "tune/square.h"
#include "tune/trial.h"

enum {
    MOST_UNKNOWNS = 12,
    TAIL_LENGTHS = 25 /* of decay, past the point that the terms reach */
};

static const double NEGLIGIBLE = 1e-10; /* a term, against the sum */
static const double RUNAWAY = 1e8;      /* a term, against the first */

typedef struct {
    slong order;
    slong offset; /* in a vector */
    double c0;
    const expr *guess[SURVEY_ORDER + 1];
    profile start[SURVEY_ORDER + 1]; /* the derivatives of the guess */
    profile term[SURVEY_ORDER + 1];
    profile sum[SURVEY_ORDER + 1];
    profile coefficients[SURVEY_ORDER + 1];
    profile carried; /* c0 times the sum of the deltas so far */
} player;

/* A point value: that of the guess, and the weights that give it for a term. */
typedef struct {
    const expr *leaf;
    double start;
    profile weights;
} probe;

struct rehearsal {
    mddim_problem *problem;
    expr_pool *pool;
    numeric numeric;
    grid grid;
    bool is_affine;
    player *players;
    probe *probes;
    slong probe_count;
    expansion *equations;
    expansion *conditions;
    expansion *residuals;
    square system;
    bool is_factored;
    slong first_eigenvalue; /* in a vector */
    double *term;
    double *sum;
    double *next;
    double *eigenvalues; /* their terms of order 0 */
};

static double constant_of(rehearsal *r, const expr *e)
{
    return numeric_value(&r->numeric, e, NAN, NULL, NULL);
}

static void sample(profile *f, rehearsal *r, const expr *e)
{
    for (int i = 0; i < GRID_POINTS; i++)
        f->at[i] = numeric_value(&r->numeric, e, r->grid.points.at[i], NULL, NULL);
}

static const probe *probe_for(rehearsal *r, const expr *leaf)
{
    for (slong i = 0; i < r->probe_count; i++)
        if (r->probes[i].leaf == leaf)
            return &r->probes[i];
    r->probes = array_grow(r->probes, r->probe_count, sizeof(probe));
    probe *made = &r->probes[r->probe_count++];
    const player *p = &r->players[leaf->index];
    slong j = leaf->derivative[0];
    double x = leaf->left ? constant_of(r, leaf->left) : r->grid.low + 2 * r->grid.length;
    made->leaf = leaf;
    made->start = j <= p->order ? numeric_value(&r->numeric, p->guess[j], x, NULL, NULL) : NAN;
    (j < p->order ? grid_integral_weights : grid_value_weights)(&made->weights, &r->grid, x);
    return made;
}

/* Adds a leaf's value for the latest term, or for the sum of all terms but the guess. */
static void add_leaf(profile *value, rehearsal *r, const expr *leaf, bool of_sum)
{
    const double *numbers = of_sum ? r->sum : r->term;
    double constant;
    if (leaf->kind == EXPR_EIGENVALUE) {
        constant = numbers[r->first_eigenvalue + leaf->index];
    } else {
        const player *p = &r->players[leaf->index];
        const profile *derivatives = of_sum ? p->sum : p->term;
        slong j = FLINT_MIN(leaf->derivative[0], p->order);
        if (leaf->kind == EXPR_UNKNOWN) {
            profile_add(value, 1, &derivatives[j]);
            return;
        }
        constant = profile_dot(&probe_for(r, leaf)->weights, &derivatives[j + (j < p->order)]);
        constant += j < p->order ? numbers[p->offset + GRID_POINTS + j] : 0;
    }
    for (int i = 0; i < GRID_POINTS; i++)
        value->at[i] += constant;
}

static void term_leaf(profile *value, const expr *leaf, slong k, void *data)
{
    rehearsal *r = data;
    if (k > 0)
        add_leaf(value, r, leaf, false);
    else if (leaf->kind == EXPR_UNKNOWN)
        *value = r->players[leaf->index].start[leaf->derivative[0]];
    else
        profile_fill(value, leaf->kind == EXPR_POINT ? probe_for(r, leaf)->start
                                                     : r->eigenvalues[leaf->index]);
}

static void sum_leaf(profile *value, const expr *leaf, slong k, void *data)
{
    term_leaf(value, leaf, k, data);
    add_leaf(value, data, leaf, true);
}

/* Sets the derivatives of the latest term from its vector. */
static void unfold(rehearsal *r)
{
    for (player *p = r->players; p < r->players + r->problem->unknown_count; p++) {
        memcpy(&p->term[p->order], r->term + p->offset, sizeof(profile));
        for (slong j = p->order - 1; j >= 0; j--)
            grid_integrate(&p->term[j], &r->grid, &p->term[j + 1],
                           r->term[p->offset + GRID_POINTS + j]);
    }
}

static double *condition_rows(const rehearsal *r, double *numbers)
{
    return numbers + r->problem->unknown_count * GRID_POINTS;
}

static void zero_leaf(profile *value, const expr *leaf, slong k, void *data)
{
    (void)value, (void)leaf, (void)k, (void)data;
}

static void evaluate_guess(rehearsal *r)
{
    for (slong i = 0; i < r->problem->eigenvalue_count; i++) {
        const expr *guess = r->problem->eigenvalues[i].guess.expr;
        r->eigenvalues[i] = guess != NULL ? constant_of(r, guess) : 0;
    }
    expansion_evaluate(r->equations, 0, term_leaf, r);
    expansion_evaluate(r->conditions, 0, term_leaf, r);
}

/* Adds `sign` times c0 times term k of each equation to what its unknown carries. */
static void carry(rehearsal *r, slong k, double sign)
{
    for (slong i = 0; i < r->problem->unknown_count; i++)
        profile_add(&r->players[i].carried, sign * r->players[i].c0,
                    expansion_term(r->equations, i, k));
}

static void drop_carried(rehearsal *r)
{
    for (slong i = 0; i < r->problem->unknown_count; i++)
        profile_fill(&r->players[i].carried, 0);
}

static void write_carried(double *numbers, const rehearsal *r)
{
    for (slong i = 0; i < r->problem->unknown_count; i++)
        memcpy(numbers + i * GRID_POINTS, &r->players[i].carried, sizeof(profile));
}

/* The operators on a unit term; for an eigenvalue, -c0 times the slope of the equations. */
static void fill_column(rehearsal *r, slong number)
{
    double *column = square_column(&r->system, number);
    memset(r->term, 0, r->system.size * sizeof(double));
    r->term[number] = 1;
    unfold(r);
    drop_carried(r);
    for (player *p = r->players; p < r->players + r->problem->unknown_count; p++)
        for (slong j = 0; j <= p->order; j++)
            profile_add_product(&p->carried, 1, &p->coefficients[j], &p->term[j]);
    if (number >= r->first_eigenvalue) {
        expansion_evaluate(r->equations, 1, term_leaf, r);
        carry(r, 1, -1);
        expansion_evaluate(r->equations, 1, zero_leaf, r);
        carry(r, 1, 1);
    }
    write_carried(column, r);
    expansion_evaluate(r->conditions, 1, term_leaf, r);
    for (slong i = 0; i < r->problem->condition_count; i++)
        condition_rows(r, column)[i] = expansion_term(r->conditions, i, 1)->at[0];
}

/* Only the column of an eigenvalue depends on c0. */
static bool prepare_system(rehearsal *r)
{
    if (r->is_factored && r->problem->eigenvalue_count == 0)
        return true;
    for (slong j = 0; j < r->system.size; j++)
        fill_column(r, j);
    r->is_factored = square_factor(&r->system);
    return r->is_factored;
}

/* An eigenvalue that enters linearly is found one order late, and delta is then made again. */
static void refresh_delta(rehearsal *r, slong k)
{
    for (slong i = 0; i < r->problem->eigenvalue_count; i++) {
        r->term[r->first_eigenvalue + i] = r->next[r->first_eigenvalue + i];
        r->eigenvalues[i] += k == 0 ? r->next[r->first_eigenvalue + i] : 0;
    }
    carry(r, k, -1);
    expansion_evaluate(r->equations, k, term_leaf, r);
    carry(r, k, 1);
    for (slong i = 0; i < r->problem->eigenvalue_count && k == 0; i++)
        r->eigenvalues[i] -= r->next[r->first_eigenvalue + i];
}

/* Term k; gives its size. A `c1` of 0 stands for the problem's own controls. */
static double advance(rehearsal *r, slong k, double c1)
{
    const mddim_problem *problem = r->problem;
    bool is_late = r->is_affine && problem->eigenvalue_count > 0;
    for (slong i = r->first_eigenvalue; i < r->system.size && is_late; i++)
        r->term[i] = 0;
    expansion_evaluate(r->equations, k - 1, term_leaf, r);
    carry(r, k - 1, 1);
    write_carried(r->next, r);
    expansion_evaluate(r->conditions, k, zero_leaf, r);
    for (slong i = 0; i < problem->condition_count; i++) {
        double control = c1 != 0 ? c1 : constant_of(r, problem->conditions[i].control);
        condition_rows(r, r->next)[i] = expansion_term(r->conditions, i, 0)->at[0] * control *
                                            pow(1 + control, (double)(k - 1)) -
                                        expansion_term(r->conditions, i, k)->at[0];
    }
    square_solve(&r->system, r->next);
    if (is_late)
        refresh_delta(r, k - 1);
    double square_size = 0;
    for (slong i = 0; i < r->system.size; i++) {
        r->term[i] = r->next[i];
        r->sum[i] += r->next[i];
        square_size += r->next[i] * r->next[i];
    }
    unfold(r);
    for (player *p = r->players; p < r->players + problem->unknown_count; p++)
        for (slong j = 0; j <= p->order; j++)
            profile_add(&p->sum[j], 1, &p->term[j]);
    expansion_evaluate(r->conditions, k, term_leaf, r);
    return sqrt(square_size);
}

static double level_of_sum(rehearsal *r)
{
    slong equations = r->problem->unknown_count;
    double sum = 0;
    expansion_evaluate(r->residuals, 0, sum_leaf, r);
    for (slong i = 0; i < equations + r->problem->condition_count; i++) {
        const profile *f = expansion_term(r->residuals, i, 0);
        profile squared = {{0}};
        profile_add_product(&squared, 1, f, f);
        sum += i < equations ? profile_dot(&r->grid.quadrature, &squared) : squared.at[0];
    }
    return isnan(sum) ? INFINITY : fmax(log10(sum), LEVEL_EXACT);
}

static bool restart(rehearsal *r, const double *controls)
{
    for (slong i = 0; i < r->problem->unknown_count; i++) {
        player *p = &r->players[i];
        p->c0 = controls[i] != 0 ? controls[i]
                                 : constant_of(r, r->problem->unknowns[i].method.c0.expr);
        memset(p->sum, 0, sizeof p->sum);
    }
    memset(r->sum, 0, r->system.size * sizeof(double));
    evaluate_guess(r);
    bool is_ready = prepare_system(r);
    drop_carried(r);
    return is_ready;
}

static double size_of_guess(const rehearsal *r)
{
    double sum = 0;
    for (const player *p = r->players; p < r->players + r->problem->unknown_count; p++)
        for (slong j = FLINT_MAX(p->order - 1, 0); j <= p->order; j++)
            sum += profile_dot(&p->start[j], &p->start[j]);
    return sqrt(sum);
}

double rehearsal_level(rehearsal *r, const double *controls, slong order)
{
    const double noise = 1e-14, diverged = 1e3;
    if (!restart(r, controls))
        return INFINITY;
    double scale = size_of_guess(r), first = 0, before = INFINITY;
    for (slong k = 1; k <= order; k++) {
        double size = advance(r, k, controls[r->problem->unknown_count]);
        first = k <= 2 ? fmax(first, size) : first;
        /* Two terms, since symmetry may take away every other one. */
        double recent = fmax(size, before), left = (double)(order - k) / (double)k;
        before = size;
        if (recent <= noise * fmax(scale, first) && k <= 4)
            return LEVEL_EXACT;
        if (recent <= NEGLIGIBLE * fmax(scale, first) && k > 4)
            return level_of_sum(r) + 2 * log10(recent / first) * left;
        if (!(size <= RUNAWAY * first))
            return isfinite(size) ? diverged + 2 * log10(size / first) * (1 + left) : INFINITY;
    }
    double level = level_of_sum(r);
    /* A sum on which the equations are undefined still has a size to descend by. */
    return level < INFINITY || order == 0 ? level : diverged + 2 * log10(before / first);
}

bool rehearsal_has_mismatch(const rehearsal *r)
{
    const double met = 1e-6;
    bool has_one = false;
    for (slong i = 0; i < r->problem->condition_count; i++)
        has_one |= fabs(expansion_term(r->conditions, i, 0)->at[0]) > met;
    return has_one;
}

/* The coefficients of the operator that the file gives, or else of the one in `inverted`. */
static bool cast_player(player *p, rehearsal *r, const survey *s, slong unknown,
                        const inverted_operator *inverted)
{
    const problem_unknown *u = &r->problem->unknowns[unknown];
    const expr *x = r->problem->variables[0].node, *given = u->method.linear_operator.expr;
    p->order = u->order;
    bool suits = p->order == s->unknowns[unknown].order && p->order <= SURVEY_ORDER;
    for (slong j = 0; j <= SURVEY_ORDER && suits; j++) {
        const expr *a = inverted != NULL ? inverted->coefficients[j] : NULL;
        if (given != NULL)
            a = expr_partial(r->pool, given, expr_unknown(r->pool, unknown, u->name, j, 0));
        bool is_absent = a == NULL || expr_is_zero(a);
        suits = j < p->order || is_absent == (j > p->order);
        numeric memory = {0};
        for (int i = 0; i < GRID_POINTS && !is_absent; i++)
            p->coefficients[j].at[i] = numeric_value(&memory, a, r->grid.points.at[i], NULL, NULL);
        numeric_clear(&memory);
    }
    for (slong j = 0; j <= p->order && suits; j++) {
        p->guess[j] = j == 0 ? u->method.guess.expr : expr_partial(r->pool, p->guess[j - 1], x);
        sample(&p->start[j], r, p->guess[j]);
    }
    return suits;
}

static bool expand_statements(rehearsal *r, slong order)
{
    const mddim_problem *problem = r->problem;
    slong equations = problem->unknown_count, count = equations + problem->condition_count;
    const expr **roots = array_new(count, sizeof(const expr *));
    r->is_affine = true;
    for (slong i = 0; i < count; i++) {
        roots[i] = i < equations ? problem->unknowns[i].equation.expr
                                 : problem->conditions[i - equations].statement.expr;
        slong degree = i < equations ? expr_degree(roots[i], USES_EIGENVALUE) : 0;
        r->is_affine &= degree == 0 || degree == 1;
    }
    double centre = problem->expand.expr != NULL ? constant_of(r, problem->expand.expr) : NAN;
    r->equations = expansion_new(r->pool, roots, equations, &r->grid, order, centre);
    r->conditions =
        expansion_new(r->pool, roots + equations, count - equations, &r->grid, order, NAN);
    r->residuals = expansion_new(r->pool, roots, count, &r->grid, 0, NAN);
    flint_free(roots);
    return r->equations != NULL && r->conditions != NULL && r->residuals != NULL;
}

static bool set_stage(rehearsal *r, survey *s, const inverted_operator *operators, slong order)
{
    const mddim_problem *problem = r->problem;
    r->players = array_new(problem->unknown_count, sizeof(player));
    for (slong i = 0; i < problem->unknown_count; i++) {
        if (!cast_player(&r->players[i], r, s, i, operators != NULL ? operators + i : NULL))
            return false;
        r->players[i].offset = r->first_eigenvalue;
        r->first_eigenvalue += GRID_POINTS + r->players[i].order;
    }
    slong size = r->first_eigenvalue + problem->eigenvalue_count;
    if (size != problem->unknown_count * GRID_POINTS + problem->condition_count ||
        !expand_statements(r, order))
        return false;
    square_init(&r->system, size);
    r->term = array_new(3 * size + problem->eigenvalue_count, sizeof(double));
    r->sum = r->term + size;
    r->next = r->sum + size;
    r->eigenvalues = r->next + size;
    evaluate_guess(r);
    bool is_defined = true;
    for (slong i = 0; i < r->probe_count; i++)
        is_defined &= isfinite(r->probes[i].start);
    return is_defined;
}

rehearsal *rehearsal_new(survey *s, const char *lines, const inverted_operator *operators,
                         double rate, slong order)
{
    const double middle_lengths = 6;
    if (s->problem->variable_count != 1 || s->problem->unknown_count > MOST_UNKNOWNS ||
        !(isfinite(s->high) || rate > 0))
        return NULL;
    rehearsal *r = array_new(1, sizeof *r);
    mddim_context *quiet = mddim_context_new();
    bool is_ready = problem_with_lines(&r->problem, s->problem, lines, quiet) == MDDIM_OK;
    mddim_context_free(quiet);
    if (is_ready) {
        r->pool = expr_pool_new(r->problem->pool);
        /* Each order carries the terms about one length of decay further out. */
        if (isfinite(s->high))
            grid_init(&r->grid, s->low, s->high - s->low, (s->high - s->low) / 2);
        else
            grid_init(&r->grid, s->low, (double)(order + TAIL_LENGTHS) / rate,
                      middle_lengths / rate);
    }
    if (is_ready && set_stage(r, s, operators, order))
        return r;
    rehearsal_free(r);
    return NULL;
}

void rehearsal_free(rehearsal *r)
{
    if (r == NULL)
        return;
    expansion_free(r->equations);
    expansion_free(r->conditions);
    expansion_free(r->residuals);
    square_clear(&r->system);
    flint_free(r->term);
    flint_free(r->players);
    flint_free(r->probes);
    numeric_clear(&r->numeric);
    if (r->pool != NULL)
        expr_pool_free(r->pool);
    mddim_problem_free(r->problem);
    flint_free(r);
}

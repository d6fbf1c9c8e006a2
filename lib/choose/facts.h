/* What the choice of a method knows of a problem: its structure, and its numerical solution. */
#ifndef MDDIM_CHOOSE_FACTS_H
#define MDDIM_CHOOSE_FACTS_H

#include "choose/constants.h"
#include "numeric/numeric.h"

enum {
    HIGHEST_ORDER = 12, /* of a derivative, for which a plain method is chosen */
    SAMPLE_COUNT = 24,
    NO_DERIVATIVE = -1
};

typedef struct {
    slong order; /* its highest derivative in its own equation */
    /* The partial derivatives of that equation by the unknown and by each of its derivatives. */
    const expr *slopes[HIGHEST_ORDER + 1];
    /* Its lowest derivative inside a function or a denominator. The guess of a plain method must
     * make that constant, or the function of it would leave the basis. */
    slong flat;
    slong far_derivative;  /* the lowest that a condition fixes at infinity */
    slong far_condition;   /* the number of that condition */
    slong near_conditions; /* how many conditions fix it away from infinity */
    double level;          /* the constant that stands in for it, if there is no solution */
} unknown_facts;

typedef struct {
    const mddim_problem *problem;     /* without symbols */
    const numeric_solution *solution; /* or NULL */
    expr_pool *pool;
    const expr *x;
    const expr *distance; /* from the low end */
    double low;
    double high;
    double points[SAMPLE_COUNT];
    double weights[SAMPLE_COUNT]; /* of a quadrature over the domain */
    unknown_facts *unknowns;
    bool has_mapping;       /* the file gives a mapping or an operator */
    bool is_curved;         /* a coefficient or a given guess is no polynomial in the variables */
    const expr *indices[2]; /* free letters for mappings */
    /* The basis that the file's own lines call for; each is NULL if they have no such function. */
    const expr *rate;      /* k in exp(-k x); it is positive */
    const expr *frequency; /* w in sin(w x) and cos(w x) */
    const expr *line;      /* a + b x, raised to an index or a negative power */
} problem_facts;

/* The problem and the solution must outlive the facts. */
void facts_init(problem_facts *f, const mddim_problem *problem, const numeric_solution *solution);
void facts_clear(problem_facts *f);

/* A derivative of an unknown, as a leaf. */
const expr *facts_unknown(const problem_facts *f, slong unknown, slong derivative);
/* An expression on the numerical solution, with every variable at x. NaN if it is undefined. */
double facts_value(const problem_facts *f, const expr *e, double x);
/* Its value of greatest size over the sample points. */
double facts_peak(const problem_facts *f, const expr *e);

bool method_has_mapping(const unknown_method *method);
bool method_has_primary(const unknown_method *method);
/* With `alone`, it must hold no other. */
bool expr_holds_unknown(const expr *e, slong unknown, bool alone);
/* Whether they enter a condition, or the equations other than linearly. */
bool eigenvalues_need_guess(const mddim_problem *problem);
/* Whether it has every method key that it needs, but perhaps the c0 of a plain mapping. */
bool problem_lacks_only_c0(const mddim_problem *problem);
/* Whether a condition holds a value at infinity, and the value that it then gives it. */
bool condition_is_far(const problem_condition *condition);
const expr *condition_far_value(expr_pool *pool, const problem_condition *condition);

#endif

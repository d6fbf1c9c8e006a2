/* Chebyshev expansions of a numerical solution: the best map, and how many terms it needs. */
#ifndef MDDIM_NUMERIC_EXPANSION_H
#define MDDIM_NUMERIC_EXPANSION_H

#include "numeric/numeric.h"
#include "spectral/catalogue.h"

/* The Chebyshev coefficients of the solution fall to 10^-digits by number `size`. To reach d
 * digits takes about size (d/digits)^power of them. */
typedef struct {
    double size;
    double digits;
    double power;
} coefficient_decay;

double decay_size(coefficient_decay decay, double digits);

/* In both of these, x is the variable of the solution's problem, and must outlive the result. */
map_extent numeric_extent(const numeric_solution *solution, const problem_variable *x);
/* The map in which all the unknowns together take the least work for `digits`. With `plainest`,
 * only its scale is chosen. */
catalogue_map numeric_best_map(coefficient_decay *decay, const numeric_solution *solution,
                               const problem_variable *x, double digits, bool plainest);

#endif

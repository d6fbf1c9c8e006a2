/* What mddim solve computes, before it is printed as text or as JSON. */
#ifndef MDDIM_APPS_SOLVE_H
#define MDDIM_APPS_SOLVE_H

#include "job.h"
#include "points.h"

enum {
    MOST_ROWS = 10
};

typedef struct {
    slong order;
    mddim_number **values[2]; /* by mddim_summation, then by report; NULL where there is none */
    arb_t residual[2];        /* by mddim_residual_part; not finite where there is none */
} solution_row;

typedef struct {
    const mddim_problem *problem;
    mddim_series *series;
    slong reports;
    slong digits;
    mddim_summation summation; /* the one that is judged and estimated */
    bool symbolic;             /* then there is no residual and no estimate */
    bool diverges;
    bool misses_conditions; /* some partial sum does */
    solution_row rows[MOST_ROWS];
    slong row_count; /* the last row is the result */
    char *residual_method;
    mag_ptr estimates;
    points at;
} solution;

void solution_print(const solution *found);
void solution_to_json(json_t *result, const solution *found);

/* Shared with certify. */
void print_heading(const mddim_problem *problem, const mddim_series *series);
void choices_to_json(json_t *result, const mddim_series *series);

#endif

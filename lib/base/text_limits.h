/* Limits on the text of a problem, stated in docs/reference/limits.md. */
#ifndef MDDIM_BASE_TEXT_LIMITS_H
#define MDDIM_BASE_TEXT_LIMITS_H

enum {
    LIMIT_FILE_MIB = 8,
    LIMIT_ENTRIES = 2000,
    LIMIT_NAME_LENGTH = 64,
    LIMIT_NESTING = 200,   /* brackets, signs, powers and params inside one another */
    LIMIT_DEPTH = 1000,    /* operations inside one another */
    LIMIT_SIZE = 4000000,  /* operations, with params written out; long numbers count for more */
    LIMIT_GRAPH_MIB = 128, /* all the expressions of a problem */
    LIMIT_NUMBER_DIGITS = 30000,
    LIMIT_NUMBER_BITS = 100000, /* holds any number of that many digits */
    LIMIT_EXPONENT = 10000,
    LIMIT_DERIVATIVE = 32,
    LIMIT_UNKNOWNS = 64, /* and as many eigenvalues */
    LIMIT_PRIMARY = 256,
    LIMIT_RESIDUAL_POINTS = 100000,
    LIMIT_TAYLOR_DEGREE = 200,
    LIMIT_TAYLOR_CONSTANTS = 30
};

#endif

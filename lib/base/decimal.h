/* Balls as decimal strings. */
#ifndef MDDIM_BASE_DECIMAL_H
#define MDDIM_BASE_DECIMAL_H

#include "base/flint.h"

int decimal_strings(char **mid, char **rad, const arb_t ball, slong digits);
/* A finite double, rounded to `digits` digits, without zeros at the end, whatever the locale. For
 * flint_free. */
char *decimal_of_double(double value, slong digits);
/* The number that those digits spell. */
void decimal_round(fmpq_t rounded, double value, slong digits);
/* All the digits of a fraction, with an exponent in place of more leading zeros than the most. NULL
 * if there are more digits than the most, or they never end. For flint_free. */
char *decimal_of_fraction(const fmpq_t value, slong most_digits, slong most_leading_zeros);
/* Multiplies x by 10^exponent. */
void decimal_shift(fmpq_t x, slong exponent);

#endif

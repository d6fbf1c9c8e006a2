/* The search of the catalogue for the map in which a function has the shortest Chebyshev sum.
 * Nothing rests on it: a poor choice makes a sum long, but never false. */
#ifndef MDDIM_SPECTRAL_SEARCH_H
#define MDDIM_SPECTRAL_SEARCH_H

#include "spectral/catalogue.h"

typedef struct {
    double cost;     /* about the number of terms; infinite for a map that does not suit */
    bool is_settled; /* more points would tell no more */
} map_score;

typedef struct {
    map_extent extent;
    /* Interpolates the function in a map at these points, and judges the coefficients. */
    map_score (*measure)(const catalogue_map *map, const chebyshev_points *points, void *data);
    void *data;
    slong fewest_points;
    slong most_points;
    slong prec;
    double low_cost; /* a linear map that costs no more is not worth bettering */
} map_search;

/* Doubles the points until the cheapest map is settled, or there are most_points. It initialises
 * `points` to the last that it used. */
catalogue_map map_search_run(chebyshev_points *points, const map_search *search);

#endif

/* A figure as gnuplot commands. They name no file: the picture goes to standard output. */
#ifndef MDDIM_APPS_PLOT_SCRIPT_H
#define MDDIM_APPS_PLOT_SCRIPT_H

#include "plot/figure.h"

typedef enum {
    PICTURE_SVG,
    PICTURE_PNG,
    PICTURE_PDF
} picture_format;

void script_write(FILE *script, const figure *picture, picture_format format);

#endif

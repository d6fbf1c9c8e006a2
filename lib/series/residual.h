/* Squared residuals of a recurrence's partial sums. */
#ifndef MDDIM_SERIES_RESIDUAL_H
#define MDDIM_SERIES_RESIDUAL_H

#include "series/report.h"

/* The integral of the equations' squares in closed form; it fails where there is none. */
ring_status residual_integral(scalar *value, recurrence *run, slong order);
/* Their mean over points, in balls. `method` receives its description, for the caller to free. */
ring_status residual_mean(arb_t value, char **method, recurrence *run, report_query *query);
/* The sum of the conditions' squares, integrated along the edges for those on the boundary. */
ring_status residual_of_conditions(scalar *value, recurrence *run, report_query *query);

#endif

unit_tests += ['exact/cauchy.c', 'exact/scalars.c', 'exact/series.c', 'exact/vectors.c']

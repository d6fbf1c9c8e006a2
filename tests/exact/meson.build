unit_tests += ['exact/scalars.c', 'exact/series.c', 'exact/vectors.c']

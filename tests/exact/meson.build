unit_tests += ['exact/vectors.c']

unit_tests += ['ball/poly.c']

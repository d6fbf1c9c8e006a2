unit_tests += ['ball/cauchy.c', 'ball/poly.c']

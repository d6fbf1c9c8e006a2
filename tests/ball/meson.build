unit_tests += ['ball/cauchy.c', 'ball/kernel.c', 'ball/poly.c']

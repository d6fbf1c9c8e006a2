unit_tests += ['ring/ball/poly.c', 'ring/cauchy/cauchy.c', 'ring/cauchy/kernel.c',
  'ring/exact/cauchy.c', 'ring/exact/scalars.c', 'ring/exact/series.c', 'ring/exact/vectors.c']

lib_sources += files('approximate.c', 'branch.c', 'spline_solver.c', 'iterative.c', 'prove.c',
  'refine.c', 'smoothness.c')

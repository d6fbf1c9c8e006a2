lib_sources += files('axis.c', 'branches.c', 'fold.c', 'point.c',
  'scan.c', 'solutions.c', 'tune.c', 'tune_variables.c')

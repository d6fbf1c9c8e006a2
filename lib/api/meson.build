lib_sources += files('certify.c', 'context.c', 'number.c', 'problem.c', 'series.c', 'solution.c',
  'study.c')

lib_sources += files('ball_function.c', 'basis.c', 'blend.c', 'expand.c', 'formula.c',
  'functional.c', 'map.c', 'operator.c', 'pair.c', 'pattern.c', 'sample.c', 'shape.c', 'site.c',
  'term.c')

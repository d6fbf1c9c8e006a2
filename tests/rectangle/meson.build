unit_tests += ['rectangle/bounds.c', 'rectangle/known.c', 'rectangle/reference.c',
  'rectangle/refusals.c']

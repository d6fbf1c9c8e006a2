unit_tests += ['problem/expressions.c', 'problem/limits.c', 'problem/meaning.c',
  'problem/notation.c', 'problem/refusals.c']

unit_tests += ['problem/expressions.c', 'problem/meaning.c', 'problem/notation.c',
  'problem/refusals.c']

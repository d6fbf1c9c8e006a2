unit_tests += ['problem/documents.c', 'problem/ends.c', 'problem/expressions.c', 'problem/forms.c',
  'problem/functions.c', 'problem/limits.c', 'problem/meaning.c', 'problem/method.c',
  'problem/misread.c', 'problem/notation.c', 'problem/refusals.c', 'problem/stack.c']

lib_sources += files('edit.c', 'message.c', 'method.c', 'method_print.c', 'problem.c',
  'shift.c', 'structure.c', 'system.c')
subdir('read')

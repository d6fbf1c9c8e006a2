lib_sources += files('describe.c', 'end.c', 'field.c', 'form.c', 'laurent.c', 'laurent_run.c',
  'reduced.c', 'series.c', 'tail.c', 'tube.c', 'zero.c')

lib_sources += files('exponents.c', 'family.c', 'far_field.c', 'guess.c', 'modes.c', 'orders.c',
  'samples.c')

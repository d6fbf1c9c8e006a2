lib_sources += files('exponents.c', 'far_field.c', 'guess.c', 'modes.c', 'orders.c', 'samples.c')

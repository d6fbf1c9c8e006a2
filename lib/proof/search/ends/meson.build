lib_sources += files('far_field.c', 'guess.c', 'modes.c', 'orders.c', 'samples.c')

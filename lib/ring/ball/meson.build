lib_sources += files('ring.c', 'vector.c')

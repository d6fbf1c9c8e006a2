lib_sources += files('grid.c', 'system.c', 'values.c')

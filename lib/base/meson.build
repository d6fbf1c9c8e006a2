lib_sources += files('context.c', 'function.c', 'number.c', 'text.c')

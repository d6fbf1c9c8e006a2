lib_sources += files('decimal.c', 'version.c')

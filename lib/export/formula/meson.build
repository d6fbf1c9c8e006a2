lib_sources += files('fit.c', 'formula.c', 'interpolant.c', 'prove.c')

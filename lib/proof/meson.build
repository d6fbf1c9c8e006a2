lib_sources += files('certify.c')
subdir('ode')
subdir('rectangle')

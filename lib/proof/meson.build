lib_sources += files()
subdir('ode')
subdir('rectangle')

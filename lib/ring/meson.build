lib_sources += files()
subdir('ball')
subdir('exact')

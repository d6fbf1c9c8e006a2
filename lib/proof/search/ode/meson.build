lib_sources += files('newton.c', 'nodes.c', 'prove.c', 'start.c', 'states.c')

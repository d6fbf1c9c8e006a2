lib_sources += files('newton.c', 'nodes.c', 'prove.c', 'shifted.c', 'start.c', 'states.c')

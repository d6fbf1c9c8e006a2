lib_sources += files('newton.c', 'nodes.c', 'prove.c', 'reach.c', 'start.c', 'states.c')

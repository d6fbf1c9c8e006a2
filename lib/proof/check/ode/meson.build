lib_sources += files('blocks.c', 'check.c', 'conditions.c', 'distance.c', 'enclosure.c', 'highest.c',
  'mesh.c', 'shooting.c', 'system.c', 'theorem.c')

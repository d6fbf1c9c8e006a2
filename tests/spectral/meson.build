unit_tests += ['spectral/maps.c', 'spectral/transform.c']

unit_tests += ['collocation/engine.c']

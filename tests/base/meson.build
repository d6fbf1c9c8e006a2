unit_tests += ['base/decimal.c']

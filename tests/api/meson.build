unit_tests += ['api/decimal.c']

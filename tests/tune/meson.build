unit_tests += 'tune/tuning.c'

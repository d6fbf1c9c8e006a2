unit_tests += ['tune/defaults.c', 'tune/judgement.c', 'tune/rehearsal.c', 'tune/tuning.c']

unit_tests += ['ends/bounds.c', 'ends/families.c', 'ends/manufactured.c', 'ends/problems.c']

unit_tests += ['proof/certificates.c', 'proof/checker.c', 'proof/lying.c',
  'proof/manufactured.c', 'proof/pieces.c', 'proof/problems.c', 'proof/units.c']

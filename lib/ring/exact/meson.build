lib_sources += files('factors.c', 'formula.c', 'formula_text.c', 'fraction.c', 'genpoly.c',
  'genpoly_arithmetic.c', 'power.c', 'rational.c', 'rational_vector.c', 'symbolic.c',
  'symbolic_formula.c', 'symbolic_vector.c', 'tower.c', 'tower_balls.c', 'trigonometry.c')

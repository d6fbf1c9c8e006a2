lib_sources += files('branch.c', 'cut.c', 'doubt.c', 'features.c', 'fit.c', 'formulas.c', 'short_guess.c', 'several.c',
  'inverse_iteration.c', 'mode.c', 'surprise.c', 'tail.c',
  'march.c', 'mesh.c', 'model.c', 'path.c', 'ranges.c',
  'precise.c', 'profile.c', 'rank.c', 'refine.c', 'scales.c', 'search.c', 'singular.c', 'solution.c', 'solve.c', 'start.c',
  'expansion.c', 'values.c', 'variation.c')
inner_loops += files('discrete.c', 'legendre.c', 'newton.c', 'piecewise.c')

lib_sources += files('choose.c', 'contest.c', 'control.c', 'estimate.c', 'expansion.c', 'grid.c', 'rehearsal.c', 'settle.c', 'square.c', 'stage.c', 'far_field.c', 'draft.c', 'fit.c', 'fraction.c', 'half_line.c',
  'history.c', 'interval.c', 'judge.c', 'kernel.c', 'new.c', 'numeric.c', 'rectangle.c', 'sketch.c', 'survey.c',
  'trial.c')
lib_sources += files('knobs.c', 'tune.c')

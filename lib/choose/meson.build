lib_sources += files('builder.c', 'chebyshev.c', 'choose.c', 'constants.c', 'control.c',
  'estimate.c', 'facts.c', 'guess_fit.c', 'half_line.c', 'interval.c', 'judge.c', 'kernel.c',
  'order.c', 'ranking.c', 'rectangle.c', 'reference.c', 'run.c', 'trend.c', 'trial.c')

lib_sources += files('choose.c', 'control.c', 'fraction.c', 'new.c', 'trial.c')
lib_sources += files('knobs.c', 'tune.c')

lib_sources += files('field.c', 'majorant.c', 'step.c')
inner_loops += files('double_jet.c')

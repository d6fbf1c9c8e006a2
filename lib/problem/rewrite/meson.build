lib_sources += files('draft.c', 'fold.c', 'linearise.c', 'shift.c')

lib_sources += files('lattice.c', 'poly.c', 'product.c', 'ring.c', 'sequence.c')
lib_sources += files('ball/ring.c', 'ball/vector.c')
subdir('cauchy')
subdir('exact')

project('mddim', 'c', version: '0.1.0', license: 'LGPL-2.1-or-later', meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments('-D_POSIX_C_SOURCE=200809L', '-Wshadow', '-Wmissing-prototypes', '-Wvla',
  '-DMDDIM_VERSION_STRING="@0@"'.format(meson.project_version()), language: 'c')

flint = [cc.find_library('flint-arb'), cc.find_library('flint'), cc.find_library('gmp'),
  cc.find_library('mpfr'), cc.find_library('m'), dependency('threads')]
jansson = dependency('jansson')
nlopt = dependency('nlopt')

subdir('lib')
subdir('apps')
subdir('tests')
subdir('bench')

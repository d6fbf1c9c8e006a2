test_args = ['-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())]
test_dependencies = [internal_dep, dependency('check')]

support = static_library('test-support',
  files('support/balls.c', 'support/main.c', 'support/problems.c', 'support/references.c'),
  c_args: test_args, dependencies: test_dependencies)
support_dep = declare_dependency(link_with: support, compile_args: test_args,
  include_directories: include_directories('.'), dependencies: test_dependencies)

# Each area appends the test files that it has. Each file becomes one program.
unit_tests = []
foreach area : ['base', 'expr', 'problem', 'spectral', 'collocation', 'numeric', 'ring', 'basis',
    'series', 'choose', 'proof', 'study', 'api', 'cli', 'export', 'python', 'fuzz', 'docs']
  subdir(area)
endforeach

foreach source : unit_tests
  name = source.replace('/', '-').replace('.c', '')
  test(name, executable(name, source, dependencies: support_dep), timeout: 600,
    suite: source.split('/')[0])
endforeach

valgrind = find_program('valgrind', required: false)
if valgrind.found()
  add_test_setup('valgrind', timeout_multiplier: 20, env: ['CK_TIMEOUT_MULTIPLIER=20'],
    exe_wrapper: [valgrind, '--quiet', '--leak-check=full', '--error-exitcode=1'],
    exclude_suites: ['install'])
endif

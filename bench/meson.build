baselines = []
foreach problem : ['blasius', 'eigen', 'gelfand']
  baselines += executable('plain_' + problem, 'baselines/plain_' + problem + '.c',
    include_directories: lib_includes, dependencies: flint, build_by_default: false)
endforeach

run_target('bench', depends: baselines,
  command: [files('bench.py'), '--mddim', mddim, '--baselines', meson.current_build_dir()])

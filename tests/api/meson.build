unit_tests += ['api/arguments.c', 'api/parallel.c', 'api/solution.c', 'api/threads.c']

# A sanitised library loads only into a sanitised program, and a subproject's install is its parent's.
if get_option('b_sanitize') == 'none' and not meson.is_subproject()
  install_env = environment()
  foreach folder : get_option('pkg_config_path')
    install_env.append('PKG_CONFIG_PATH', folder)
  endforeach
  test('install', find_program('install.sh'), suite: 'install', depends: [mddim, libmddim],
    timeout: 600, env: install_env, args: [meson.project_source_root(), meson.project_build_root(),
    get_option('prefix'), get_option('libdir'), cc.cmd_array()])
endif

test('docs-links', find_program('links.py'), suite: 'docs')

# A sanitised library loads only into a sanitised program.
examples_env = environment()
foreach folder : get_option('pkg_config_path')
  examples_env.append('PKG_CONFIG_PATH', folder)
endforeach
test('docs-examples', find_program('examples.py'), suite: 'docs', timeout: 600, env: examples_env,
  depends: [mddim, libmddim, package_library],
  args: [meson.project_build_root(), get_option('b_sanitize') == 'none' ? [] : '--no-library'])

subdir('lib')

if get_option('plugin')
  test_env = {
    'GST_PLUGIN_PATH': plugin_build_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    'G_DEBUG': 'fatal-criticals',
    'XDG_DATA_HOME': meson.current_build_dir() / 'data', # for saved presets
  }
  subdir('check')
  subdir('examples')
  subdir('manual')
  subdir('command')
  subdir('benchmarks')
endif

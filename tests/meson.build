subdir('lib')
if get_option('plugin')
  subdir('benchmarks')
endif

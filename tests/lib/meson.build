fftw_double_dep = dependency('fftw3', required: get_option('tests'), disabler: true)

engine_test_dep = declare_dependency(
  link_with: static_library('engine-test-support', 'bounds.c', 'drive.c', 'oracle.c', 'tap.c',
    dependencies: [engine_dep, fftw_double_dep],
  ),
  dependencies: [engine_dep, fftw_double_dep],
)

foreach name : ['accuracy', 'calibration', 'compare', 'determinism', 'kernels', 'paths', 'peaks',
  'reassign', 'seeking', 'streaming']
  test(name, executable(name, name + '.c', dependencies: engine_test_dep),
    protocol: 'tap',
    suite: name == 'determinism' ? ['lib', 'threads'] : 'lib',
    timeout: 600,
  )
endforeach

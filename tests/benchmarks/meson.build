# `./run bench` runs these; they are not tests.
executable('whole-fft', 'whole-fft.c',
  c_args: cc.get_supported_arguments('-march=native', '-ffast-math'),
  dependencies: engine_deps,
)
executable('algorithms', 'algorithms.c', dependencies: engine_test_dep)
executable('startup', 'startup.c', dependencies: gst_dep)
executable('pipeline', 'pipeline.c', dependencies: gst_dep)
executable('latency', 'latency.c', dependencies: gst_dep)

fftw_dep = dependency('fftw3f', version: '>= 3.3.6')
# Holds fftwf_make_planner_thread_safe(), and has no .pc file.
fftw_threads_dep = cc.find_library('fftw3f_threads', dirs: fftw_dep.get_variable('libdir'))
engine_deps = [fftw_threads_dep, fftw_dep, dependency('threads'), cc.find_library('m', required: false)]

# Only explicit multiply-adds fuse, so that every copy of a loop rounds alike.
engine_args = ['-ffp-contract=off'] + hot_args + strict_args

vector_sets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  vector_sets += {
    'avx2': ['-DMCWT_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DMCWT_AVX512', '-mavx512f', '-mfma'],
  }
endif

# The sanitizer would check integer vectors lane by lane, ten times slower; it checks the plain twins.
# Its checks of pointers would take half as long again, and AddressSanitizer sees every access.
vector_args = cc.get_supported_arguments(
  '-fno-sanitize=signed-integer-overflow,alignment,null,object-size,pointer-overflow',
)

vector_objects = []
foreach name, flags : vector_sets
  vector_objects += static_library('kernels-' + name, 'kernels/vector.c',
    c_args: engine_args + vector_args + flags,
    include_directories: root_include,
    gnu_symbol_visibility: 'hidden',
  ).extract_all_objects(recursive: false)
endforeach

engine_lib = static_library('mcwt',
  'describe.c', 'engine.c', 'peaks.c', 'scheduler.c', 'totals.c',
  'filterbank/bank.c', 'filterbank/directsum.c', 'filterbank/group.c', 'filterbank/overlapsave.c',
  'kernels/cpu.c', 'kernels/plain.c',
  'plan/coarse.c', 'plan/costs.c', 'plan/fit.c', 'plan/geometry.c',
  'plan/methods.c', 'plan/partition.c', 'plan/plan.c',
  'pyramid/delayline.c', 'pyramid/guard.c', 'pyramid/pyramid.c', 'pyramid/realfft.c',
  'reducers/compare.c', 'reducers/finish.c', 'reducers/histogram.c', 'reducers/parseval.c',
  'reducers/pool.c',
  'reducers/reassign.c', 'reducers/reducer.c', 'reducers/sample.c', 'reducers/sources.c',
  'support/arena.c', 'support/fft.c', 'support/memory.c', 'support/workers.c',
  'wavelet/grid.c', 'wavelet/rows.c', 'wavelet/validate.c',
  objects: vector_objects,
  c_args: engine_args,
  dependencies: engine_deps,
  include_directories: root_include,
  gnu_symbol_visibility: 'hidden',
)

engine_dep = declare_dependency(
  link_with: engine_lib,
  include_directories: root_include,
  dependencies: engine_deps,
)

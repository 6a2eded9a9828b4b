project('morletcwt', 'c',
  version: '1.0.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.63',
  default_options: ['c_std=c11', 'buildtype=release', 'debug=true', 'warning_level=2'],
)

cc = meson.get_compiler('c')
root_include = include_directories('.')

add_project_arguments('-D_POSIX_C_SOURCE=200809L', language: 'c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
  ),
  language: 'c',
)

# GCC 12 for ARM crashes when it vectorises some loops that find a maximum or a minimum.
if host_machine.cpu_family() == 'aarch64' and cc.get_id() == 'gcc'
  if cc.version().version_compare('< 13')
    add_project_arguments('-fno-builtin-fmax', '-fno-builtin-fmin', language: 'c')
  endif
endif

# A subproject gets its parent's build type, often debug, in which the engine is 30 times slower.
hot_args = meson.is_subproject() ? ['-O3'] : []

# For the product's own source only: gst-check's macros do not pass these.
strict_args = []
if get_option('strict')
  strict_args = ['-Wconversion', '-Wpointer-arith', '-Wsign-conversion']
endif

subdir('lib')
if get_option('plugin')
  subdir('gst')
endif
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif

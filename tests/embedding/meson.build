# A project of its own, with morletcwt as a subproject. `check` adds subprojects/morletcwt.wrap.
project('embedding', 'c')

morletcwt = dependency('gstmorletcwt', default_options: ['default_library=static'])
executable('draw', 'draw.c', dependencies: morletcwt, install: true)

custom_target(output: 'version.txt', command: [find_program('morletcwt'), '--version'], capture: true,
  build_by_default: true)

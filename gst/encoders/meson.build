archive_dep = dependency('libarchive', version: '>= 3.2', required: get_option('npz'), include_type: 'system')

plugin_sources += files('columns.c', 'csv.c', 'decimal.c', 'encoder.c', 'encoders.c', 'meanspectrum.c',
  'provenance.c')
encoder_deps = [archive_dep]
if archive_dep.found()
  plugin_sources += files('npz.c', 'spool.c')
endif

configure_file(output: 'config.h', configuration: {'MORLET_HAVE_NPZ': archive_dep.found().to_int()})

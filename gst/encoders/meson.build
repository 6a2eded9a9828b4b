archive_dep = dependency('libarchive', version: '>= 3.2', required: get_option('npz'), include_type: 'system')

plugin_sources += files('columns.c', 'csv.c', 'decimal.c', 'encoder.c', 'encoders.c', 'meanspectrum.c',
  'provenance.c')
encoder_deps = []
encoder_config = configuration_data({'MORLET_HAVE_NPZ': archive_dep.found().to_int()})
if archive_dep.found()
  plugin_sources += files('npz.c', 'spool.c', 'zip.c')
  # zip.c loads the library, and says why it is not linked.
  encoder_deps += dependency('gmodule-no-export-2.0', include_type: 'system')
  encoder_config.set_quoted('MORLET_ARCHIVE_FOLDER', archive_dep.get_variable('libdir'))
  encoder_config.set_quoted('MORLET_ARCHIVE_NAME',
    host_machine.system() == 'darwin' ? 'libarchive.13.dylib' : 'libarchive.so.13')
endif

configure_file(output: 'config.h', configuration: encoder_config)

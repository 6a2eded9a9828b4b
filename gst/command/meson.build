wanted = get_option('command').require(archive_dep.found(),
  error_message: 'The command needs morletnpzenc, and so libarchive')
command_deps = []
foreach name, version : {'sndfile': '>= 1.0.28', 'libmpg123': '>= 1.27', 'gstreamer-app-1.0': gst_version}
  command_deps += dependency(name, version: version, required: wanted, include_type: 'system')
  wanted = wanted.disable_auto_if(not command_deps[-1].found())
endforeach

command = disabler()
source_plugin = disabler()
summary('The morletcwt command', wanted.allowed(), bool_yn: true)
if not wanted.allowed()
  subdir_done()
endif

source_plugin = shared_library('gstmorletfilesrc',
  'source/decodebin.c', 'source/diagnosis.c', 'source/file.c', 'source/filesrc.c', 'source/itunes.c',
  'source/mpeg.c', 'source/part.c', 'source/pcm.c', 'source/plugin.c', 'source/reader.c',
  'source/sndfile.c', 'source/wavheader.c',
  c_args: strict_args,
  dependencies: [command_deps, gst_dep, gst_base_dep, gst_audio_dep],
  include_directories: root_include,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_dir,
)

configure_file(output: 'config.h',
  configuration: {'MORLET_PLUGIN_DIR': '"@0@"'.format(get_option('prefix') / plugin_dir)},
)

# It has both plugins built in, so it runs wherever it is put, and never meets another version.
command = executable('morletcwt',
  'batch.c', 'help.c', 'job.c', 'launch.c', 'main.c', 'options.c', 'output.c', 'pipeline.c',
  'report.c', 'request.c', 'spelling.c', 'tasks.c', 'values.c',
  objects: [plugin.extract_all_objects(recursive: false), source_plugin.extract_all_objects(recursive: false)],
  c_args: strict_args,
  dependencies: [plugin_deps, command_deps],
  install: true,
)
products += [source_plugin, command]
install_man('morletcwt.1')
meson.override_find_program('morletcwt', command)

gst_version = '>= 1.22'
gst_dep = dependency('gstreamer-1.0', version: gst_version, include_type: 'system')
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: gst_version, include_type: 'system')
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version, include_type: 'system')
cairo_dep = dependency('cairo', required: get_option('cairo'))

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set10('MORLET_HAVE_CAIRO', cairo_dep.found())
config.set_quoted('MORLET_PRESETS', import('fs').read('settings/GstMorletCwt.prs').replace('\n', '\\n'))
configure_file(output: 'config.h', configuration: config)

plugin_sources = files(
  'forward.c', 'gstmorletcwt.c',
  'input/audioreader.c', 'input/stream.c',
  'analysis/analyser.c', 'analysis/setup.c', 'analysis/transform.c',
  'output/caps.c', 'output/framegrid.c', 'output/framewriter.c', 'output/messages.c', 'output/meta.c',
  'output/metafields.c', 'output/overviewwriter.c', 'output/preview.c', 'output/qos.c',
  'output/route.c', 'output/samplestore.c', 'output/srcpad.c', 'output/tensorwriter.c',
  'output/videowriter.c', 'output/watchdog.c', 'output/writer.c',
  'common/columnclock.c', 'common/errors.c', 'common/spans.c', 'common/timeline.c',
)
subdir('encoders')
subdir('picture')
subdir('settings')

plugin_deps = [engine_dep, gst_dep, gst_base_dep, gst_audio_dep, gst_video_dep, cairo_dep, encoder_deps, picture_deps,
  archive_dep.partial_dependency(compile_args: true)]

# Under GStreamer's own prefix, use the folder that it searches, whatever libdir is.
plugin_dir = get_option('libdir') / 'gstreamer-1.0'
if gst_dep.type_name() == 'pkgconfig' and gst_dep.get_variable('prefix') == get_option('prefix')
  plugin_dir = gst_dep.get_variable('pluginsdir')
endif

# Nothing here uses floating-point traps or errno, and without them the picture's loops vectorise.
plugin = library('gstmorletcwt', plugin_sources,
  c_args: hot_args + strict_args + ['-fno-trapping-math', '-fno-math-errno'],
  dependencies: plugin_deps,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_dir,
)
install_data('settings/GstMorletCwt.prs', install_dir: get_option('datadir') / 'gstreamer-1.0' / 'presets')

plugin_build_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_build_dir})

# For a parent project: link this and call GST_PLUGIN_STATIC_REGISTER (morletcwt).
morletcwt_dep = declare_dependency(link_with: plugin, dependencies: gst_dep)
meson.override_dependency('gstmorletcwt', morletcwt_dep)

if get_option('default_library') != 'shared'
  import('pkgconfig').generate(plugin,
    description: 'The morletcwt GStreamer plugin, for static linking',
    # Public, so that linking needs no --static, which would ask for every library's own.
    libraries: [engine_deps, gst_dep, gst_base_dep, gst_audio_dep, gst_video_dep, cairo_dep, encoder_deps, picture_deps],
    install_dir: plugin_dir / 'pkgconfig',
  )
endif

products = [plugin]
subdir('command')
if not meson.is_subproject()
  alias_target('products', products)
endif

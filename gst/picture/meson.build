plugin_sources += files(
  'captions.c', 'colorizer.c', 'colormaps.c', 'composer.c', 'glyphs.c', 'history.c', 'image.c',
  'labels.c', 'layout.c', 'levels.c', 'overview.c', 'painter.c', 'palette.c',
  'peaklabels.c', 'plotimage.c', 'spectrum.c', 'ticks.c', 'timeaxis.c',
)
if cairo_dep.found()
  plugin_sources += files('axes.c', 'canvas.c', 'legend.c', 'text.c')
endif

# Files that a suite of tests/check calls directly.
picture_test_sources = {
  'axes': files('captions.c', 'labels.c', 'layout.c', 'levels.c', 'ticks.c'),
  'compared': files('captions.c', 'layout.c', 'levels.c'),
  'figures': files('captions.c', 'labels.c', 'layout.c', 'levels.c'),
  'styles': files('composer.c', 'image.c'),
}

# Cairo draws characters from left to right, in whatever script.
fribidi_dep = cairo_dep.found() ? dependency('fribidi', required: false, include_type: 'system') : cairo_dep
picture_deps = [fribidi_dep]
configure_file(output: 'config.h', configuration: {'MORLET_HAVE_FRIBIDI': fribidi_dep.found().to_int()})

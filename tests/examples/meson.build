gst_app_dep = dependency('gstreamer-app-1.0', required: get_option('tests'), disabler: true)

examples = [
  executable('player', 'player.c', dependencies: gst_dep),
  executable('tensors', 'tensors.c', dependencies: gst_app_dep),
]

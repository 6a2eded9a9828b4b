check_deps = [
  dependency('gstreamer-check-1.0', required: get_option('tests'), disabler: true),
  dependency('gstreamer-controller-1.0', required: get_option('tests'), disabler: true),
  engine_dep,
  gst_audio_dep,
  gst_video_dep,
]
rig_lib = static_library('rig', 'frames.c', 'rig.c', dependencies: check_deps)
lock_notes = get_option('b_sanitize') == 'thread' ? ['tsan-glib.c'] : []
threaded = ['changes', 'fuzz', 'memory', 'outputs', 'pipelines']
# Files of the plugin that a test calls directly.
internals = picture_test_sources

foreach name : ['axes', 'breaks', 'changes', 'conventions', 'fuzz', 'memory', 'outputs', 'picture',
  'pipelines', 'presets', 'rough', 'styles', 'timing']
  program = executable(name, name + '.c', lock_notes,
    export_dynamic: lock_notes.length() > 0,
    objects: name in internals ? plugin.extract_objects(internals[name]) : [],
    link_with: name in internals ? [rig_lib, engine_lib] : rig_lib,
    dependencies: check_deps,
  )
  test(name, program,
    depends: plugin,
    env: test_env,
    protocol: 'tap',
    suite: name in threaded ? ['element', 'threads'] : 'element',
    timeout: 600,
  )
endforeach

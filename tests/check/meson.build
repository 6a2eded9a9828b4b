check_deps = [
  dependency('gstreamer-check-1.0', required: get_option('tests'), disabler: true),
  dependency('gstreamer-controller-1.0', required: get_option('tests'), disabler: true),
  engine_dep,
  gst_audio_dep,
  gst_video_dep,
]
rig_lib = static_library('rig', 'frames.c', 'player.c', 'rig.c', dependencies: check_deps)
lock_notes = get_option('b_sanitize') == 'thread' ? ['tsan-glib.c'] : []
threaded = ['changes', 'fuzz', 'memory', 'neighbours', 'outputs', 'pipelines']
# Files of the plugin that a test calls directly.
internals = picture_test_sources

suites = ['axes', 'breaks', 'changes', 'compared', 'conventions', 'figures', 'fuzz', 'live',
  'measures', 'memory', 'negotiation', 'neighbours', 'outputs', 'picture', 'pipelines', 'presets',
  'rough', 'styles', 'timing']

foreach name : suites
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

# Not in the suite 'element', which the sanitizers run: the GL driver is not ours to check.
xvfb_run = find_program('xvfb-run', required: false, disabler: true)
test('display', xvfb_run,
  args: ['--auto-servernum', executable('display', 'display.c', link_with: rig_lib, dependencies: check_deps)],
  depends: plugin,
  env: test_env + {'GST_GL_WINDOW': 'x11'},
  protocol: 'tap',
  suite: 'display',
  timeout: 600,
)

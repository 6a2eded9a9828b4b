microphone = shared_module('gstmockmicrophone', 'microphone.c', dependencies: gst_dep)

# Those marked true run only the command, so they can try a build with sanitizers too.
foreach name, alone : {'encoders': false, 'failures': true, 'outputs': true, 'playing': false,
  'python': false, 'reading': true, 'resources': false, 'usage': true}
  test(name, python,
    args: [files('test_' + name + '.py'), meson.current_build_dir()],
    depends: [with_command, microphone],
    env: python_env,
    protocol: 'tap',
    suite: alone ? ['command', 'sanitizable'] : 'command',
    timeout: 300,
  )
endforeach

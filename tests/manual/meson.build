# Debian's modules belong to Debian's Python, which need not be the first on PATH.
python = disabler()
foreach candidate : ['/usr/bin/python3', 'python3']
  program = find_program(candidate, required: false)
  probe = 'import gi, numpy; gi.require_version("Gst", "1.0")'
  if program.found() and run_command(program, '-c', probe, check: false).returncode() == 0
    python = program
  endif
endforeach
if is_disabler(python)
  assert(not get_option('tests').enabled(), 'The tests need Python with gi and numpy')
endif

foreach name, arguments : {'compatibility': [], 'examples': examples, 'recipes': [], 'reference': []}
  test(name, python,
    args: ['-B', files('test_' + name + '.py'), arguments],
    depends: plugin,
    env: test_env,
    protocol: 'tap',
    suite: 'manual',
    timeout: 300,
  )
endforeach

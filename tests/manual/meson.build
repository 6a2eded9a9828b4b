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

python_env = test_env + {
  'PYTHONDONTWRITEBYTECODE': '1',
  'PYTHONPATH': meson.current_source_dir(),
}
# Without the command this holds a disabler, which leaves out the tests that run it.
with_command = [plugin, source_plugin, command]

foreach file : run_command('sh', '-c', 'cd "$0" && ls test_*.py', meson.current_source_dir(),
    check: true).stdout().split()
  name = file.substring(5, -3)
  test(name, python,
    args: [files(file), name == 'examples' ? examples : []],
    depends: name in ['compatibility', 'reference'] ? plugin : with_command,
    env: python_env,
    protocol: 'tap',
    suite: 'manual',
    timeout: 300,
  )
endforeach

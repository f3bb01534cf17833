check = dependency('check', required: get_option('tests'))
if not check.found()
  subdir_done()
endif

test_includes = include_directories('.')
test_args = ['-DTESTS_DIR="@0@"'.format(meson.current_source_dir())]
found = run_command('find', 'support', '-name', '*.c', check: true)
support = static_library('test_support', found.stdout().split(), c_args: test_args,
  include_directories: test_includes, dependencies: [core_dep, check])

found = run_command('find', '.', '-name', 'test_*.c', check: true)
foreach source : found.stdout().split()
  name = source.substring(2, -2).replace('/test_', '_').underscorify()
  test(name, executable(name, source, c_args: test_args, link_with: support,
    include_directories: test_includes, dependencies: [core_dep, check]), timeout: 600)
endforeach

includes = include_directories('.', '../include')

found = run_command('find', '.', '-name', '*.c', '-not', '-path', './cli/*', check: true)
core = static_library('mmhmc_core', found.stdout().split(),
  include_directories: includes, dependencies: dependencies,
  gnu_symbol_visibility: 'hidden', pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes,
  dependencies: dependencies)

# Only what include/mmhmc declares is visible in the shared library.
libmmhmc = shared_library('mmhmc', link_whole: core, dependencies: dependencies,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map', version: meson.project_version(), install: true)

found = run_command('find', 'cli', '-name', '*.c', check: true)
mmhmc = executable('mmhmc', found.stdout().split(), dependencies: core_dep, install: true)

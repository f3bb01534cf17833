includes = include_directories('.', '../include')

core_sources = []
subdir('base')
subdir('input')
subdir('console')
subdir('manifold')
subdir('model')
subdir('dynamics')
subdir('sampler')
subdir('cluster')
subdir('search')
subdir('tempering')
subdir('trace')
subdir('analysis')
subdir('models')
subdir('run')
subdir('library')
subdir('cli')

core = static_library('mmhmc_core', core_sources,
  include_directories: includes, dependencies: dependencies,
  gnu_symbol_visibility: 'hidden', pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes,
  dependencies: dependencies)

# Only what include/mmhmc declares is visible in the shared library.
libmmhmc = shared_library('mmhmc', link_whole: core, dependencies: dependencies,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map', version: meson.project_version(),
  install: not get_option('wheel'),
  install_rpath: run_path)

mmhmc = executable('mmhmc', program_sources, dependencies: core_dep, install: true,
  install_rpath: run_path)

# The installed folder is laid out like the checkout, so relative paths hold in both.
shared = get_option('datadir') / 'mmhmc'

if get_option('wheel')
  shared = get_option('datadir') / 'share' / 'mmhmc'  # a wheel's datadir is the prefix itself
  package_home = import('python').find_installation(pure: false).get_install_dir()
else
  package_home = shared / 'python'
endif
caches = []
foreach folder : ['', 'compiler/', 'modelling/', 'reporting/', 'reporting/models/']
  caches += folder + '__pycache__'
endforeach
install_subdir('../python/mmhmc', install_dir: package_home, exclude_directories: caches)
install_data('../include/mmhmc/model.h', install_dir: package_home / 'mmhmc/compiler/include/mmhmc')
install_subdir('../jobs', install_dir: shared)

# The first release's paths are links.
moved = {'ring.c': 'plugin', 'synthetic_network.csv': 'data', 'team_skill_games.csv': 'data'}
install_subdir('../configs', install_dir: shared, exclude_files: ['ring.so'] + moved.keys(),
  exclude_directories: 'python/__pycache__')
if get_option('wheel')
  subdir_done()
endif

install_subdir('../include/mmhmc', install_dir: get_option('includedir'))
foreach name, folder : moved
  install_symlink(name, install_dir: shared / 'configs', pointing_to: folder / name)
endforeach
install_data('../tools/get-data', '../tools/mmhmc-report', install_dir: shared / 'tools')
install_data('../tools/lib/setup.sh', install_dir: shared / 'tools' / 'lib')
install_symlink('mmhmc-report', install_dir: get_option('bindir'),
  pointing_to: get_option('prefix') / shared / 'tools' / 'mmhmc-report')

install_subdir('../docs', install_dir: get_option('datadir') / 'doc' / 'mmhmc')
install_data('../README.md', '../LICENSE', '../CITATION.cff',
  install_dir: get_option('datadir') / 'doc' / 'mmhmc')

install_data('completion.bash', rename: 'mmhmc',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')

custom_target('manual', input: 'mmhmc.1.in', output: 'mmhmc.1', capture: true,
  command: [find_program('manual.sh'), '@INPUT@', mmhmc, get_option('prefix') / shared],
  install: true, install_dir: get_option('mandir') / 'man1')

# A program that links the library must find it when it runs, in any prefix.
is_system = get_option('prefix') / get_option('libdir') in system_folders
import('pkgconfig').generate(libmmhmc, libraries: is_system ? [] : '-Wl,-rpath,${libdir}',
  description: 'Tempered magnetic manifold Hamiltonian Monte Carlo',
  variables: ['pkgdatadir=' + '${prefix}' / shared])

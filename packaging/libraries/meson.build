# Finds the libraries, as a distribution, a cluster's modules or a user's own prefix provide them.
# Leaves `dependencies`, `run_path` for the installed files, and `mpi_launcher`.
fs = import('fs')
variable = ['sh', '-c', 'printenv "$0" || true']
# The words of the command line that a compiler wrapper would run, one on each line.
wrapped = ['sh', '-c', 'line=$("$0" -show) && echo "$line" | xargs printf "%s\\n"']
library_folders = []
missing = '''@0@ was not found. Load its module, or install all that mmhmc needs with one of
  apt-get install pkg-config libopenmpi-dev libopenblas-dev liblapacke-dev libhdf5-dev \
    libyaml-dev libjansson-dev libexpat1-dev librandom123-dev zlib1g-dev
  dnf install pkgconf openmpi-devel openblas-devel hdf5-devel libyaml-devel jansson-devel \
    expat-devel Random123-devel zlib-devel && module load mpi
For a library of your own, see "Building without root" in docs/install.md.'''

# MPI is that of $MPICC, else that which the compiler has built in, as on a Cray, else that of the
# first mpicc on PATH. meson's own search would take any Open MPI before all three. The build
# folder remembers the choice, since ninja may configure it again in another environment.
memory = meson.current_build_dir() / 'mpicc'
named = run_command(variable, 'MPICC', check: true).stdout().strip()
if named == '' and fs.name(cc.cmd_array()[-1]).startswith('mpicc')
  named = cc.cmd_array()[-1]
elif named == ''
  named = run_command('cat', memory, check: false).stdout().strip()
endif
mpicc = find_program(named == '' ? 'mpicc' : named, required: named != '')
mpi_launcher = ''
if named == '' and cc.has_function('MPI_Init', prefix: '#include <mpi.h>')
  mpi = declare_dependency()
elif not mpicc.found()
  mpi = dependency('mpi', language: 'c', include_type: 'system', required: false)
  assert(mpi.found(), missing.format('MPI'))
else
  shown = run_command(wrapped, mpicc.full_path(), check: false)
  assert(shown.returncode() == 0, mpicc.full_path() + ' -show failed; set MPICC to an MPI wrapper')
  flags = []
  folders = []
  names = []
  foreach word : shown.stdout().split('\n')
    if word.startswith('-I')
      flags += '-isystem' + word.substring(2)
    elif word.startswith('-L') and fs.is_absolute(word.substring(2))
      folders += word.substring(2)
    elif word.startswith('-l')
      names += word.substring(2)
    endif
  endforeach
  # By their full paths, or the system's libmpi could be linked in place of this one.
  parts = []
  foreach name : names
    parts += cc.find_library(name, dirs: folders)
  endforeach
  mpi = declare_dependency(compile_args: flags, dependencies: parts)
  assert(cc.has_function('MPI_Init', prefix: '#include <mpi.h>', dependencies: mpi),
    'cannot build with the flags of ' + mpicc.full_path() + ' -show')
  run_command('sh', '-c', 'echo "$0" >"$1"', mpicc.full_path(), memory, check: true)
  library_folders += folders
  foreach name : ['mpirun', 'mpiexec']
    beside = fs.parent(mpicc.full_path()) / fs.name(mpicc.full_path()).replace('mpicc', name)
    if mpi_launcher == '' and beside != mpicc.full_path() and fs.exists(beside)
      # MPICH's looks for its helpers in the folder by which it was called, so not a folder of links.
      real = run_command('realpath', beside, check: true).stdout().strip()
      mpi_launcher = fs.is_samepath(fs.parent(real), fs.parent(beside)) ? beside : real
    endif
  endforeach
endif

# Dimension scales are in HDF5's high-level library. Most builds of HDF5 list it in pkg-config or in
# h5cc, where meson finds it. Debian's does not, but its flags already name the right folder.
hdf5 = dependency('hdf5', language: 'c', include_type: 'system', required: false)
assert(hdf5.found(), missing.format('HDF5'))
if hdf5.type_name() == 'pkgconfig'
  packages = ['hdf5']
else
  packages = []
  h5cc = find_program('h5cc', 'h5pcc')
  foreach word : run_command(wrapped, h5cc.full_path(), check: false).stdout().split('\n')
    library_folders += word.startswith('-L') ? word.substring(2) : []
  endforeach
endif
if not cc.has_function('H5DSset_scale', dependencies: hdf5)
  hdf5 = declare_dependency(dependencies: hdf5, link_args: '-lhdf5_hl')
  assert(cc.has_function('H5DSset_scale', dependencies: hdf5),
    'libhdf5_hl, the high-level library of HDF5, must be installed beside libhdf5')
endif

# Where a library without a .pc file may be, before the compiler's own folders.
searched = run_command(variable, 'LIBRARY_PATH', check: true).stdout().strip().split(':')
foreach word : get_option('c_link_args')
  searched += word.startswith('-L') ? word.substring(2) : []
endforeach
searched += [get_option('prefix') / 'lib', get_option('prefix') / 'lib64']

# OpenBLAS as its authors build it holds LAPACKE too. Debian's leaves that to another library.
algebra = []
foreach name, wanted : {
  'openblas': ['cblas.h', 'openblas_get_corename'],
  'lapacke': ['lapacke.h', 'LAPACKE_dsyev'],
}
  opening = '#include <@0@>'.format(wanted[0])
  if algebra.length() > 0 and cc.has_function(wanted[1], prefix: opening, dependencies: algebra)
    continue
  endif
  library = dependency(name, method: 'pkg-config', include_type: 'system', required: false)
  if library.found()
    packages += name
  else
    home = []
    foreach folder : searched
      if home == [] and fs.is_absolute(folder) and fs.exists(folder / 'lib@0@.so'.format(name))
        home = [folder]
      endif
    endforeach
    library_folders += home
    # Some distributions keep the headers in a folder of the library's name.
    headers = home == [] ? '/usr/include' : fs.parent(home[0]) / 'include'
    headers = fs.exists(headers / name / wanted[0]) ? headers / name : headers
    library = cc.find_library(name, dirs: home, required: false)
    assert(library.found(), missing.format(name))
    library = declare_dependency(dependencies: library,
      compile_args: headers == '/usr/include' ? [] : '-isystem' + headers)
  endif
  algebra += library
  assert(cc.has_function(wanted[1], prefix: opening, dependencies: algebra),
    'the @0@ that was found has no @1@ in <@2@>'.format(name, wanted[1], wanted[0]))
endforeach

assert(cc.has_header('Random123/philox.h'), missing.format('Random123'))
dependencies = [mpi, hdf5, algebra]
foreach name : ['yaml-0.1', 'jansson', 'expat', 'zlib']
  library = dependency(name, required: false)
  assert(library.found(), missing.format(name))
  dependencies += library
  packages += name
endforeach
dependencies += [dependency('threads'), cc.find_library('dl', required: false), cc.find_library('m')]
# Clang keeps OpenMP in a package of its own. Without it all works but --threads.
openmp = dependency('openmp', required: get_option('openmp'))
dependencies += openmp

# `meson install` removes the run path that it gave the build, so the installed files need their
# own. The system's folders stay out of it, where they could hide a user's copy of a library.
pkg_config = find_program('pkg-config', 'pkgconf', required: false)
# It gives no -L for a folder that is on LIBRARY_PATH, as those of modules are, hence libdir too.
ask = '{ "$0" --libs-only-L "$1"; "$0" --variable=libdir "$1"; } | xargs printf "%s\\n"'
foreach name : pkg_config.found() ? packages : []
  answer = run_command('sh', '-c', ask, pkg_config.full_path(), name, check: false,
    env: {'PKG_CONFIG_PATH': ':'.join(get_option('pkg_config_path'))})
  foreach word : answer.stdout().split('\n')
    library_folders += word.startswith('-L') ? word.substring(2) : word
  endforeach
endforeach
triplet = run_command(cc.cmd_array(), '-print-multiarch', check: false).stdout().strip()
system_folders = ['/lib', '/lib64', '/usr/lib', '/usr/lib64', '/lib' / triplet, '/usr/lib' / triplet]
own_folders = []
system_subfolders = []
foreach found : library_folders
  folder = fs.parent(found / 'file')
  if fs.is_absolute(folder) and fs.is_dir(folder) \
     and folder not in system_folders + own_folders + system_subfolders
    if folder.startswith('/usr/lib')
      system_subfolders += folder
    else
      own_folders += folder
    endif
  endif
endforeach
run_path = ':'.join(own_folders + system_subfolders)

summary({'MPI launcher': mpi_launcher == '' ? 'not known' : mpi_launcher, 'run path': run_path,
  '--threads': openmp.found() ? 'by OpenMP' : 'only 1, as OpenMP was not found'})

project('mmhmc', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'optimization=3', 'debug=true'])

cc = meson.get_compiler('c')

# Contraction would let the compiler choose where to fuse, and so change the draws between builds.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  '-DMMHMC_VERSION="@0@"'.format(meson.project_version()), language: 'c')

cc.has_header('Random123/philox.h', required: true)

# Dimension scales are in HDF5's high-level library. Most builds of HDF5 list it in pkg-config or in
# h5cc, where meson finds it. Debian's does not, but its flags already name the right folder.
hdf5 = dependency('hdf5', language: 'c', include_type: 'system')
if not cc.has_function('H5DSset_scale', dependencies: hdf5)
  hdf5 = declare_dependency(dependencies: hdf5, link_args: '-lhdf5_hl')
  assert(cc.has_function('H5DSset_scale', dependencies: hdf5),
    'libhdf5_hl, the high-level library of HDF5, must be installed beside libhdf5')
endif

dependencies = [
  dependency('mpi', language: 'c', include_type: 'system'),
  hdf5,
  dependency('openblas', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  dependency('yaml-0.1'),
  dependency('jansson'),
  dependency('zlib'),
  dependency('threads'),
  cc.find_library('dl', required: false),
  cc.find_library('m'),
]

subdir('src')
subdir('tests')
subdir('tools/dev/lib/bench')
subdir('packaging')

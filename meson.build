project('mmhmc', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'optimization=3', 'debug=true'])

cc = meson.get_compiler('c')

# Contraction would let the compiler choose where to fuse, and so change the draws between builds.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  '-DMMHMC_VERSION="@0@"'.format(meson.project_version()), language: 'c')

subdir('packaging/libraries')
subdir('src')
subdir('tests')
subdir('tools/dev/lib/bench')
subdir('packaging')

core_sources += files(
  'eigenmodel.c',
  'kernels/avx2.c',
  'kernels/avx512.c',
  'kernels/likelihood.c',
  'kernels/plain.c',
  'kernels/portable.c',
  'kernels/probit.c',
  'kernels/tiling.c',
  'reference.c',
  'simulation.c',
  'spectral.c',
)

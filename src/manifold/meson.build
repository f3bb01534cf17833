core_sources += files(
  'affine.c',
  'euclidean.c',
  'implicit.c',
  'space.c',
  'sphere.c',
  'stiefel.c',
  'stretched.c',
)

core_sources += files(
  'archive.c',
  'clock.c',
  'error.c',
  'memory.c',
  'normal.c',
  'random.c',
  'simd/linear.c',
  'simd/linear_avx2.c',
  'simd/linear_avx512.c',
  'simd/simd.c',
  'text.c',
  'vector.c',
)

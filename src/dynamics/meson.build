core_sources += files(
  'field.c',
  'field_dense.c',
  'field_paired.c',
  'integrator.c',
  'projection.c',
)

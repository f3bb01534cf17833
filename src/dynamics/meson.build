core_sources += files(
  'field.c',
  'field_dense.c',
  'field_paired.c',
  'integrator.c',
  'projection.c',
  'projection_chords.c',
  'projection_newton.c',
  'projection_sphere.c',
  'shape.c',
)

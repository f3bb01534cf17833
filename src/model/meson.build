core_sources += files(
  'differences.c',
  'equations.c',
  'gradients.c',
  'model.c',
  'reference.c',
)

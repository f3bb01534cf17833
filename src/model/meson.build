core_sources += files(
  'differences.c',
  'equations.c',
  'frame_law.c',
  'gaussian.c',
  'general_modes.c',
  'gradients.c',
  'mixture.c',
  'model.c',
  'reference.c',
)

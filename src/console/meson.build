core_sources += files(
  'arguments.c',
  'csv.c',
)

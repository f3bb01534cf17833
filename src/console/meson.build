core_sources += files(
  'arguments.c',
  'bar.c',
  'csv.c',
)

core_sources += files(
  'cluster.c',
)

core_sources += files(
  'declarations.c',
  'host.c',
  'keys.c',
  'plugin.c',
)

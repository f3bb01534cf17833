core_sources += files(
  'callbacks.c',
  'declarations.c',
  'host.c',
  'keys.c',
  'plugin.c',
)

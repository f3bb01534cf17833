core_sources += files(
  'axes.c',
  'callbacks.c',
  'declarations.c',
  'host.c',
  'keys.c',
  'plugin.c',
)

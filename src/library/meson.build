core_sources += files(
  'mmhmc.c',
)

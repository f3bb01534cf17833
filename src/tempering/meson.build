core_sources += files(
  'ensemble.c',
  'ladder.c',
  'mode_search.c',
  'partition.c',
  'rungs.c',
  'saved_state.c',
  'schedule.c',
  'settings.c',
  'slot_table.c',
  'warmup.c',
)

core_sources += files(
  'catalogue.c',
  'fitting.c',
  'ledger.c',
  'overlaps.c',
  'search.c',
  'separation.c',
  'stages.c',
  'starts.c',
  'weighing.c',
)

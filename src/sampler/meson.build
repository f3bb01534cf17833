core_sources += files(
  'adaptation.c',
  'chain.c',
  'kinetic.c',
  'metric.c',
  'nuts.c',
  'settings.c',
  'start.c',
  'target.c',
  'trajectory.c',
  'transition.c',
  'trials.c',
  'tuning.c',
)

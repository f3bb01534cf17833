core_sources += files(
  'bare_trajectory.c',
  'fingerprint.c',
  'inspect.c',
  'job.c',
  'notes.c',
  'pace.c',
  'plan.c',
  'recorder.c',
  'run.c',
)

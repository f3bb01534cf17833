core_sources += files(
  'bingham_barrier.c',
  'bingham_vmf.c',
  'builtin.c',
  'dirichlet.c',
  'linear_gaussian.c',
  'matrix_bingham_vmf.c',
  'registry.c',
  'team_skill.c',
  'torus.c',
)
subdir('eigenmodel')
subdir('plugin')

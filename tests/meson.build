check = dependency('check', required: get_option('tests'))
if not check.found()
  subdir_done()
endif

support_sources = [
  'support/models.c', 'support/readings.c', 'support/rig.c', 'support/scratch.c',
  'support/support.c',
]
# Each is a program of its own: x/test_y.c is the test x_y.
test_sources = [
  'analysis/test_diagnostics.c',
  'base/test_linear.c',
  'base/test_random.c',
  'base/test_threads.c',
  'base/test_vector.c',
  'dynamics/test_battery.c',
  'dynamics/test_fields.c',
  'dynamics/test_return_check.c',
  'dynamics/test_return_proof.c',
  'dynamics/test_shapes.c',
  'input/test_adjacency.c',
  'input/test_config.c',
  'input/test_covariates.c',
  'input/test_doubts.c',
  'input/test_edges.c',
  'input/test_graphs.c',
  'input/test_large.c',
  'input/test_round_trip.c',
  'input/test_tables.c',
  'input/test_tie_rows.c',
  'library/test_mmhmc.c',
  'manifold/test_manifolds.c',
  'model/test_parts.c',
  'model/test_reference.c',
  'models/eigenmodel/test_emulated_avx512.c',
  'models/eigenmodel/test_kernels.c',
  'models/eigenmodel/test_pair_kernel.c',
  'models/test_builtin.c',
  'models/test_plugin.c',
  'run/test_run.c',
  'sampler/test_kinetic.c',
  'sampler/test_trajectory.c',
  'tempering/test_ensemble.c',
  'tempering/test_warmup.c',
  'trace/test_checkpoint.c',
]

test_includes = include_directories('.')
# Emulated vectors pass only within one file, so their calling convention is moot.
test_args = ['-DTESTS_DIR="@0@"'.format(meson.current_source_dir()), '-Wno-psabi']
support = static_library('test_support', support_sources, c_args: test_args,
  include_directories: test_includes, dependencies: [core_dep, check])

foreach source : test_sources
  name = source.substring(0, -2).replace('/test_', '_').underscorify()
  test(name, executable(name, source, c_args: test_args, link_with: support,
    include_directories: test_includes, dependencies: [core_dep, check]), timeout: 600)
endforeach

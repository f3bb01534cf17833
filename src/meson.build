includes = include_directories('.', '../include')

core_sources = [
  'analysis/autocorrelation.c', 'analysis/batches.c', 'analysis/comparison.c',
  'analysis/diagnostics.c', 'analysis/estimates.c', 'analysis/evidence.c', 'analysis/findings.c',
  'analysis/identity.c', 'analysis/journeys.c', 'analysis/latent.c', 'analysis/links.c',
  'analysis/modes.c', 'analysis/pool.c', 'analysis/positions.c', 'analysis/ranking.c',
  'analysis/review_chains.c', 'analysis/review_tempering.c', 'analysis/scans.c',
  'analysis/summary.c', 'analysis/traffic.c', 'analysis/transitions.c', 'analysis/variables.c',
  'base/archive.c', 'base/clock.c', 'base/error.c', 'base/linear.c', 'base/linear_avx2.c',
  'base/linear_avx512.c', 'base/memory.c', 'base/random.c', 'base/simd.c', 'base/text.c',
  'base/vector.c',
  'cluster/cluster.c',
  'dynamics/field.c', 'dynamics/field_dense.c', 'dynamics/field_paired.c', 'dynamics/integrator.c',
  'dynamics/projection.c',
  'input/adjacency.c', 'input/adjacency_table.c', 'input/cell.c', 'input/components.c',
  'input/config.c', 'input/config_keys.c', 'input/config_matrices.c', 'input/config_scalars.c',
  'input/delimiter.c', 'input/document.c', 'input/edge_columns.c', 'input/edge_header.c',
  'input/edge_headings.c', 'input/edge_list.c', 'input/edge_rows.c', 'input/games.c',
  'input/grid.c', 'input/grid_top.c', 'input/market.c', 'input/names.c', 'input/network.c',
  'input/network_form.c', 'input/node_list.c', 'input/number.c', 'input/numeric_table.c',
  'input/source.c', 'input/table.c', 'input/table_rows.c', 'input/unicode.c', 'input/words.c',
  'library/mmhmc.c',
  'manifold/affine.c', 'manifold/euclidean.c', 'manifold/implicit.c', 'manifold/space.c',
  'manifold/sphere.c', 'manifold/stiefel.c',
  'model/bingham_vmf.c', 'model/builtin.c', 'model/differences.c', 'model/dirichlet.c',
  'model/equations.c', 'model/gradients.c', 'model/linear_gaussian.c', 'model/matrix_bingham_vmf.c',
  'model/model.c', 'model/poles.c', 'model/reference.c', 'model/registry.c', 'model/team_skill.c',
  'model/torus.c',
  'model/eigenmodel/eigenmodel.c', 'model/eigenmodel/kernel_avx2.c',
  'model/eigenmodel/kernel_avx512.c', 'model/eigenmodel/kernel_portable.c',
  'model/eigenmodel/likelihood.c', 'model/eigenmodel/plain.c', 'model/eigenmodel/probit.c',
  'model/eigenmodel/reference.c', 'model/eigenmodel/simulation.c', 'model/eigenmodel/spectral.c',
  'model/eigenmodel/tiling.c',
  'model/plugin/declarations.c', 'model/plugin/host.c', 'model/plugin/keys.c',
  'model/plugin/plugin.c',
  'run/identity.c', 'run/inspect.c', 'run/job.c', 'run/notes.c', 'run/pace.c', 'run/plan.c',
  'run/recorder.c', 'run/run.c', 'run/trajectory.c',
  'sampler/adaptation.c', 'sampler/chain.c', 'sampler/kinetic.c', 'sampler/metric.c',
  'sampler/nuts.c', 'sampler/settings.c', 'sampler/start.c', 'sampler/survey.c', 'sampler/target.c',
  'sampler/transition.c', 'sampler/walker.c',
  'tempering/ensemble.c', 'tempering/explorers.c', 'tempering/ladder.c', 'tempering/partition.c',
  'tempering/rungs.c', 'tempering/schedule.c', 'tempering/settings.c', 'tempering/table.c',
  'tempering/warmup.c',
  'trace/assemble.c', 'trace/carried.c', 'trace/checkpoint.c', 'trace/disk.c', 'trace/folder.c',
  'trace/layout.c', 'trace/lock.c', 'trace/magnetic.c', 'trace/netcdf.c', 'trace/outline.c',
  'trace/reader.c', 'trace/reader_array.c', 'trace/reader_values.c', 'trace/series.c',
  'trace/snapshot.c', 'trace/store.c',
]
program_sources = [
  'cli/arguments.c', 'cli/check.c', 'cli/collect.c', 'cli/csv.c', 'cli/export.c',
  'cli/export_draws.c', 'cli/export_network.c', 'cli/grid.c', 'cli/main.c', 'cli/outputs.c',
  'cli/progress.c', 'cli/run.c', 'cli/signals.c', 'cli/simulate.c', 'cli/summary.c',
  'cli/summary_json.c', 'cli/summary_text.c', 'cli/trajectory.c',
]

core = static_library('mmhmc_core', core_sources,
  include_directories: includes, dependencies: dependencies,
  gnu_symbol_visibility: 'hidden', pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes,
  dependencies: dependencies)

# Only what include/mmhmc declares is visible in the shared library.
libmmhmc = shared_library('mmhmc', link_whole: core, dependencies: dependencies,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map', version: meson.project_version(), install: true)

mmhmc = executable('mmhmc', program_sources, dependencies: core_dep, install: true)

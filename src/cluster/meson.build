core_sources += files(
  'cluster.c',
  'launch.c',
)

found = configuration_data()
found.set_quoted('BUILT_MPIRUN', mpi_launcher)
configure_file(output: 'mpirun.h', configuration: found)

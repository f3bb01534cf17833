# Built by default, so that they cannot fall behind the interfaces that they time. Never installed.
executable('time_steps', 'time_steps.c', 'yardstick.c', dependencies: core_dep)
executable('time_messages', 'time_messages.c', dependencies: core_dep)
executable('time_output', 'time_output.c', dependencies: core_dep)
shared_module('sleeping_plugin', 'sleeping_plugin.c', include_directories: includes, name_prefix: '')

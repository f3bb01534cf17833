# Built by default, so that they cannot fall behind the interfaces that they time. Never installed.
executable('time_steps', 'time_steps.c', 'yardstick.c', dependencies: core_dep)
executable('time_messages', 'time_messages.c', dependencies: core_dep)

/* The commands that serve every model. Each is the `run` of a struct command. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "console/command.h"

enum status command_run(int argc, char **argv, struct error *error);
enum status command_check(int argc, char **argv, struct error *error);
enum status command_summary(int argc, char **argv, struct error *error);
enum status command_cross_validate(int argc, char **argv, struct error *error);
enum status command_export(int argc, char **argv, struct error *error);
enum status command_status(int argc, char **argv, struct error *error);
enum status command_collect(int argc, char **argv, struct error *error);
enum status command_trajectory(int argc, char **argv, struct error *error);

#endif

/* Each command takes its own name as argv[0]. It leaves a failure's message in `error` for main to
 * print; an empty message prints nothing, which is how all ranks but one stay silent. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/error.h"

enum status command_run(int argc, char **argv, struct error *error);
enum status command_check(int argc, char **argv, struct error *error);
enum status command_summary(int argc, char **argv, struct error *error);
enum status command_export(int argc, char **argv, struct error *error);
enum status command_collect(int argc, char **argv, struct error *error);
enum status command_trajectory(int argc, char **argv, struct error *error);
enum status command_simulate(int argc, char **argv, struct error *error);

#endif

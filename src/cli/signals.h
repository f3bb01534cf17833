/* What `mmhmc run` does with signals. The library itself leaves them alone. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdbool.h>
#include <stddef.h>

/* SIGUSR1, SIGUSR2, SIGTERM, SIGXCPU, SIGINT and, but under nohup, SIGHUP then only ask the run to
 * stop. A second SIGINT ends it at once. Call it again after MPI has started, since some libraries
 * replace these handlers. */
void signals_catch_stops(void);
bool signals_ask_to_stop(void);

/* A crash then says on which rank and in which library it happened before it exits with 1. Call it
 * after MPI has started, since that installs handlers too. */
void signals_explain_crashes(size_t rank);

#endif

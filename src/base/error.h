/* How every fallible call reports: a status, and one message for the user. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

/* The values are the program's exit statuses. */
enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_STOPPED = 75,
};

struct error {
    char message[2048];
};

void error_write(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Puts "<formatted>: " before the message that is already there. */
void error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Macros, so that a static analyser sees the status that comes back. */
#define BAD_INPUT(error, ...) (error_write(error, __VA_ARGS__), STATUS_BAD_INPUT)
#define FAILED(error, ...) (error_write(error, __VA_ARGS__), STATUS_FAILED)
#define OUT_OF_MEMORY(error) FAILED(error, "out of memory")

/* Returns from the caller unless `call` succeeds. Only for callers with nothing to clean up. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const enum status tried = (call);                                                          \
        if (tried != STATUS_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

#endif

/* What every unit test shares. A test file defines add_tests, and support.c supplies main. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "base/error.h"

#include <check.h>
#include <jansson.h>

void add_tests(TCase *tests);

/* Where ASSERT_OK and ASSERT_REFUSED expect a call to leave its message. */
extern struct error test_error;

#define ASSERT_OK(call) ck_assert_msg((call) == STATUS_OK, "%s: %s", #call, test_error.message)

/* The call must report bad input, with `words` somewhere in the message. */
#define ASSERT_REFUSED(call, words) assert_refused(call, words)
void assert_refused(enum status status, const char *words);

/* A file of tests/reference. */
json_t *reference_load(const char *name);
/* The numbers of a JSON list or list of rows, end to end. The caller frees them. */
double *reference_numbers(const json_t *list, size_t *count);

/* The path of a file in $MMHMC_DATA, valid until the next call; NULL if it is not there. */
const char *real_data_path(const char *name);

#endif

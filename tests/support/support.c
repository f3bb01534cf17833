#include "support/support.h"

#include "base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXIT_SKIPPED 77

struct error test_error;

void assert_refused(enum status status, const char *words)
{
    ck_assert_msg(status == STATUS_BAD_INPUT, "expected '%s', got status %d", words, status);
    ck_assert_msg(strstr(test_error.message, words), "no '%s' in: %s", words, test_error.message);
}

json_t *reference_load(const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/reference/%s", TESTS_DIR, name);
    json_t *root = json_load_file(path, 0, NULL);
    ck_assert_msg(root, "cannot read %s", path);
    return root;
}

double *reference_numbers(const json_t *list, size_t *count)
{
    const size_t width = json_array_size(json_array_get(list, 0));
    *count = json_array_size(list) * (width ? width : 1);
    double *numbers = doubles_allocate(*count);
    for (size_t i = 0; i < *count; i++)
        numbers[i] =
            json_number_value(width ? json_array_get(json_array_get(list, i / width), i % width)
                                    : json_array_get(list, i));
    return numbers;
}

const char *real_data_path(const char *name)
{
    static char path[PATH_MAX];
    const char *folder = getenv("MMHMC_DATA");
    if (!folder || !*folder)
        return NULL;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return access(path, R_OK) == 0 ? path : NULL;
}

/* A file that adds no test, for want of the real data, is reported as skipped. */
int main(int argc, char **argv)
{
    Suite *suite = suite_create(argc ? argv[0] : "tests");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 600);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int run = srunner_ntests_run(runner), failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    if (failed)
        return EXIT_FAILURE;
    return run ? EXIT_SUCCESS : EXIT_SKIPPED;
}

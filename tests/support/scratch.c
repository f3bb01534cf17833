#include "support/scratch.h"

#include <ftw.h>
#include <iconv.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

static char folder[PATH_MAX];

static void enter(void)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/mmhmc-XXXXXX", temporary ? temporary : "/tmp");
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_one(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

static void leave(void)
{
    nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

void scratch_use(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, enter, leave);
}

static void write_file(const char *name, const void *bytes, size_t count, bool packs)
{
    remove(name); /* some file systems flush a file that is truncated and written again */
    gzFile file = gzopen(name, packs ? "wb1" : "wbT");
    ck_assert(file && gzwrite(file, bytes, (unsigned)count) == (int)count && gzclose(file) == Z_OK);
}

void scratch_write_bytes(const char *name, const void *bytes, size_t count)
{
    write_file(name, bytes, count, false);
}

void scratch_write(const char *name, const char *text)
{
    write_file(name, text, strlen(text), false);
}

void scratch_write_encoded(const char *name, const char *text, const char *encoding, bool packs)
{
    size_t in_left = strlen(text), out_left = 4 * in_left + 4;
    char *bytes = malloc(out_left), *in = (char *)text, *out = bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert(iconv(converter, &in, &in_left, &out, &out_left) == 0);
    iconv_close(converter);
    write_file(name, bytes, (size_t)(out - bytes), packs);
    free(bytes);
}

struct config *scratch_config(const char *format, ...)
{
    char *yaml;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&yaml, format, arguments);
    va_end(arguments);
    ck_assert_int_ge(length, 0);
    struct config *config;
    ASSERT_OK(config_parse(&config, yaml, "c.yaml", ".", &test_error));
    free(yaml);
    return config;
}

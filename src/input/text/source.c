#include "input/text/source.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/text/words.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static enum status too_large(size_t limit, struct error *error)
{
    return BAD_INPUT(error,
                     "holds more than %zu MiB of text, which is the limit; keep only the rows and "
                     "columns that the model needs",
                     limit / MIB);
}

static enum status read_all(struct source *source, gzFile file, size_t limit, struct error *error)
{
    for (size_t room = 1 << 16;; room = 2 * room > limit ? limit + 1 : 2 * room) {
        char *text = realloc(source->text, room + 1);
        if (!text)
            return OUT_OF_MEMORY(error);
        source->text = text;
        const int count = gzread(file, text + source->length, (unsigned)(room - source->length));
        int cause;
        gzerror(file, &cause);
        if (cause == Z_ERRNO)
            return BAD_INPUT(error, "%s", strerror(errno));
        if (cause != Z_OK || count < 0)
            return BAD_INPUT(error, "the gzip file is damaged or cut short");
        source->length += (size_t)count;
        text[source->length] = '\0';
        if (source->length > limit)
            return too_large(limit, error);
        if (source->length < room)
            return STATUS_OK;
    }
}

/* zlib passes a file that is not gzip through as it is. */
static enum status unpack(struct source *source, const char *path, size_t limit,
                          struct error *error)
{
    struct stat facts;
    if (stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && (size_t)facts.st_size > limit)
        return too_large(limit, error);
    gzFile file = gzopen(path, "rb");
    if (!file)
        return BAD_INPUT(error, "%s", strerror(errno));
    const enum status status = read_all(source, file, limit, error);
    source->was_packed = !gzdirect(file);
    gzclose(file);
    return status;
}

static bool begins_with(const struct source *source, const char *bytes, size_t count)
{
    return source->length >= count && memcmp(source->text, bytes, count) == 0;
}

static enum status refuse_known_binary(const struct source *source, struct error *error)
{
    static const struct {
        const char *magic, *advice;
    } kinds[] = {
        {"PK\3\4", "a workbook (.xlsx or .ods) or a zip archive; open the sheet and save it as "
                   "CSV, or unzip it"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook (.xls); open the sheet and save it as CSV"},
        {"RDX2\n", "R data; save it with write.csv"},
        {"RDX3\n", "R data; save it with write.csv"},
        {"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"},
        {"\x89HDF", "an HDF5 file"},
        {"MATLAB 5", "a MAT-file; save it with writematrix"},
        {"BZh91AY", "packed with bzip2; unpack it, or pack it with gzip"},
        {"\3757zXZ", "packed with xz; unpack it, or pack it with gzip"},
        {"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pack it with gzip"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (begins_with(source, kinds[i].magic, strlen(kinds[i].magic)))
            return BAD_INPUT(error, "this is not a text file but %s", kinds[i].advice);
    return STATUS_OK;
}

/* The bytes of the character at `c`, or 0 if it is not well formed (RFC 3629, section 4). */
static size_t utf8_length(const unsigned char *c, size_t left)
{
    const size_t length = *c < 0xc2 ? 0 : *c < 0xe0 ? 2 : *c < 0xf0 ? 3 : *c < 0xf5 ? 4 : 0;
    if (length == 0 || length > left)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((c[i] & 0xc0) != 0x80)
            return 0;
    const bool is_overlong = (*c == 0xe0 && c[1] < 0xa0) || (*c == 0xf0 && c[1] < 0x90);
    const bool is_no_character = (*c == 0xed && c[1] >= 0xa0) || (*c == 0xf4 && c[1] >= 0x90);
    return is_overlong || is_no_character ? 0 : length;
}

/* How many bytes at the start are UTF-8. */
static size_t utf8_span(const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t at = 0, step = 1;
    while (at < length && step) {
        step = bytes[at] < 0x80 ? 1 : utf8_length(bytes + at, length - at);
        at += step;
    }
    return at;
}

bool is_utf8(const char *text, size_t length)
{
    return utf8_span(text, length) == length;
}

/* UTF-16 without a byte-order mark shows in the zero halves of its digits and separators. */
static const char *wide_encoding(const struct source *source)
{
    if (begins_with(source, "\xff\xfe\0\0", 4) || begins_with(source, "\0\0\xfe\xff", 4))
        return "UTF-32";
    if (begins_with(source, "\xff\xfe", 2) || begins_with(source, "\xfe\xff", 2))
        return "UTF-16";
    const size_t sample = source->length < 4096 ? source->length : 4096;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += source->text[i] == '\0';
    if (zeros[1] > sample / 8 && zeros[0] <= zeros[1] / 8)
        return "UTF-16LE";
    return zeros[0] > sample / 8 && zeros[1] <= zeros[0] / 8 ? "UTF-16BE" : NULL;
}

static enum status transcode(struct source *source, size_t limit, struct error *error)
{
    const size_t room = 3 * source->length < limit ? 3 * source->length : limit;
    char *text = malloc(room + 1);
    if (!text)
        return OUT_OF_MEMORY(error);
    iconv_t converter = iconv_open("UTF-8", source->encoding);
    if ((intptr_t)converter == -1) {
        free(text);
        return BAD_INPUT(error, "this system cannot decode %s; save it as UTF-8", source->encoding);
    }
    char *in = source->text, *out = text;
    size_t in_left = source->length, out_left = room;
    const int cause = iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1 ? errno : 0;
    iconv_close(converter);
    free(source->text);
    source->text = text;
    source->length = room - out_left;
    if (cause == E2BIG)
        return too_large(limit, error);
    if (cause)
        return BAD_INPUT(error, "this is not text in UTF-8, UTF-16 or Windows-1252");
    return STATUS_OK;
}

static size_t line_of(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n';
    return line;
}

/* Read as Windows-1252, a file that is partly UTF-8 would spell one name in two ways. */
static bool is_mostly_utf8(const struct source *source)
{
    const unsigned char *bytes = (const unsigned char *)source->text;
    size_t good = 0, bad = 0;
    for (size_t at = 0; at < source->length; at++) {
        if (bytes[at] < 0x80)
            continue;
        const size_t length = utf8_length(bytes + at, source->length - at);
        good += length > 0;
        bad += length == 0;
        at += length ? length - 1 : 0;
    }
    return 10 * good >= bad;
}

static bool is_ascii(const struct source *source)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < source->length; i++)
        bits |= (unsigned char)source->text[i];
    return bits < 0x80;
}

static enum status decode(struct source *source, size_t limit, struct error *error)
{
    source->encoding = wide_encoding(source);
    if (source->encoding)
        TRY(transcode(source, limit, error));
    if (memchr(source->text, '\0', source->length))
        return BAD_INPUT(error, "this is not a text file: it holds zero bytes");
    source->is_ascii = is_ascii(source);
    const size_t valid =
        source->is_ascii ? source->length : utf8_span(source->text, source->length);
    if (valid == source->length)
        return STATUS_OK;
    if (is_mostly_utf8(source))
        return BAD_INPUT(error, "line %zu is not UTF-8, but other text is; save it all as UTF-8",
                         line_of(source->text, valid));
    source->encoding = "Windows-1252";
    return transcode(source, limit, error);
}

/* Drops byte-order marks, which joined files have in the middle too, and DOS's end-of-file mark. */
static void normalise(struct source *source)
{
    char *text = source->text;
    text[source->length] = '\0';
    size_t length = source->is_ascii ? (size_t)(strchrnul(text, '\r') - text) : 0;
    for (const char *c = text + length; *c; c++) {
        if (*c == BYTE_ORDER_MARK[0] && strncmp(c, BYTE_ORDER_MARK, 3) == 0)
            c += 2;
        else if (*c != '\r')
            text[length++] = *c;
        else if (c[1] != '\n' && !(c[1] == '\r' && c[2] == '\n'))
            text[length++] = '\n';
    }
    if (length && text[length - 1] == '\x1a')
        length--;
    text[length] = '\0';
    source->length = length;
}

enum status source_read(struct source *source, const char *path, size_t limit, struct error *error)
{
    *source = (struct source){0};
    enum status status = unpack(source, path, limit, error);
    if (status == STATUS_OK)
        status = refuse_known_binary(source, error);
    if (status == STATUS_OK)
        status = decode(source, limit, error);
    if (status == STATUS_OK)
        normalise(source);
    else
        error_prefix(error, "%s", SHOWN_PATH(path));
    return status;
}

void source_free(struct source *source)
{
    free(source->text);
    *source = (struct source){0};
}

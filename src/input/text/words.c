#include "input/text/words.h"

#include "base/text.h"
#include "input/bounds.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

size_t fitting_length(const char *string, size_t most)
{
    size_t length = strnlen(string, most);
    while (length > 0 && ((unsigned char)string[length] & 0xc0) == 0x80)
        length--;
    return length;
}

struct excerpt excerpt_of(const char *string, size_t most_bytes)
{
    struct excerpt excerpt;
    const size_t room = sizeof excerpt.text - sizeof "...";
    const size_t length = fitting_length(string, most_bytes < room ? most_bytes : room);
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s", (int)length, string);
    struct text printable = {0};
    text_append_printable(&printable, excerpt.text);
    const size_t kept = fitting_length(text_string(&printable), room);
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s%s", (int)kept, text_string(&printable),
             string[length] || kept < printable.length ? "..." : "");
    text_free(&printable);
    return excerpt;
}

int word_index(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strcasecmp(word, words[i]) == 0)
            return i;
    return -1;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t word_distance(const char *a, const char *b)
{
    const size_t m = strnlen(a, MAX_KEY_BYTES), n = strnlen(b, MAX_KEY_BYTES);
    size_t rows[3][MAX_KEY_BYTES + 1] = {{0}};
    for (size_t j = 0; j <= n; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= m; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= n; j++) {
            row[j] = smaller(smaller(row[j - 1], above[j]) + 1,
                             above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[m % 3][n];
}

uint64_t checksum_add(uint64_t sum, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum = (sum ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return sum;
}

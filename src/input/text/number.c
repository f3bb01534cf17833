#include "input/text/number.h"

#include "base/memory.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_NUMBER 400
#define UNICODE_MINUS "\xe2\x88\x92"

static bool convert(const char *text, double *value)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end;
    const double number = strtod_l(text, &end, plain);
    freelocale(plain);
    if (end == text || *end || !isfinite(number))
        return false;
    *value = number;
    return true;
}

bool number_parse(const char *text, char mark, double *value)
{
    if (text[0] >= '0' && text[0] <= '9' && !text[1]) {
        *value = text[0] - '0';
        return true;
    }
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    if (strncmp(text, UNICODE_MINUS, strlen(UNICODE_MINUS)) == 0) {
        plain[length++] = '-';
        text += strlen(UNICODE_MINUS);
    }
    for (; *text; text++) {
        const bool is_digit = *text >= '0' && *text <= '9';
        if (length == LONGEST_NUMBER || !(is_digit || *text == mark || strchr("+-eE", *text)))
            return false;
        plain[length++] = *text == mark ? '.' : *text;
    }
    plain[length] = '\0';
    return convert(plain, value);
}

bool count_parse(const char *text, size_t *value)
{
    if (*text && !text[strspn(text, DIGITS)]) {
        errno = 0;
        const unsigned long long count = strtoull(text, NULL, 10);
        if (errno || count > SIZE_MAX)
            return false;
        *value = (size_t)count;
        return true;
    }
    double number;
    if (!number_parse(text, '.', &number) || number < 0 || number >= 0x1p53 ||
        number != floor(number))
        return false;
    *value = (size_t)number;
    return true;
}

/* 0 if the `length` letters at `unit` are not a unit of time. */
static double unit_seconds(const char *unit, size_t length)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"seconds", 1},  {"secs", 1},   {"minutes", 60}, {"mins", 60},
                 {"hours", 3600}, {"hrs", 3600}, {"days", 86400}};
    for (size_t i = 0; length && i < COUNT_OF(units); i++)
        if (strncasecmp(unit, units[i].name, length) == 0)
            return units[i].seconds;
    return 0;
}

bool duration_parse(const char *text, double *seconds)
{
    double total = 0;
    if (!number_parse(text, '.', &total)) {
        do {
            char digits[32];
            double amount;
            const size_t length = strspn(text, DIGITS ".");
            if (length >= sizeof digits)
                return false;
            memcpy(digits, text, length);
            digits[length] = '\0';
            text += length + strspn(text + length, " ");
            const size_t letters = strcspn(text, DIGITS ". ");
            const double unit = unit_seconds(text, letters);
            if (unit == 0 || !number_parse(digits, '.', &amount))
                return false;
            total += amount * unit;
            text += letters + strspn(text + letters, " ");
        } while (*text);
    }
    if (total < 0)
        return false;
    *seconds = total;
    return true;
}

void number_write(struct text *text, double value)
{
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value == 0 ? 0 : value);
        char *comma = strchr(digits, ',');
        if (comma)
            *comma = '.';
        double back;
        if (convert(digits, &back) && back == value)
            break;
    }
    text_append(text, "%s", digits);
}

#include "console/csv.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

void csv_print_text(const char *text)
{
    const bool is_guarded = strspn(text + strspn(text, " "), "=+-@\t\r\n'") > 0;
    const bool is_quoted = is_guarded || strpbrk(text, "\",; \t\r\n");
    printf("%s%s", is_quoted ? "\"" : "", is_guarded ? "'" : "");
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            putchar('"');
        putchar(*c);
    }
    if (is_quoted)
        putchar('"');
}

#include "console/csv.h"

#include <stdbool.h>
#include <string.h>

void csv_write_text(FILE *file, const char *text)
{
    const bool is_guarded = strspn(text + strspn(text, " "), "=+-@\t\r\n'") > 0;
    const bool is_quoted = is_guarded || strpbrk(text, "\",; \t\r\n");
    fprintf(file, "%s%s", is_quoted ? "\"" : "", is_guarded ? "'" : "");
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            putc('"', file);
        putc(*c, file);
    }
    if (is_quoted)
        putc('"', file);
}

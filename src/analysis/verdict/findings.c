#include "analysis/verdict/findings.h"

#include <assert.h>

struct text *findings_add(struct findings *findings, enum severity severity)
{
    return findings_add_curable(findings, severity, NULL);
}

struct text *findings_add_curable(struct findings *findings, enum severity severity,
                                  const char *awaited)
{
    assert(findings->count < FINDINGS_CAPACITY);
    struct finding *finding = &findings->items[findings->count++];
    finding->severity = severity;
    finding->awaited = awaited;
    return &finding->text;
}

enum severity findings_worst(const struct findings *findings)
{
    enum severity worst = SEVERITY_NOTE;
    for (size_t i = 0; i < findings->count; i++)
        if (findings->items[i].severity > worst)
            worst = findings->items[i].severity;
    return worst;
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++)
        text_free(&findings->items[i].text);
    findings->count = 0;
}

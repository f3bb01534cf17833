/* Sentences for the user about a run, and how much each should worry them. */
#ifndef ANALYSIS_VERDICT_FINDINGS_H
#define ANALYSIS_VERDICT_FINDINGS_H

#include "base/text.h"

enum severity {
    SEVERITY_NOTE,    /* explains the output; nothing is wrong */
    SEVERITY_CAUTION, /* the estimates stand, with a limit */
    SEVERITY_FAULT,   /* the estimates may be wrong */
};

struct finding {
    enum severity severity;
    struct text text;
    const char *awaited; /* if more draws can cure it, what they must bring: "round trips" */
};

enum {
    FINDINGS_CAPACITY = 32
};

/* All zeros is the empty list. Each check adds at most one finding, so they fit. */
struct findings {
    struct finding items[FINDINGS_CAPACITY];
    size_t count;
};

/* Returns the new finding's empty text. More draws are not expected to cure it. */
struct text *findings_add(struct findings *findings, enum severity severity);
/* The same for one that `draws: auto` waits to see cured, unless `awaited`, a literal, is NULL. */
struct text *findings_add_curable(struct findings *findings, enum severity severity,
                                  const char *awaited);
enum severity findings_worst(const struct findings *findings);
void findings_free(struct findings *findings);

#endif

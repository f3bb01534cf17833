#include "analysis/comparison.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A Bayes factor under 3 is no ground for a choice. */
#define LEAST_LOG_FACTOR 1.0986

static bool has_line(const char *lines, const char *line, size_t length)
{
    for (; *lines; lines += strcspn(lines, "\n") + 1)
        if (strncmp(lines, line, length + 1) == 0)
            return true;
    return false;
}

static void write_label(struct contender *contender, const struct summary *summaries, size_t count)
{
    const struct pool *pool = contender->summary->pool;
    size_t length;
    for (const char *line = text_string(&pool->settings); *line; line += length + 1) {
        length = strcspn(line, "\n");
        bool is_shared = true;
        for (size_t i = 0; i < count; i++)
            is_shared &= has_line(text_string(&summaries[i].pool->settings), line, length);
        if (!is_shared)
            text_append(&contender->label, "%s%.*s", contender->label.length ? ", " : "",
                        (int)length, line);
    }
    if (!contender->label.length)
        text_append_printable(&contender->label, pool->first->model);
}

static int compare_contenders(const void *left, const void *right)
{
    const struct contender *a = left, *b = right;
    const double x = fmax(a->evidence.value, -INFINITY), y = fmax(b->evidence.value, -INFINITY);
    if (x != y)
        return x > y ? -1 : 1;
    return (a->summary > b->summary) - (a->summary < b->summary);
}

static void weigh(struct comparison *comparison)
{
    const struct evidence best = comparison->items[0].evidence;
    double total = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        struct contender *item = &comparison->items[i];
        item->difference.value = item->evidence.value - best.value;
        item->difference.error = i ? hypot(item->evidence.error, best.error) : 0 * best.error;
        total += fmax(exp(item->difference.value), 0);
    }
    const bool has_rival = !isnan(comparison->items[1].evidence.value);
    for (size_t i = 0; i < comparison->count; i++)
        comparison->items[i].probability =
            has_rival ? exp(comparison->items[i].difference.value) / total : NAN;
}

static void judge(struct comparison *comparison)
{
    const struct contender *items = comparison->items;
    struct text *verdict = &comparison->verdict;
    size_t ranked = 0;
    while (ranked < comparison->count && !isnan(items[ranked].evidence.value))
        ranked++;
    if (ranked < 2) {
        text_append(verdict, "Fewer than two of the models have a log evidence that can be "
                             "trusted, so there is no comparison.");
        return;
    }
    const double lead = -items[1].difference.value, error = items[1].difference.error;
    const char *first = text_string(&items[0].label), *second = text_string(&items[1].label);
    if (lead + 2 * error < LEAST_LOG_FACTOR)
        text_append(verdict, "The data support (%s) and (%s) about equally", first, second);
    else if (lead <= 2 * error)
        text_append(verdict, "These runs cannot separate (%s) from (%s)", first, second);
    else
        text_append(verdict, "The evidence %sfavours (%s) over (%s)",
                    lead - 2 * error < LEAST_LOG_FACTOR ? "weakly " : "", first, second);
    text_append(verdict, ": the log Bayes factor is %.2f +- %.2f.", lead, error);
    if (ranked < comparison->count)
        text_append(verdict, " A model that has no log evidence here could be better than both.");
}

static void review(struct comparison *comparison)
{
    const struct contender *items = comparison->items;
    bool shares_data = true;
    for (size_t i = 0; i < comparison->count; i++)
        shares_data &= strcmp(items[i].summary->pool->first->checksum,
                              items[0].summary->pool->first->checksum) == 0;
    if (!shares_data)
        text_append(findings_add(&comparison->findings, SEVERITY_CAUTION),
                    "The files' data checksums differ. The comparison means something only if the "
                    "models describe the same data.");
}

enum status comparison_create(struct comparison *comparison, const struct summary *summaries,
                              size_t count, struct error *error)
{
    *comparison = (struct comparison){.items = memory_allocate(count, sizeof(struct contender))};
    if (!comparison->items)
        return OUT_OF_MEMORY(error);
    comparison->count = count;
    for (size_t i = 0; i < count; i++) {
        struct contender *item = &comparison->items[i];
        item->summary = &summaries[i];
        item->evidence =
            summary_converged(item->summary) ? summaries[i].evidence : (struct evidence){NAN, NAN};
        write_label(item, summaries, count);
    }
    qsort(comparison->items, count, sizeof(struct contender), compare_contenders);
    weigh(comparison);
    judge(comparison);
    review(comparison);
    return comparison->verdict.failed ? OUT_OF_MEMORY(error) : STATUS_OK;
}

void comparison_free(struct comparison *comparison)
{
    for (size_t i = 0; i < comparison->count; i++)
        text_free(&comparison->items[i].label);
    free(comparison->items);
    findings_free(&comparison->findings);
    text_free(&comparison->verdict);
    *comparison = (struct comparison){0};
}

#include "analysis/ladder/scans.h"

enum status scans_open(struct scans *scans, struct pooled_chain chain, const char *const *names,
                       size_t count, struct error *error)
{
    *scans = (struct scans){.chain = chain, .count = count};
    for (size_t i = 0; i < count; i++)
        TRY(trace_array_open_draws(&scans->arrays[i], chain.file, "tempering", names[i],
                                   chain.file->rungs, error));
    return STATUS_OK;
}

bool scans_next(struct scans *scans, enum status *status, struct error *error)
{
    if (scans->done == scans->chain.file->draws)
        return false;
    scans->draw = scans->done++;
    for (size_t i = 0; *status == STATUS_OK && i < scans->count; i++)
        *status = trace_array_row(&scans->arrays[i], scans->chain.index, scans->draw,
                                  &scans->rows[i], error);
    return *status == STATUS_OK;
}

void scans_close(struct scans *scans)
{
    for (size_t i = 0; i < scans->count; i++)
        trace_array_close(&scans->arrays[i]);
}

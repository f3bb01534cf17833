#include "base/columns.h"

#include "base/vector.h"

enum status column_save(struct column column, struct rows rows, struct archive *saved,
                        struct error *error)
{
    double *values = archive_add(saved, column.name, rows.count * column.width);
    if (!values)
        return OUT_OF_MEMORY(error);
    for (size_t row = 0; row < rows.count; row++)
        vector_copy(column.width, rows.values + row * rows.width + column.offset,
                    values + row * column.width);
    return STATUS_OK;
}

enum status column_load(struct column column, struct rows rows, const struct archive *saved,
                        struct error *error)
{
    const double *values;
    if (column.is_optional && !archive_has(saved, column.name))
        return STATUS_OK;
    TRY(archive_get(saved, column.name, rows.count * column.width, &values, error));
    for (size_t row = 0; row < rows.count; row++)
        vector_copy(column.width, values + row * column.width,
                    rows.values + row * rows.width + column.offset);
    return STATUS_OK;
}

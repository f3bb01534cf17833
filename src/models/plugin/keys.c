#include "models/plugin/keys.h"

#include "models/plugin/setup.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One call from the model, with its key in full. */
struct request {
    struct host_setup *setup;
    struct config *config;
    char key[256];
    struct error error;
};

static struct request request_for(struct mmhmc_setup *calls, const char *key)
{
    struct request request = {host_setup_of(calls), .config = host_setup_of(calls)->config};
    snprintf(request.key, sizeof request.key, "model.%s", key ? key : "");
    return request;
}

static int answer(const struct request *request, enum status status)
{
    return host_record(request->setup, status, &request->error);
}

static bool has(struct mmhmc_setup *calls, const char *key)
{
    const struct request r = request_for(calls, key);
    return config_has(r.config, r.key);
}

static int require(struct mmhmc_setup *calls, const char *key)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_require(r.config, r.key, &r.error));
}

static int read_flag(struct mmhmc_setup *calls, const char *key, bool *value)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_flag(r.config, r.key, value, &r.error));
}

static int read_count(struct mmhmc_setup *calls, const char *key, size_t least, size_t most,
                      size_t *value)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_count(r.config, r.key, least, most, value, &r.error));
}

static int read_real(struct mmhmc_setup *calls, const char *key, double *value)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_real(r.config, r.key, value, &r.error));
}

static int read_text(struct mmhmc_setup *calls, const char *key, const char **value)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_text(r.config, r.key, value, &r.error));
}

/* Takes over `values`, which go into /observed_data and so into the data's checksum. */
static enum status keep(struct request *r, size_t rows, size_t columns, double *values)
{
    struct host *host = r->setup->model->data;
    char name[sizeof r->key];
    snprintf(name, sizeof name, "%s", r->key + strlen("model."));
    for (char *c = strpbrk(name, ".-"); c; c = strpbrk(c, ".-"))
        *c = '_';
    struct host_array *array;
    const struct mmhmc_output shape = {name, rows, columns, false};
    const enum status status = host_add_array(&host->inputs, &shape, &array, &r->error);
    if (status == STATUS_OK)
        array->values = array->owned = values;
    else
        free(values);
    return status;
}

static int read_path(struct mmhmc_setup *calls, const char *key, const char **value)
{
    struct request r = request_for(calls, key);
    return answer(&r, config_path(r.config, r.key, value, &r.error));
}

static int read_table(struct request *r, bool is_vector, struct mmhmc_matrix *value)
{
    struct matrix table = {0};
    enum status status =
        (is_vector ? config_vector : config_matrix)(r->config, r->key, &table, &r->error);
    if (status != STATUS_OK || !table.values) {
        free(table.values);
        return answer(r, status);
    }
    status = is_vector ? keep(r, table.columns, 0, table.values)
                       : keep(r, table.rows, table.columns, table.values);
    if (status == STATUS_OK)
        *value = (struct mmhmc_matrix){table.rows, table.columns, table.values};
    return answer(r, status);
}

static int read_vector(struct mmhmc_setup *calls, const char *key, struct mmhmc_matrix *value)
{
    struct request r = request_for(calls, key);
    return read_table(&r, true, value);
}

static int read_matrix(struct mmhmc_setup *calls, const char *key, struct mmhmc_matrix *value)
{
    struct request r = request_for(calls, key);
    return read_table(&r, false, value);
}

MMHMC_PRINTF(3, 4)
static int refuse(struct mmhmc_setup *calls, const char *key, const char *format, ...)
{
    struct request r = request_for(calls, key);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(r.error.message, sizeof r.error.message, format, arguments);
    va_end(arguments);
    if (key)
        config_locate(r.config, r.key, &r.error);
    return answer(&r, STATUS_BAD_INPUT);
}

void host_offer_keys(struct mmhmc_setup *calls)
{
    calls->has = has;
    calls->require = require;
    calls->read_flag = read_flag;
    calls->read_count = read_count;
    calls->read_real = read_real;
    calls->read_text = read_text;
    calls->read_path = read_path;
    calls->read_vector = read_vector;
    calls->read_matrix = read_matrix;
    calls->refuse = refuse;
}

/* Writes --output, which holds the exemplars' rows as they were in the input. Text gets its header
 * back, and binary rows keep their type. */
#include "cli/base/output.h"
#include "cli/options/outputs.h"
#include "cli/read/binary/binary.h"
#include "cli/read/table.h"
#include "cli/write/parquet.h"

#include <math.h>
#include <string.h>

enum { NPY_ALIGNMENT = 64, NPY_START = 10 };

static void put_little_endian(FILE *to, uint64_t number, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        putc((int)(number >> 8 * i & 0xff), to);
}

static void start_npy(FILE *to, const layout *columns, size_t rows)
{
    const image_shape *image = &columns->image;
    char shape[80], text[2 * NPY_ALIGNMENT + sizeof shape];
    if (image->channels == 0)
        snprintf(shape, sizeof shape, "%zu", record_columns(columns));
    else if (image->channels == 1)
        snprintf(shape, sizeof shape, "%zu, %zu", image->height, image->width);
    else if (image->planar)
        snprintf(shape, sizeof shape, "%zu, %zu, %zu", image->channels, image->height,
                 image->width);
    else
        snprintf(shape, sizeof shape, "%zu, %zu, %zu", image->height, image->width,
                 image->channels);
    snprintf(text, sizeof text, "{'descr': '<%c%zu', 'fortran_order': False, 'shape': (%zu, %s), }",
             columns->type == EXEMPLAR_UINT8 ? 'u' : 'f', type_size(columns->type), rows, shape);
    const size_t length =
        (NPY_START + strlen(text)) / NPY_ALIGNMENT * NPY_ALIGNMENT + NPY_ALIGNMENT - NPY_START;
    fputs("\x93NUMPY", to);
    put_little_endian(to, 1, 2);
    put_little_endian(to, length, 2);
    fprintf(to, "%-*s\n", (int)length - 1, text);
}

/* False if the format cannot hold it. */
static bool put_number(FILE *to, number_format format, double x)
{
    const union {
        double number;
        uint64_t bits;
    } full = {x};
    const union {
        float number;
        uint32_t bits;
    } single = {(float)x};
    const double span_of_type = ldexp(1, 8 * (int)format.size),
                 least = format.kind == 'i' ? -span_of_type / 2 : 0;
    if (format.kind != 'f' && !(x == floor(x) && x >= least && x < least + span_of_type))
        return false;
    put_little_endian(to,
                      format.kind != 'f'        ? (uint64_t)(int64_t)x
                      : format.size == sizeof x ? full.bits
                                                : single.bits,
                      format.size);
    return true;
}

static bool adds_columns(const picks *own)
{
    return own->work->arguments->given[FLAG_CLUSTER_COLUMNS] != NULL;
}

static char separator_of(const picks *own)
{
    const layout *columns = &own->source->data.columns;
    if (!columns->is_text || job_is_precomputed(own->work))
        return ',';
    return (char)(columns->separator ? columns->separator : columns->mark == ',' ? ';' : ',');
}

static void end_header(FILE *to, const picks *own)
{
    if (adds_columns(own))
        fprintf(to, "%c" RANK_COLUMN "%c" SIZE_COLUMN, separator_of(own), separator_of(own));
    putc('\n', to);
}

static void end_row(FILE *to, const picks *own, size_t rank)
{
    if (adds_columns(own)) {
        number_text size = exact_text(own->result.sizes[rank]);
        char *point = strchr(size.text, '.');
        if (point && own->source->data.columns.mark == ',' && separator_of(own) != ',')
            *point = ',';
        fprintf(to, "%c%zu%c%s", separator_of(own), rank, separator_of(own), size.text);
    }
    putc('\n', to);
}

/* A row of JSON Lines is an object, or else an array. */
static void write_text(FILE *to, const picks *own, size_t rank, span record)
{
    const bool is_json = own->source->data.columns.format == FORMAT_JSON_LINES && adds_columns(own);
    while (is_json && record.length > 0 && !strchr("]}", record.text[--record.length]))
        continue;
    fwrite(record.text, 1, record.length, to);
    if (is_json)
        fprintf(to,
                record.text[record.length] == '}' ? ",\"" RANK_COLUMN "\":%zu,\"" SIZE_COLUMN
                                                    "\":%s}\n"
                                                  : ",%zu,%s]\n",
                rank, exact_text(own->result.sizes[rank]).text);
    else
        end_row(to, own, rank);
}

static bool write_binary(FILE *to, file_format format, const layout *columns, span record)
{
    const size_t size = type_size(columns->type), count = record_columns(columns);
    if (format >= FORMAT_FVECS && format <= FORMAT_IVECS)
        put_little_endian(to, count, 4);
    for (size_t c = 0; c < count; c++) {
        const double x = record_number(columns, record, c);
        if (format == FORMAT_TEXT)
            fprintf(to, "%s%s", c ? "," : "", exact_text(x).text);
        else if (!put_number(to,
                             format == FORMAT_NPY ? (number_format){size == 1 ? 'u' : 'f', size}
                                                  : numbers_of_format(format),
                             x))
            return FAIL("--output keeps rows as they are, and %g does not fit that format (name a "
                        ".npy or .csv file)",
                        x);
    }
    return true;
}

static bool write_all(FILE *to, file_format format, const picks *own)
{
    const dataset *data = &own->source->data;
    const bool precomputed = job_is_precomputed(own->source);
    /* ARFF's declarations would spoil a file of any other kind. */
    const char *ending = strrchr(own->source->arguments->given[FLAG_OUTPUT], '.');
    const bool suits =
        data->columns.format != FORMAT_ARFF || (ending && strcmp(ending, ".arff") == 0);
    if (precomputed ? adds_columns(own) : data->columns.header && suits) {
        fputs(precomputed ? "column" : data->columns.header, to);
        end_header(to, own);
    }
    if (format == FORMAT_NPY)
        start_npy(to, &data->columns, own->result.count);
    if (format >= FORMAT_FBIN && format <= FORMAT_IBIN)
        put_little_endian(to, own->result.count | (uint64_t)record_columns(&data->columns) << 32,
                          8);
    for (size_t j = 0; j < own->result.count; j++) {
        const span record = dataset_original(data, own->result.rows[j]).record;
        if (precomputed)
            fprintf(to, "%zu", own->numbers[j]);
        else if (data->columns.is_text)
            write_text(to, own, j, record);
        else if (!write_binary(to, format, &data->columns, record))
            return false;
        if (format == FORMAT_TEXT && (precomputed || !data->columns.is_text))
            end_row(to, own, j);
    }
    return true;
}

static bool write_as(FILE *to, file_format format, const picks *own)
{
    const bool has_rows = !job_is_precomputed(own->source);
    if (own->source->data.columns.format == FORMAT_PARQUET && has_rows &&
        (format == FORMAT_PARQUET || format == FORMAT_TEXT))
        return write_from_parquet(to, format, own);
    return format == FORMAT_PARQUET ? write_as_parquet(to, own) : write_all(to, format, own);
}

bool picks_write(const picks *own)
{
    const char *path = own->source->arguments->given[FLAG_OUTPUT];
    output file;
    if (!path || !output_open(&file, path))
        return !path;
    return output_close(&file, write_as(file.stream, format_of_name(path), own));
}

/* Gathers the exemplars' rows in a table, file by file, and writes it in the order picked. */
#include "cli/write/parquet.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/base/output.h"
#include "cli/read/binary/schema.h"
#include "cli/read/files.h"

#include <stdlib.h>

/* Lists the rows of the exemplars of one file, or their ranks, unless `base` is NULL. Returns how
 * many there are. */
static size_t say_picks(database *base, const picks *own, size_t file, bool ranks)
{
    size_t count = 0, row;
    for (size_t j = 0; j < own->result.count; j++) {
        if (dataset_file(&own->work->data, own->numbers[j], &row) != file)
            continue;
        if (base)
            database_say(base, "%s%zu", count ? "," : "", ranks ? j : row);
        count++;
    }
    return count;
}

static bool gather(parquet_file *source, const picks *own, size_t file)
{
    database *base = &source->base;
    database_say(base, "INSERT INTO picked SELECT place, t.* EXCLUDE (r) FROM (SELECT row_number() "
                       "OVER () - 1 AS r, * FROM");
    parquet_say_table(source);
    database_say(base, ") t JOIN (SELECT unnest('[");
    const size_t count = say_picks(base, own, file, false);
    database_say(base, "]'::BIGINT[]) AS r, unnest('[");
    say_picks(base, own, file, true);
    database_say(base, "]'::BIGINT[]) AS place) USING (r)");
    return database_run(base) && database_next_chunk(base) &&
           (*(const int64_t *)database_vector(base, 0).data == (int64_t)count ||
            FAIL("%s has changed since it was read", base->file));
}

static bool gather_all(parquet_file *source, const picks *own, input *in)
{
    const array *paths = &own->work->arguments->paths;
    bool done = true;
    for (size_t file = 0; done && file < paths->count; file++) {
        if (file > 0 && say_picks(NULL, own, file, false) == 0)
            continue;
        if (!input_open(in, file_at(paths, file)))
            return false;
        source->base.file = in->name;
        done = file > 0 ? input_as_path(in, &source->path) : parquet_open(source, in);
        if (done && file == 0) {
            database_say(&source->base,
                         "CREATE TEMP TABLE picked AS SELECT 0::BIGINT AS place, * FROM");
            parquet_say_table(source);
            database_say(&source->base, "LIMIT 0");
            done = database_run(&source->base);
        }
        done = done && gather(source, own, file);
        input_close(in);
    }
    return done;
}

/* DuckDB opens its target anew, which would not do for a pipe or a file that is appended to. */
static bool copy_query(database *base, FILE *to)
{
    FILE *draft = tmpfile();
    if (!draft)
        return cannot_write("a temporary file");
    database_say(base, ") TO '/dev/fd/%d' (FORMAT parquet, USE_TMP_FILE false)", fileno(draft));
    const bool done = database_run(base);
    char block[BUFSIZ];
    for (size_t count; done && (count = fread(block, 1, sizeof block, draft)) > 0;)
        fwrite(block, 1, count, to);
    fclose(draft);
    return done;
}

/* A list that is used is spread over its columns, so that the text reads as the file did. Any other
 * may vary in length, and is written as text. */
static void write_header(parquet_file *source, const layout *columns, FILE *to)
{
    for (size_t f = 0, c = 0; f < source->count; c += source->fields[f++].width) {
        parquet_field *field = &source->fields[f];
        const size_t length = strlen(field->name);
        bool is_used = false;
        for (field->width = !field->is_list; field->is_list && c + field->width < columns->width;
             field->width++) {
            if (!is_element(columns, c + field->width, field->name, length))
                break;
            is_used = is_used || columns->roles[c + field->width] == ROLE_USED;
        }
        field->content = field->is_list && !is_used ? HOLDS_OTHER : field->content;
        for (size_t i = 0; i < (is_used ? field->width : 1); i++) {
            fputs(f + i > 0 ? "," : "", to);
            name_to_csv(to, is_used ? columns->names[c + i] : field->name);
        }
    }
    putc('\n', to);
}

static bool write_field(const parquet_field *field, span text, FILE *to)
{
    if (field->content != HOLDS_NUMBERS) {
        char *own = name_as_utf8(text.text, text.length);
        const bool done = own != NULL;
        if (done)
            name_to_csv(to, own);
        free(own);
        return done;
    }
    for (size_t i = 0; i < text.length; i++)
        if (!strchr("[ ]", text.text[i]))
            putc(text.text[i], to);
    for (size_t c = 1; text.length == 0 && c < field->width; c++)
        putc(',', to);
    return true;
}

static bool write_csv(parquet_file *source, const layout *columns, FILE *to)
{
    database *base = &source->base;
    write_header(source, columns, to);
    database_say(base, "SELECT ");
    for (size_t f = 0; f < source->count; f++) {
        const parquet_field *field = &source->fields[f];
        /* Booleans become 0 and 1. */
        if (field->content == HOLDS_NUMBERS && field->type == EXEMPLAR_UINT8)
            database_say(base, "c%zu::UTINYINT%s::VARCHAR, ", f, field->is_list ? "[]" : "");
        else
            database_say(base, "c%zu::VARCHAR, ", f);
    }
    database_say(base, "0 FROM picked ORDER BY place");
    bool done = database_run(base);
    while (done && database_next_chunk(base))
        for (size_t row = 0; row < base->rows; row++)
            for (size_t f = 0; done && f < source->count; f++) {
                done =
                    write_field(&source->fields[f], vector_text(database_vector(base, f), row), to);
                putc(f + 1 < source->count ? ',' : '\n', to);
            }
    return done && !base->failed;
}

bool write_from_parquet(FILE *to, file_format format, const picks *own)
{
    parquet_file source = {0};
    input *in = allocate_zeros(1, sizeof *in);
    bool done = in && gather_all(&source, own, in);
    source.base.file = own->work->arguments->given[FLAG_OUTPUT];
    if (done && format == FORMAT_PARQUET) {
        database_say(&source.base, "COPY (SELECT ");
        for (size_t f = 0; f < source.count; f++) {
            database_say(&source.base, "%sc%zu AS ", f ? ", " : "", f);
            database_say_name(&source.base, source.fields[f].name);
        }
        database_say(&source.base, " FROM picked ORDER BY picked.place");
        done = copy_query(&source.base, to);
    } else if (done) {
        done = write_csv(&source, &own->work->data.columns, to);
    }
    parquet_close(&source);
    free(in);
    return done;
}

bool write_as_parquet(FILE *to, FILE *text, const picks *own)
{
    const layout *columns = &own->work->data.columns;
    const size_t size = type_size(columns->type);
    database base;
    bool done = database_open(&base, own->work->arguments->given[FLAG_OUTPUT]);
    if (columns->is_text)
        database_say(
            &base,
            "COPY (SELECT * FROM read_csv('/dev/fd/%d', delim = '%c', decimal_separator = '%c', "
            "header = %s, quote = '\"', escape = '\"', sample_size = -1, auto_type_candidates = "
            "['BIGINT', 'DOUBLE', 'VARCHAR'])",
            fileno(text), columns->separator, columns->mark == ',' ? ',' : '.',
            columns->header ? "true" : "false");
    else
        database_say(
            &base,
            "COPY (SELECT string_split(line, ',')::%s[] AS vector FROM read_csv('/dev/fd/%d', "
            "delim = ';', header = false, auto_detect = false, max_line_size = 33554432, columns = "
            "{'line': 'VARCHAR'})",
            size == 1               ? "UTINYINT"
            : size == sizeof(float) ? "FLOAT"
                                    : "DOUBLE",
            fileno(text));
    done = done && copy_query(&base, to);
    database_close(&base);
    return done;
}

/* Reads an array of numbers in either index order, in batches. It selects the used columns and
 * converts them to one of the library's types. */
#include "cli/read/binary/binary.h"

#include "cli/read/batch/cells.h"
#include "cli/read/columns/settle.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    reading *file;
    const binary_header *header;
    size_t rows;          /* that the header promises, or of the slice */
    size_t first, others; /* the rows before the slice, and all those outside it */
    size_t row_bytes;     /* in the file */
    size_t done;          /* rows */
    const char *mapped;   /* the first row, if they are used where they lie */
    array raw;
    size_t raw_first, raw_rows;      /* the rows that it has, where the first index runs fastest */
    array records, numbers, origins; /* of one batch: all columns, and the used ones */
} body;

bool read_header_bytes(input *in, void *to, size_t bytes)
{
    if (input_read(in, to, bytes) == bytes)
        return true;
    return !in->failed && FAIL("%s: the file ends within its header", in->name);
}

number_format numbers_of_format(file_format format)
{
    static const number_format formats[] = {
        [FORMAT_FVECS] = {'f', 4}, [FORMAT_BVECS] = {'u', 1}, [FORMAT_IVECS] = {'i', 4},
        [FORMAT_FBIN] = {'f', 4},  [FORMAT_U8BIN] = {'u', 1}, [FORMAT_I8BIN] = {'i', 1},
        [FORMAT_IBIN] = {'i', 4}};
    return formats[format];
}

/* Height and width, with one, three or four channels before or after them. */
static image_shape image_of(const binary_header *header)
{
    const uint64_t *sides = header->shape + 1;
    const bool last = header->dimensions == 4 && sides[2] <= 4 && sides[2] != 2;
    const bool first = header->dimensions == 4 && !last && sides[0] <= 4 && sides[0] != 2;
    if ((header->dimensions != 3 && !last && !first) || sides[first] < 4 || sides[first + 1] < 4)
        return (image_shape){0};
    return (image_shape){(size_t)sides[first], (size_t)sides[first + 1],
                         (size_t)(last    ? sides[2]
                                  : first ? sides[0]
                                          : 1),
                         first};
}

static bool read_shape(body *own)
{
    const binary_header *header = own->header;
    const char *name = own->file->in.name;
    if (header->dimensions == 0)
        return FAIL("%s: the file holds a single number, not rows", name);
    uint64_t width = 1;
    for (size_t i = 1; i < header->dimensions; i++) {
        if (header->shape[i] == 0)
            return FAIL("%s: the rows have no columns", name);
        if (header->shape[i] > MOST_COLUMNS / width)
            return FAIL("%s: the header promises more than %zu columns, which is the limit", name,
                        MOST_COLUMNS);
        width *= header->shape[i];
    }
    own->row_bytes = (size_t)width * header->format.size + (header->is_vecs ? VECS_PREFIX : 0);
    if (header->shape[0] > SIZE_MAX / 2 / own->row_bytes)
        return FAIL("%s: the header promises more numbers than memory can address", name);
    own->rows = header->is_vecs ? SIZE_MAX / own->row_bytes : (size_t)header->shape[0];
    layout *columns = own->file->columns;
    columns->type = type_for(header->format);
    columns->image = image_of(header);
    columns->has_signed_bytes = header->format.kind == 'i' && header->format.size == 1;
    return layout_init(columns, (size_t)width);
}

static bool check_length(const body *own, uint64_t found)
{
    const char *name = own->file->in.name;
    const size_t promised = own->rows * own->row_bytes;
    if (own->header->is_vecs)
        return found % own->row_bytes == 0 ||
               FAIL("%s: the file ends within row %zu (copy or download it again)", name,
                    (size_t)(found / own->row_bytes));
    if (found > promised && !own->header->is_followed)
        return FAIL("%s: more follows the %zu bytes of numbers that the header promises", name,
                    promised);
    return found >= promised ||
           FAIL(
               "%s: the header promises %zu bytes of numbers, but the file ends after %zu (copy or "
               "download it again)",
               name, promised, (size_t)found);
}

/* Adds up to so many bytes: fewer only at the end, or after a failure. False if there is no memory.
 */
static bool read_bytes(input *in, size_t bytes, array *raw)
{
    for (bytes += raw->count; raw->count < bytes;) {
        const size_t doubled = 2 * raw->count + INPUT_BUFFER;
        const size_t goal = doubled < bytes ? doubled : bytes;
        if (!array_reserve(raw, goal, 1))
            return false;
        raw->count += input_read(in, (char *)raw->data + raw->count, goal - raw->count);
        if (raw->count < goal)
            break;
    }
    return true;
}

/* Where a column, counted with the last index fastest, comes when the first runs fastest. */
static size_t reversed_column(const binary_header *header, size_t column)
{
    size_t reversed = 0;
    for (size_t i = header->dimensions; i-- > 1; column /= (size_t)header->shape[i])
        reversed = reversed * (size_t)header->shape[i] + column % (size_t)header->shape[i];
    return reversed;
}

static bool decode_rows(body *own, size_t count)
{
    const binary_header *header = own->header;
    const layout *columns = own->file->columns;
    const size_t size = header->format.size, element = type_size(columns->type);
    const unsigned char *raw = own->raw.data;
    if (!array_reserve(&own->records, count * columns->width, element))
        return false;
    char *to = own->records.data;
    for (size_t i = 0; i < count && header->first_index_fastest; i++)
        for (size_t c = 0; c < columns->width; c++, to += element)
            decode_numbers(header->format,
                           raw + (reversed_column(header, c) * own->raw_rows + own->done -
                                  own->raw_first + i) *
                                     size,
                           size, 1, columns->type, to);
    for (size_t i = 0; i < count && !header->first_index_fastest; i++, raw += own->row_bytes) {
        if (header->is_vecs && decode_unsigned(raw, VECS_PREFIX, false) != columns->width)
            return FAIL("%s: row %zu does not have the %zu columns of the first (--format says "
                        "whether it is fvecs, ivecs or bvecs)",
                        own->file->in.name, own->first + own->done + i, columns->width);
        decode_numbers(header->format, raw + (header->is_vecs ? VECS_PREFIX : 0), size,
                       columns->width, columns->type, to + i * columns->width * element);
    }
    return true;
}

static bool is_finite_row(const exemplar_matrix *all, size_t row)
{
    const float *singles = (const float *)all->data + row * all->columns;
    const double *doubles = (const double *)all->data + row * all->columns;
    int flaws = 0; /* x - x is NaN unless x is finite */
    if (all->type == EXEMPLAR_FP32) {
#pragma omp simd reduction(| : flaws)
        for (size_t c = 0; c < all->columns; c++)
            flaws |= singles[c] - singles[c] != 0;
    }
    for (size_t c = 0; all->type == EXEMPLAR_FP64 && c < all->columns; c++)
        flaws |= doubles[c] - doubles[c] != 0;
    return !flaws;
}

/* Most rows are used whole, and need only be copied. */
static bool take_row(body *own, const exemplar_matrix *all, size_t i)
{
    const layout *columns = own->file->columns;
    const size_t element = type_size(columns->type), bytes = columns->width * element;
    const char *record = (const char *)all->data + i * bytes;
    row_draft row = {own->file, 0, own->file->common,
                     .next =
                         (char *)own->numbers.data + own->origins.count * columns->used * element};
    row.origin.number = own->first + own->done + i;
    const bool is_plain =
        columns->used == columns->width && !own->file->options->missing && is_finite_row(all, i);
    if (is_plain && !own->mapped)
        memcpy(row.next, record, bytes);
    for (size_t c = 0; !is_plain && c < columns->width; c++)
        if ((columns->roles[c] == ROLE_USED || columns->roles[c] == ROLE_SIDE) &&
            !take_number_cell(&row, c, table_at(all, i, c)))
            return false;
    row.origin.number -= own->first;
    row.origin.name = (span){"", 0};
    row.origin.record = (span){record, bytes};
    return row.is_incomplete || array_append(&own->origins, &row.origin, sizeof row.origin);
}

static bool hand_over(body *own, size_t count)
{
    const layout *columns = own->file->columns;
    const size_t element = type_size(columns->type), bytes = columns->width * element;
    if (!own->mapped && !decode_rows(own, count))
        return false;
    const exemplar_matrix all = {own->mapped ? own->mapped + own->done * bytes : own->records.data,
                                 columns->type,
                                 count,
                                 columns->width,
                                 0,
                                 0};
    own->origins.count = 0;
    if (!array_reserve(&own->numbers, count * columns->used, element))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!take_row(own, &all, i))
            return false;
    own->done += count;
    const batch whole = {{own->mapped ? all.data : own->numbers.data, columns->type,
                          own->origins.count, columns->used, 0, 0},
                         own->origins.data,
                         own->done};
    return own->file->sink.take(own->file->sink.context, &whole);
}

/* The file's length is known to be right. */
static bool enter_slice(body *own, uint64_t length)
{
    const read_options *options = own->file->options;
    const size_t all = (size_t)(length / own->row_bytes);
    own->first = slice_start(all, options->slice, options->slices);
    own->rows = slice_start(all, options->slice + 1, options->slices) - own->first;
    own->others = all - own->rows;
    const size_t step =
        own->header->first_index_fastest ? own->header->format.size : own->row_bytes;
    return input_pass(&own->file->in, (uint64_t)own->first * step);
}

/* Where the first index runs fastest, no row is complete before the last column. */
static bool read_columns(body *own)
{
    input *in = &own->file->in;
    const size_t size = own->header->format.size, width = own->file->columns->width;
    const size_t runs = own->others ? width : 1;
    for (size_t run = 0; run < runs; run++)
        if ((run > 0 && !input_pass(in, (uint64_t)own->others * size)) ||
            !read_bytes(in, own->rows * own->row_bytes / runs, &own->raw))
            return false;
    return !in->failed && check_length(own, own->raw.count);
}

static bool map_body(body *own)
{
    const read_options *options = own->file->options;
    const layout *columns = own->file->columns;
    const binary_header *header = own->header;
    if (options->map && is_native(header->format) && !header->first_index_fastest &&
        !header->is_vecs && columns->used == columns->width && !options->drop_incomplete &&
        !options->missing && !is_changed(columns) && !columns->has_pairs &&
        columns->type == type_for(header->format) &&
        mapping_open(options->map, &own->file->in, header->format.size, options->most_held))
        own->mapped = options->map->unread;
    return own->mapped != NULL;
}

static bool hand_over_mapped(body *own)
{
    const size_t step = batch_rows(own->file->columns->width);
    while (own->done < own->rows) {
        const char *start = own->mapped + own->done * own->row_bytes;
        if (!hand_over(own, own->rows - own->done < step ? own->rows - own->done : step))
            return false;
        mapping_pass(own->file->options->map, start, own->mapped + own->done * own->row_bytes);
    }
    return true;
}

/* Reads as many rows of each column as may be held, and then the next rows. */
static bool hand_over_columns(body *own, const mapping *map)
{
    const size_t size = own->header->format.size, width = own->file->columns->width,
                 step = batch_rows(width), fit = own->file->options->most_held / own->row_bytes,
                 most = fit > step ? fit : step;
    while (own->done < own->rows) {
        own->raw_first = own->done;
        own->raw_rows = own->rows - own->done < most ? own->rows - own->done : most;
        own->raw.count = 0;
        for (size_t c = 0, bytes = own->raw_rows * size; c < width; c++) {
            const char *start = map->unread + (c * (own->rows + own->others) + own->done) * size;
            if (!array_extend(&own->raw, mapping_peek(map, start, bytes), bytes, 1))
                return false;
        }
        for (size_t end = own->done + own->raw_rows; own->done < end;)
            if (!hand_over(own, end - own->done < step ? end - own->done : step))
                return false;
    }
    return true;
}

static bool read_body(body *own)
{
    if (map_body(own))
        return hand_over_mapped(own);
    input *in = &own->file->in;
    const size_t step = batch_rows(own->file->columns->width);
    const bool at_once = own->header->first_index_fastest;
    const size_t most_held = own->file->options->most_held;
    mapping map;
    if (at_once && most_held > 0 && own->rows * own->row_bytes > most_held &&
        mapping_open(&map, in, 1, most_held)) {
        const bool done = hand_over_columns(own, &map);
        mapping_close(&map);
        return done;
    }
    own->raw_rows = own->rows;
    if (at_once && !read_columns(own))
        return false;
    size_t rest = 0;
    for (size_t count = step; count == step && own->done < own->rows;) {
        count = own->rows - own->done < step ? own->rows - own->done : step;
        if (!at_once) {
            own->raw.count = 0;
            if (!read_bytes(in, count * own->row_bytes, &own->raw))
                return false;
            count = own->raw.count / own->row_bytes;
            rest = own->raw.count % own->row_bytes;
        }
        if (count > 0 && !hand_over(own, count))
            return false;
    }
    const bool more = !own->others && !own->header->is_followed && input_fill(in);
    return !in->failed && check_length(own, own->done * own->row_bytes + rest + more);
}

bool read_binary(reading *file, const binary_header *header)
{
    /* Where each file of DATA is an array of one dimension and of one length, each is a row. */
    const layout *all = file->options->continues ? file->options->like : file->options->surveyed;
    binary_header shaped = *header;
    file->columns->flat_length =
        header->dimensions == 1 && file->options->surveys ? (size_t)header->shape[0] : 0;
    if (all && header->dimensions == 1 && all->flat_length > 1) {
        shaped.shape[shaped.dimensions++] = header->shape[0];
        shaped.shape[0] = 1;
    }
    body own = {file, &shaped};
    const uint64_t left = input_left(&file->in);
    const bool done = read_shape(&own) && (left == UINT64_MAX || check_length(&own, left)) &&
                      settle_columns(file) && (!file->options->slices || enter_slice(&own, left)) &&
                      read_body(&own);
    free(own.raw.data);
    free(own.records.data);
    free(own.numbers.data);
    free(own.origins.data);
    return done;
}

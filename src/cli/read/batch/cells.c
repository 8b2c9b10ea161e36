/* Turns text and numbers into a row's numbers, name and sides. Each refusal names the place, the
 * value and a remedy. */
#include "cli/read/batch/cells.h"

#include "cli/base/names.h"
#include "cli/read/input/date.h"
#include "cli/read/input/decode.h"
#include "cli/read/input/list.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#define NAME_JOINT ", "
#define CORRECT_IT "correct it, or leave the column out with --ignore"

field_kind classify_cell(const read_options *options, const layout *columns, span text, char mark,
                         double *number)
{
    for (span rest = span_of(options->missing ? options->missing : ""); rest.length > 0;)
        if (span_equals(span_after(take_word(&rest, ","), 0), text))
            return FIELD_MISSING;
    const field_kind kind = classify(text, mark, number);
    const bool has_words =
        !options->missing && columns->is_text && columns->format != FORMAT_JSON_LINES;
    return kind == FIELD_MISSING && text.length > 0 && !has_words ? FIELD_WORD : kind;
}

static const char *unit_of(const row_draft *row)
{
    return row->line ? "line" : "row";
}

static size_t place_of(const row_draft *row)
{
    return row->line ? row->line : row->origin.number;
}

static bool refuse(const row_draft *row, span field, size_t column, const char *verdict,
                   const char *advice)
{
    char *text = name_as_utf8(field.text, field.length);
    if (text)
        complain("%s, %s %zu, column %s: \"%s\" %s (%s)", row->file->in.name, unit_of(row),
                 place_of(row), label_of(row->file->columns, column).text,
                 quote(text, strlen(text)).text, verdict, advice);
    free(text);
    return false;
}

/* Sets the layout's decimal mark if the field shows it, and refuses a field that leaves it open. */
static bool learn_mark(const row_draft *row, span field, size_t column)
{
    layout *columns = row->file->columns;
    const mark_evidence evidence = evidence_of(field);
    const bool has_comma = memchr(field.text, ',', field.length);
    /* Where semicolons separate, a point often sets thousands apart. But no angle has thousands. */
    const bool is_angle = row->file->options->has_places && column < columns->width &&
                          columns->roles[column] == ROLE_USED;
    if (evidence == SAYS_EITHER && !is_angle && (columns->separator == ';' || has_comma))
        return refuse(row, field, column, "may have decimals or thousands",
                      "name the decimal mark with --decimal point or --decimal comma");
    if (evidence != SAYS_NOTHING)
        columns->mark =
            evidence == SAYS_COMMA || (evidence == SAYS_EITHER && has_comma) ? ',' : '.';
    return true;
}

static bool parse_number(const row_draft *row, span field, size_t column, double *number)
{
    const layout *columns = row->file->columns;
    const read_options *options = row->file->options;
    if (!columns->mark &&
        (memchr(field.text, '.', field.length) || memchr(field.text, ',', field.length)) &&
        !learn_mark(row, field, column))
        return false;
    const field_kind kind =
        classify_cell(options, columns, field, (char)(columns->mark ? columns->mark : '.'), number);
    if (kind == FIELD_MISSING)
        *number = NAN;
    if (kind <= FIELD_FRACTION || kind == FIELD_MISSING ||
        (kind == FIELD_INFINITE && options->has_distances && *number > 0))
        return true;
    const char *advice = CORRECT_IT;
    if (kind == FIELD_WITH_UNIT && evidence_of(field) != SAYS_NOTHING)
        advice = "its decimal mark is not that of the other numbers; --decimal names the right one";
    else if (kind == FIELD_WITH_UNIT)
        advice = "remove its unit, or leave the column out with --ignore";
    else if (row->line == 1)
        advice = "correct it; --header, --skip and --ignore say what is not data";
    return refuse(row, field, column,
                  kind == FIELD_INFINITE ? "is not a finite number" : "is not a number", advice);
}

bool read_field(const reading *file, span field, size_t line, size_t column, double *number)
{
    return parse_number(&(row_draft){file, line}, field, column, number);
}

/* Gives NaN for a missing value. */
static bool parse_used(const row_draft *row, span text, size_t column, double *number)
{
    const read_options *options = row->file->options;
    const layout *columns = row->file->columns;
    const column_kind kind = columns->kinds[column];
    size_t code = 0;
    *number = NAN;
    if (kind == KIND_TRUTH && read_truth(text, number))
        return true;
    if (kind == KIND_NUMBER || kind == KIND_TRUTH || kind == KIND_CODE)
        return parse_number(row, text, column, number);
    if (kind == KIND_SITE ? text.length == 0
                          : classify_cell(options, columns, text, 0, &(double){0}) == FIELD_MISSING)
        return true;
    if (kind == KIND_DATE || kind == KIND_DAY_FIRST_DATE)
        return read_date(text, kind == KIND_DAY_FIRST_DATE, number) ||
               refuse(row, text, column, "is not a date like the others", CORRECT_IT);
    if (kind == KIND_RANK && options->unknown_levels &&
        !vocabulary_find(columns->levels[column], text, &code)) {
        __atomic_fetch_add(options->unknown_levels, 1, __ATOMIC_RELAXED);
        return true;
    }
    if (kind == KIND_RANK && !vocabulary_find(columns->levels[column], text, &code))
        return refuse(row, text, column, "is not a level of that ordered category",
                      "correct it; --categories takes the column without an order");
    if (kind != KIND_RANK &&
        !vocabulary_number(kind == KIND_SITE ? options->sites : options->categories, text, &code))
        return false;
    *number = (double)code;
    return true;
}

/* `text` is NULL where the file holds a number. */
static bool judge(row_draft *row, size_t column, bool is_used, double x, const span *text)
{
    const read_options *options = row->file->options;
    const layout *columns = row->file->columns;
    const bool is_cost = is_used && columns->has_pairs && columns->kinds[column] == KIND_NUMBER;
    if (isfinite(x) || (x > 0 && options->has_distances && is_used) ||
        (isnan(x) && (is_cost || (is_used && options->categories && !options->drop_incomplete))))
        return true;
    row->is_incomplete = true;
    if (isnan(x) && options->drop_incomplete)
        return true;
    const char *advice =
        !isnan(x) ? "replace it"
        : is_used && options->is_data && !options->has_distances
            ? "--drop-incomplete skips such rows, and --metric gower skips the missing values"
            : "--drop-incomplete skips such rows";
    if (text)
        return refuse(row, *text, column, "is not a number", advice);
    return FAIL("%s, %s %zu, column %s: %s (%s)", row->file->in.name, unit_of(row), place_of(row),
                label_of(columns, column).text,
                !isnan(x)                           ? "infinity is not a finite number"
                : columns->format == FORMAT_PARQUET ? "the value is missing, or NaN"
                                                    : "NaN is not a number",
                advice);
}

static bool put_used(row_draft *row, size_t column, double x, const span *text)
{
    const exemplar_type type = row->file->columns->type;
    store_number(type, x, row->next);
    row->next += type_size(type);
    return isfinite(x) || judge(row, column, true, x, text);
}

bool take_side_text(row_draft *row, row_side side, size_t column, span text)
{
    if (side == SIDE_GROUPS)
        return vocabulary_number(row->file->options->groups, text, &row->origin.group);
    double *x = &row->origin.sides[side];
    return (read_truth(text, x) || parse_number(row, text, column, x)) &&
           judge(row, column, false, *x, &text);
}

bool take_text_cell(row_draft *row, size_t column, span text)
{
    const layout *columns = row->file->columns;
    const column_role role = columns->roles[column];
    double x;
    if (role == ROLE_USED)
        return parse_used(row, text, column, &x) && put_used(row, column, x, &text);
    for (row_side side = 0; role == ROLE_SIDE && side < SIDES; side++)
        if (columns->sides[side] == column + 1 && !take_side_text(row, side, column, text))
            return false;
    if (role != ROLE_TEXT || text.length == 0)
        return true;
    const size_t joint = row->origin.name.length > 0 ? strlen(NAME_JOINT) : 0;
    row->origin.name.length += joint + text.length;
    return array_extend(row->names, NAME_JOINT, joint, 1) &&
           array_extend(row->names, text.text, text.length, 1);
}

bool take_number_cell(row_draft *row, size_t column, double x)
{
    const read_options *options = row->file->options;
    const layout *columns = row->file->columns;
    double listed;
    for (span rest = span_of(options->missing ? options->missing : ""); rest.length > 0;)
        if (read_number(span_after(take_word(&rest, ","), 0), '.', &listed) && listed == x)
            x = NAN;
    if (columns->roles[column] == ROLE_USED)
        return put_used(row, column, x, NULL);
    for (row_side side = 0; side < SIDES; side++)
        if (columns->sides[side] == column + 1) {
            if (side == SIDE_GROUPS ? !number_as_word(options->groups, x, &row->origin.group)
                                    : !judge(row, column, false, x, NULL))
                return false;
            if (side != SIDE_GROUPS)
                row->origin.sides[side] = x;
        }
    return true;
}

bool check_length_of(const row_draft *row, const layout_field *field, size_t length)
{
    return length == field->width ||
           FAIL("%s, %s %zu: the list \"%s\" has %zu numbers, but others have %zu (--ignore leaves "
                "it out)",
                row->file->in.name, unit_of(row), place_of(row),
                quote(field->name, strlen(field->name)).text, length, field->width);
}

/* Each pair of hexadecimal digits is a byte, whose lowest bit comes first. */
static bool take_bits(row_draft *row, const layout_field *field, span text)
{
    const bool is_hex = field->form == FORM_HEXADECIMAL;
    for (size_t i = 0; i < text.length; i++)
        if (is_hex ? !isxdigit((unsigned char)text.text[i])
                   : text.text[i] != '0' && text.text[i] != '1')
            return refuse(row, text, field->first,
                          is_hex ? "is not hexadecimal" : "is not a string of bits", "correct it");
    if ((!is_hex || text.length != (field->width + 7) / 8 * 2) &&
        !check_length_of(row, field, text.length * (is_hex ? 4 : 1)))
        return false;
    if (is_hex && text.length % 2)
        return refuse(row, text, field->first, "has an odd count of digits", "correct it");
    for (size_t c = 0; c < field->width; c++) {
        const int digit = tolower((unsigned char)text.text[is_hex ? c / 4 ^ 1 : c]);
        const int value = digit >= 'a' ? digit - 'a' + 10 : digit - '0';
        if (row->file->columns->roles[field->first + c] == ROLE_USED)
            put_used(row, field->first + c, value >> (is_hex ? c % 4 : 0) & 1, NULL);
    }
    return true;
}

static bool take_list(row_draft *row, const layout_field *field, span text)
{
    const column_role *roles = row->file->columns->roles;
    span rest, item;
    size_t count = 0;
    if (!open_list(text, &rest))
        return refuse(row, text, field->first, "is not a list like the others", CORRECT_IT);
    for (; (item = take_item(&rest)).length > 0; count++) {
        const size_t column = field->first + count;
        double x = NAN;
        if (span_is(item, "..."))
            return refuse(row, item, field->first,
                          "shows that the list was cut short when it was written",
                          "save it again, from tolist() or as Parquet");
        if (count >= field->width || roles[column] != ROLE_USED)
            continue;
        if (!read_number(item, '.', &x) && !read_truth(item, &x) &&
            classify(item, '.', &x) != FIELD_MISSING)
            return refuse(row, item, column, "is not a finite number", CORRECT_IT);
        if (!put_used(row, column, x, isnan(x) ? &item : NULL))
            return false;
    }
    return check_length_of(row, field, count);
}

bool take_vector_cell(row_draft *row, const layout_field *field, span text)
{
    const layout *columns = row->file->columns;
    span inside;
    if (classify_cell(row->file->options, columns, text, 0, &(double){0}) != FIELD_MISSING &&
        !(field->form == FORM_LIST && open_list(text, &inside) && take_item(&inside).length == 0))
        return (field->form == FORM_LIST ? take_list : take_bits)(row, field, text);
    for (size_t c = field->first; c < field->first + field->width; c++)
        if (columns->roles[c] == ROLE_USED && !put_used(row, c, NAN, &text))
            return false;
    return true;
}

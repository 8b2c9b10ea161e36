/* Splits the first lines of a text, and tells their separator. Each likely separator is tried, and
 * the one whose records fit together best is taken. */
#include "cli/read/text/head.h"

#include "cli/base/message.h"
#include "cli/read/input/list.h"
#include "cli/read/input/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The fields, their text and the record's own text share one allocation. */
static bool keep(array *records, record whole, head_record retained)
{
    size_t bytes = whole.count * sizeof(span) + whole.text.length;
    for (size_t c = 0; c < whole.count; c++)
        bytes += whole.fields[c].length;
    span *fields = allocate_zeros(bytes + 1, 1);
    if (!fields)
        return false;
    char *text = (char *)(fields + whole.count);
    retained.own = whole;
    retained.own.fields = fields;
    retained.own.text.text = memcpy(text, whole.text.text, whole.text.length);
    text += whole.text.length;
    for (size_t c = 0; c < whole.count; text += fields[c++].length) {
        double number;
        fields[c] = (span){memcpy(text, whole.fields[c].text, whole.fields[c].length),
                           whole.fields[c].length};
        const field_kind kind = classify(fields[c], 0, &number);
        retained.numbers += is_numeric(kind);
        list_shape list;
        retained.words += kind > FIELD_MISSING;
        retained.values +=
            read_truth(fields[c], &number) || (measure_list(fields[c], &list) && list.length > 1);
    }
    if (array_append(records, &retained, sizeof retained))
        return true;
    free(fields);
    return false;
}

static bool has_data(const head *first)
{
    for (size_t i = 0; i < first->count; i++)
        if (!first->records[i].own.marked && first->records[i].numbers > 0)
            return true;
    return false;
}

/* Where no other line has a number, lines that start like comments are the data: those in which a
 * word follows the mark at once or, failing that, all that have a number. */
static void unmark_if_alone(head *first)
{
    for (int any = 0; any <= 1 && !has_data(first); any++)
        for (head_record *row = first->records; row < first->records + first->count; row++) {
            const size_t mark = comment_mark(row->own.text);
            if (any ? row->numbers > 0
                    : mark < row->own.text.length && !is_blank(row->own.text.text[mark]))
                row->own.marked = false;
        }
}

bool head_split(head *first, const lines *text, char separator, yes_or_no comments)
{
    const size_t skip = text->number;
    splitter splitting;
    splitter_init(&splitting, separator, comments);
    array records = {0};
    head_record next = {.line = skip + 1};
    split_state state = array_reserve(&records, 1, sizeof next) ? RECORD_WHOLE : RECORD_FAILED;
    for (size_t i = skip; i - text->skipped < text->head.count && state <= RECORD_OPEN; i++) {
        record whole;
        state = split_line(&splitting, head_line(text, i - text->skipped), &whole);
        next.last_line = i + 1;
        if (state == RECORD_WHOLE && whole.filled > 0 && !keep(&records, whole, next))
            state = RECORD_FAILED;
        if (state == RECORD_WHOLE)
            next = (head_record){.line = i + 2, .follows_blank = whole.filled == 0};
    }
    splitter_free(&splitting);
    *first = (head){records.data, records.count, separator};
    if (comments == ANSWER_ANY)
        unmark_if_alone(first);
    return state != RECORD_FAILED;
}

void head_free(head *first)
{
    for (size_t i = 0; i < first->count; i++)
        free((void *)first->records[i].own.fields);
    free(first->records);
    *first = (head){0};
}

typedef struct {
    size_t rows; /* the lines of those that have a list, a truth value, or a number among other
                    fields */
    size_t numbers, fields;
    bool commas_are_inner; /* each stands between two digits, as a decimal comma does */
    bool starts_narrow;    /* a line of one field comes right before rows of two */
} fit;

static bool has_outer_comma(span line)
{
    for (size_t i = 0; i < line.length; i++)
        if (line.text[i] == ',' &&
            (i == 0 || i + 1 == line.length || !isdigit((unsigned char)line.text[i - 1]) ||
             !isdigit((unsigned char)line.text[i + 1])))
            return true;
    return false;
}

static fit fit_of(const head *first)
{
    fit own = {.commas_are_inner = true};
    for (const head_record *row = first->records; row < first->records + first->count; row++) {
        if (row->own.marked || (row->values == 0 && (row->own.count < 2 || row->numbers == 0)))
            continue;
        if (own.rows == 0 && row > first->records && !row[-1].own.marked && !row->follows_blank) {
            own.starts_narrow = row->own.count == 2 && row[-1].own.count == 1;
            /* A header that has the same commas shows that they separate. */
            own.commas_are_inner = first->separator != ',' || row[-1].own.count != row->own.count;
        }
        own.rows += row->last_line + 1 - row->line;
        own.fields += row->own.count;
        own.numbers += row->numbers + row->values;
        /* With a space between them, two numbers can pass for one with thousands. */
        for (size_t c = 0; c < row->own.count && first->separator == ','; c++) {
            const span field = row->own.fields[c];
            own.numbers -= memchr(field.text, ' ', field.length) &&
                           evidence_of(field) == SAYS_NOTHING &&
                           classify(field, 0, &(double){0}) == FIELD_WHOLE;
        }
        own.commas_are_inner = own.commas_are_inner && !has_outer_comma(row->own.text);
    }
    return own;
}

/* The first three seldom occur by chance. Commas do in numbers, and spaces in text. */
static const char separators[] = ALL_SEPARATORS;
enum { RARE = 3, COMMA = 3, SPACE = 4, SEPARATORS };

static size_t choose(const fit fits[SEPARATORS])
{
    const fit *comma = &fits[COMMA], *space = &fits[SPACE];
    size_t rare = 0;
    for (size_t i = 1; i < RARE; i++)
        rare = fits[i].rows > fits[rare].rows ? i : rare;
    if (2 * fits[rare].rows > comma->rows && 2 * fits[rare].rows > space->rows)
        return rare;
    if (2 * comma->rows < space->rows)
        return SPACE;
    return comma->commas_are_inner && 2 * space->rows > comma->rows &&
                   space->numbers * comma->fields > comma->numbers * space->fields
               ? SPACE
               : COMMA;
}

bool head_guess(head *first, const lines *text, char usual, yes_or_no comments)
{
    fit fits[SEPARATORS];
    for (size_t i = 0; i < SEPARATORS; i++) {
        if (!head_split(first, text, separators[i], comments))
            return false;
        fits[i] = fit_of(first);
        head_free(first);
    }
    const size_t best = choose(fits);
    const bool may_be_decimal = best == COMMA && fits[best].commas_are_inner;
    if (may_be_decimal && usual)
        return head_split(first, text, usual, comments);
    if (may_be_decimal && fits[best].starts_narrow)
        return FAIL("%s: the commas may be decimal commas, or may separate two columns under a "
                    "title (say which with --decimal comma or --separator comma)",
                    text->in->name);
    return head_split(first, text, separators[best], comments);
}

static bool is_even(const head *first)
{
    size_t count = 0;
    for (const head_record *row = first->records; row < first->records + first->count; row++) {
        count = count || row->own.marked ? count : row->own.count;
        if (!row->own.marked && row->own.count != count)
            return false;
    }
    return count > 1;
}

bool head_prefer_even(head *first, const lines *text, yes_or_no comments)
{
    for (size_t i = 0; i < SPACE && (first->separator == ' ' || !is_even(first)); i++) {
        head other;
        const bool done = head_split(&other, text, separators[i], comments),
                   suits = done && is_even(&other);
        head_free(suits ? first : &other);
        if (suits)
            *first = other;
        if (!done)
            return false;
    }
    return true;
}

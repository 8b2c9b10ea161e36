/* Counts the kinds of cell in each field. Plain numbers are only recognised, not read, and a line
 * that has nothing else is not even split. */
#include "cli/read/text/survey.h"

#include "cli/read/input/date.h"
#include "cli/read/input/list.h"

#include <ctype.h>

typedef struct {
    size_t last_before;
    bool (*visit)(void *context, span line, size_t number);
    void *context;
} line_filter;

static bool visit_if_row(void *context, span line, size_t number)
{
    const line_filter *own = context;
    return number <= own->last_before || own->visit(own->context, line, number);
}

bool survey_lines(const reading *file, lines *text,
                  bool (*visit)(void *context, span line, size_t number), void *context)
{
    line_filter filter = {text->number, visit, context};
    const bool may_hold = file->options->categories && !file->options->streams;
    if (!file->in.ended && (file->in.can_reopen || may_hold))
        return lines_preview(text, visit_if_row, &filter);
    bool done = true;
    for (size_t i = 0; done && i < text->head.count; i++)
        done = visit_if_row(&filter, head_line(text, i), text->skipped + i + 1);
    return done;
}

static size_t count_leading(span cell, char last_digit)
{
    size_t count = 0;
    while (count < cell.length && cell.text[count] >= '0' && cell.text[count] <= last_digit)
        count++;
    return count;
}

static void add_number(field_facts *own, span cell, bool has_bits)
{
    own->numbers++;
    own->has_negatives |= cell.text[0] == '-';
    own->padded +=
        cell.text[0] == '0' && cell.length > 1 && count_leading(cell, '9') == cell.length;
    if (has_bits && count_leading(cell, '1') == cell.length) {
        own->bit_strings++;
        facts_add_list(own, cell.length);
    }
}

static void add_word(field_facts *own, span cell, bool is_mixed)
{
    list_shape list;
    double month_first = 0, day_first = 0;
    own->words++;
    own->truths += read_truth(cell, &(double){0});
    if (measure_list(cell, &list)) {
        own->lists++;
        own->has_fractions |= list.has_fractions;
        own->has_negatives |= list.has_negatives;
        facts_add_list(own, list.length);
    } else if (is_mixed) {
        const bool one = read_date(cell, false, &month_first),
                   other = read_date(cell, true, &day_first);
        own->month_first += one;
        own->day_first += other;
        own->has_doubtful_dates |= one && other && month_first != day_first;
    }
}

bool survey_cell(const reading *file, field_facts *facts, span cell, bool is_word)
{
    const read_options *options = file->options;
    const field_kind kind = !options->missing && is_plain_number(cell)
                                ? FIELD_WHOLE
                                : classify_cell(options, file->columns, cell, 0, &(double){0});
    if (kind == FIELD_MISSING) {
        facts->gaps += cell.length > 0;
        facts->gap_words +=
            cell.length > 0 && isalpha((unsigned char)*cell.text) && !span_is(cell, "nan");
        return true;
    }
    if (is_numeric(kind) &&
        (!is_word || (options->has_bits && count_leading(cell, '1') == cell.length)))
        add_number(facts, cell, options->has_bits);
    else
        add_word(facts, cell, options->categories);
    return !options->categories || facts_add_value(facts, cell);
}

typedef struct {
    const reading *file;
    splitter splitting;
    bool has_only_numbers; /* as far as the head shows */
    bool is_spoilt;        /* the reading itself will complain of that */
    size_t plain_lines;
} surveyor;

/* Whether it has only the characters of numbers, and no field that is empty or has a leading zero.
 */
static bool is_plain_line(span line, char separator)
{
    static const bool is_in_number[256] = {
        ['+'] = true, ['-'] = true, ['.'] = true, ['e'] = true, ['E'] = true};
    const unsigned char *at = (const unsigned char *)line.text, *end = at + line.length;
    for (; at < end; at++) {
        if (at[0] == '0' && at + 1 < end && (unsigned)(at[1] - '0') < 10)
            return false;
        const unsigned char *start = at;
        while (at < end && ((unsigned)(*at - '0') < 10 || is_in_number[*at]))
            at++;
        if (at == start || (unsigned)(at[-1] - '0') >= 10 ||
            (at < end && *at != (unsigned char)separator))
            return false;
    }
    return at > end;
}

static bool survey_line(void *context, span line, size_t number)
{
    (void)number;
    surveyor *own = context;
    const layout *columns = own->file->columns;
    record whole;
    if (own->is_spoilt || (own->has_only_numbers && !own->splitting.open &&
                           is_plain_line(line, columns->separator))) {
        own->plain_lines += !own->is_spoilt;
        return true;
    }
    const split_state state = split_line(&own->splitting, line, &whole);
    own->is_spoilt = state == RECORD_TOO_LONG;
    if (state != RECORD_WHOLE || whole.filled > columns->width ||
        (whole.marked && (own->file->options->comments == ANSWER_YES ||
                          columns->roles[0] != ROLE_TEXT || whole.filled < columns->width)))
        return state != RECORD_FAILED;
    for (size_t f = 0; f < whole.filled; f++)
        if (!survey_cell(own->file, &columns->facts[f], whole.fields[f], false))
            return false;
    return true;
}

bool survey_table(const reading *file, lines *text)
{
    layout *columns = file->columns;
    const read_options *options = file->options;
    surveyor own = {file, .has_only_numbers = !options->categories && !options->has_bits &&
                                              !options->missing &&
                                              count_role(columns, ROLE_USED) == columns->width};
    splitter_init(&own.splitting, columns->separator, options->comments);
    const bool done = layout_init_facts(columns) && survey_lines(file, text, survey_line, &own);
    for (size_t f = 0; done && f < columns->width; f++) {
        columns->facts[f].numbers += own.plain_lines;
        columns->facts[f].is_index = columns->roles[f] == ROLE_INDEX;
    }
    splitter_free(&own.splitting);
    return done;
}

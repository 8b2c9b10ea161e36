/* Lists the columns of each role and kind. A vector counts as one. */
#include "cli/read/columns/remarks.h"

#include <stdio.h>

#define ANY_KIND (~0U)

typedef struct {
    char text[8 * sizeof(listing)];
    size_t parts;
} sentence;

/* `roles` and `kinds` have a bit for each. */
static void add_part(sentence *said, const layout *columns, unsigned roles, unsigned kinds,
                     const char *reason)
{
    listing found = {0};
    for (column_run run = {0}; next_run(columns, &run);) {
        size_t count = 0;
        for (size_t c = run.first; c < run.first + run.width; c++)
            count += roles >> columns->roles[c] & kinds >> columns->kinds[c] & 1;
        if (count == run.width)
            listing_add(&found, found.count < MOST_NAMED ? run_label(columns, run).text : "");
        for (size_t c = run.first; count < run.width && c < run.first + run.width; c++)
            if (roles >> columns->roles[c] & kinds >> columns->kinds[c] & 1)
                listing_add(&found, found.count < MOST_NAMED ? label_of(columns, c).text : "");
    }
    const size_t length = strlen(said->text);
    if (found.count > 0)
        snprintf(said->text + length, sizeof said->text - length, "%s%s: %s",
                 said->parts++ ? "; " : "", reason, listed(&found, "column").text);
}

static void remark_on_roles(const reading *file)
{
    const layout *columns = file->columns;
    const read_options *options = file->options;
    sentence said = {""};
    add_part(&said, columns, 1U << ROLE_USED, ANY_KIND, "the distances use");
    add_part(&said, columns, 1U << ROLE_USED, 1U << KIND_CATEGORY | 1U << KIND_CODE,
             "words are taken for categories");
    add_part(&said, columns, 1U << ROLE_USED, 1U << KIND_RANK,
             "ordered categories count by their ranks");
    add_part(&said, columns, 1U << ROLE_USED, 1U << KIND_TRUTH, "true and false count as 1 and 0");
    add_part(
        &said, columns, 1U << ROLE_TEXT, ANY_KIND,
        options->categories
            ? "text that nearly always differs is left out of the distances, and names the rows"
            : "text is left out of the distances, and names the rows");
    add_part(&said, columns, 1U << ROLE_INDEX, ANY_KIND, "an index is left out");
    add_part(&said, columns, 1U << ROLE_EMPTY, ANY_KIND, "what is empty is left out");
    add_part(&said, columns, 1U << ROLE_IGNORED, ANY_KIND, "the rest is left out");
    if (said.parts > 1 || options->columns)
        note("%s: %s (%s that)", file->in.name, said.text,
             options->categories ? "--columns, --ignore and --categories change"
                                 : "--columns and --ignore change");
}

static void remark_on_values(const reading *file)
{
    const layout *columns = file->columns;
    listing gaps = {0}, padded = {0};
    for (size_t f = 0; columns->facts && f < columns->field_count; f++) {
        const field_facts *own = &columns->facts[f];
        const size_t c = columns->fields[f].first;
        if (columns->roles[c] != ROLE_USED || columns->fields[f].form != FORM_PLAIN)
            continue;
        if (columns->kinds[c] == KIND_CATEGORY && own->gap_words > 0 && !file->options->missing)
            listing_add(&gaps, label_of(columns, c).text);
        if (columns->kinds[c] == KIND_NUMBER && own->padded > 0)
            listing_add(&padded, label_of(columns, c).text);
        if (columns->kinds[c] == KIND_DATE && own->has_doubtful_dates &&
            own->day_first == own->month_first)
            note("%s: the dates of column %s are read with the month first (write 2024-03-31 to be "
                 "sure)",
                 file->in.name, label_of(columns, c).text);
    }
    listing_note(
        &gaps, file->in.name,
        "words such as NA and None count as missing values (--missing '' makes them categories)",
        "column");
    listing_note(&padded, file->in.name,
                 "what has leading zeros, as codes do, counts as a number (--ignore leaves it out, "
                 "and --metric gower makes it a category)",
                 "column");
    if (columns->has_signed_bytes)
        note("%s: the bytes have a sign, so 128 is added to each, as sentence-transformers has "
             "taken it off",
             file->in.name);
}

void remark_on_columns(const reading *file, bool follows_data)
{
    sentence said = {""};
    if (file->options->is_data && !follows_data) {
        remark_on_roles(file);
        remark_on_values(file);
    } else {
        add_part(&said, file->columns,
                 follows_data ? ~(1U << ROLE_USED | 1U << ROLE_SIDE |
                                  (file->options->is_pool ? 1U << ROLE_TEXT : 0))
                              : 1U << ROLE_EMPTY,
                 ANY_KIND,
                 file->options->is_for_model ? "what the model does not use is left out"
                 : follows_data              ? "what the data does not use is left out"
                                             : "what is empty is left out");
    }
    if (said.parts > 0)
        note("%s: %s", file->in.name, said.text);
}

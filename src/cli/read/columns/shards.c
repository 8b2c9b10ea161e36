/* Matches the fields of a later file to those of the first. */
#include "cli/read/columns/shards.h"

#include <stdlib.h>

static bool is_index(const layout *columns, size_t f)
{
    return span_starts(span_of(columns->fields[f].name), "__index_level_") ||
           (columns->facts && columns->facts[f].is_index);
}

static bool check_kind(const layout *columns, const layout *first, const char *file)
{
    if (columns->is_text != first->is_text || !columns->fields != !first->fields ||
        !columns->names != !first->names || (columns->format != first->format && columns->names))
        return FAIL(
            "%s: this is of another kind than the first file, or only one of them has a header",
            file);
    const size_t own = columns->fields ? columns->field_count : columns->width,
                 other = first->fields ? first->field_count : first->width;
    return (columns->names && columns->fields) || own == other ||
           FAIL("%s has %zu columns, but the first file has %zu", file, own, other);
}

/* Gives, for each field of the first file, that of the later one. The search for each goes on from
 * the last, so names that repeat keep their order. */
static bool match_fields(const layout *columns, const layout *first, size_t *sources,
                         const char *file)
{
    const size_t count = columns->field_count;
    bool *is_taken = allocate_zeros(count, sizeof *is_taken), done = is_taken != NULL;
    for (size_t f = 0, own = 0; done && f < first->field_count; f++) {
        const char *name = first->fields[f].name;
        size_t tried = 0;
        for (; tried < count && (is_taken[own] || strcmp(columns->fields[own].name, name) != 0);
             tried++)
            own = (own + 1) % count;
        sources[f] = tried < count ? own : NO_SOURCE;
        is_taken[own] |= tried < count;
        done = tried < count || is_index(first, f) || first->format == FORMAT_JSON_LINES ||
               FAIL("%s lacks the column \"%s\" of the first file", file,
                    quote(name, strlen(name)).text);
    }
    for (size_t own = 0; done && own < count; own++) {
        const char *name = columns->fields[own].name;
        done = is_taken[own] || is_index(columns, own) ||
               FAIL("%s has the column \"%s\", which the first file lacks", file,
                    quote(name, strlen(name)).text);
    }
    free(is_taken);
    return done;
}

bool shard_merge(layout *all, const layout *one, const char *file)
{
    if (all->flat_length != one->flat_length && all->flat_length && one->flat_length)
        all->has_uneven_arrays = true;
    all->flat_length = all->flat_length == one->flat_length ? all->flat_length : 0;
    all->has_signed_bytes |= one->has_signed_bytes;
    all->type = type_size(one->type) > type_size(all->type) ? one->type : all->type;
    size_t *sources = allocate_zeros(all->field_count, sizeof *sources);
    bool done = sources && check_kind(one, all, file) &&
                (!all->fields || match_fields(one, all, sources, file));
    for (size_t f = 0; done && all->facts && one->facts && f < all->field_count; f++)
        done = sources[f] == NO_SOURCE || facts_merge(&all->facts[f], &one->facts[sources[f]]);
    free(sources);
    return done;
}

void shard_take_survey(layout *first, layout *all)
{
    first->type = all->type;
    first->flat_length = all->flat_length;
    first->has_signed_bytes = all->has_signed_bytes;
    if (first->field_count != all->field_count)
        return;
    field_facts *own = first->facts;
    first->facts = all->facts;
    all->facts = own;
}

static bool copy_columns(layout *to, const layout *first)
{
    bool done = layout_init(to, first->width) && (!first->names || layout_init_names(to));
    for (size_t c = 0; done && c < first->width; c++) {
        to->roles[c] = first->roles[c];
        to->kinds[c] = first->kinds[c];
        to->levels[c] = first->levels[c];
        done = !to->names || (to->names[c] = copy_text(first->names[c], strlen(first->names[c])));
    }
    return done;
}

static bool copy_fields(layout *to, const layout *first, const size_t *sources)
{
    bool done = (to->fields = allocate_zeros(first->field_count, sizeof *to->fields)) != NULL;
    for (; done && to->field_count < first->field_count; to->field_count++) {
        layout_field *field = &to->fields[to->field_count];
        *field = first->fields[to->field_count];
        field->source = sources[to->field_count];
        done = (field->name = copy_text(field->name, strlen(field->name))) != NULL;
    }
    return done;
}

bool shard_follow(layout *columns, const layout *first, const char *file)
{
    if (!check_kind(columns, first, file))
        return false;
    if (!columns->fields && type_size(columns->type) > type_size(first->type))
        return FAIL("%s: its numbers are wider than those of the first file (name it first)", file);
    layout made = {0};
    size_t *sources = allocate_zeros(first->field_count, sizeof *sources);
    const bool done = sources && copy_columns(&made, first) &&
                      (!first->fields || (match_fields(columns, first, sources, file) &&
                                          copy_fields(&made, first, sources)));
    if (done) {
        layout_swap_columns(columns, &made);
        layout_swap_fields(columns, &made);
    }
    memcpy(columns->sides, first->sides, sizeof first->sides);
    columns->swaps_places = first->swaps_places;
    columns->has_signed_bytes = first->has_signed_bytes;
    columns->has_pairs = first->has_pairs;
    columns->used = first->used;
    columns->type = first->type;
    layout_free(&made);
    free(sources);
    return done;
}

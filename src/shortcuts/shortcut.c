/* Makes and frees what all shortcuts have in common. Unless a shortcut has a way of its own, it
 * lists a candidate's near rows with its `find`. */
#include "shortcuts/shortcut.h"

static exemplar_status list_found_rows(exm_shortcut *shortcut, const exm_caps *caps,
                                       const size_t *rows, size_t asked, exm_row_list *near)
{
    *near = (exm_row_list){.count = shortcut->problem->ground.rows};
    if (!shortcut->find)
        return EXEMPLAR_OK;
    shortcut->set_caps(shortcut, caps);
    const size_t count = shortcut->find(shortcut, rows[asked - 1], shortcut->found, NULL);
    for (size_t j = 0; count != SIZE_MAX && j < count; j++)
        shortcut->near[j] = shortcut->found[j];
    if (count != SIZE_MAX)
        *near = (exm_row_list){shortcut->near, 0, count};
    return EXEMPLAR_OK;
}

exemplar_status exm_shortcut_new(exm_shortcut **shortcut, exemplar_problem *problem, size_t bytes,
                                 exm_bounder *loose)
{
    exm_shortcut *made = *shortcut = exm_allocate_zeros(1, bytes);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    *made = (exm_shortcut){loose, .near_rows = list_found_rows, .problem = problem};
    made->found = exm_take(&made->arena, problem->ground.rows, sizeof(uint32_t));
    made->near = exm_take(&made->arena, problem->ground.rows, sizeof(size_t));
    return made->arena.status;
}

void exm_shortcut_follow(exm_shortcut *shortcut, const exm_caps *caps)
{
    if (caps->highest_stamp != shortcut->highest_stamp || caps->stamp < shortcut->stamp)
        shortcut->forget(shortcut);
    shortcut->highest_stamp = caps->highest_stamp;
    shortcut->stamp = caps->stamp;
}

exemplar_status exm_shortcut_drop(exm_shortcut **shortcut)
{
    if (*shortcut && (*shortcut)->forget)
        (*shortcut)->forget(*shortcut);
    if (*shortcut)
        exm_arena_free(&(*shortcut)->arena);
    free(*shortcut);
    *shortcut = NULL;
    return EXEMPLAR_OK;
}

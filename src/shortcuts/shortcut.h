/* Ways to bound a candidate's gain without a pass over the ground set. Like a device, a shortcut
 * only ever supplies upper bounds, so it changes the time of a selection and never its answer. */
#ifndef EXM_SHORTCUTS_SHORTCUT_H
#define EXM_SHORTCUTS_SHORTCUT_H

#include "objective/pool.h"
#include "objective/problem/problem.h"

typedef struct exm_shortcut exm_shortcut;

/* About what a rough bound costs, as a share of a gain, and for how many picks such bounds do. */
#define EXM_ROUGH_COST 0.0625
#define EXM_ROUGH_PICKS ((size_t)16)

/* As exm_gain_bounds(), for rows of the pool. */
typedef exemplar_status exm_bounder(exm_shortcut *shortcut, const exm_caps *caps,
                                    const size_t *rows, size_t count, double *bounds);

/* Each shortcut's own struct starts with this. */
struct exm_shortcut {
    exm_bounder *loose;
    exm_bounder *tight; /* NULL if only the device can do better */
    /* This is far cheaper than `loose`, and worth trying first. It is NULL if there is no such way,
     * and may turn NULL in any call. */
    exm_bounder *rough;
    /* Lists no fewer than the ground rows that lie within their caps of a candidate. That is the
     * last of `count` rows, and the others are likely to be asked for next. The caps have values,
     * and the list lasts until the next call. */
    exemplar_status (*near_rows)(exm_shortcut *shortcut, const exm_caps *caps, const size_t *rows,
                                 size_t count, exm_row_list *near);
    /* Writes the same rows for the caps that were set last, and unless `least` is NULL a lower
     * bound of each distance. It returns their count, or SIZE_MAX if it cannot tell. Threads may
     * call it at once. Both are NULL where the distances are not on the host. */
    size_t (*find)(const exm_shortcut *shortcut, size_t candidate, uint32_t *rows, double *least);
    void (*set_caps)(exm_shortcut *shortcut, const exm_caps *caps);
    /* This is NULL, unless the shortcut keeps lists of the rows that are within their caps. Those
     * hold only while the caps fall, so exm_shortcut_follow() has them forgotten when any may have
     * risen. */
    void (*forget)(exm_shortcut *shortcut);
    uint64_t highest_stamp, stamp; /* of the caps for which the lists were last read */
    size_t least_swap_members; /* so many must lie behind the caps for nearly every list to fit */
    size_t picks;              /* those of the whole selection, or 0 if that is not known */
    bool is_remote;            /* each call waits for a GPU, and its lists lie there */
    exemplar_problem *problem;
    uint32_t *found; /* these two have room for all ground rows */
    size_t *near;
    exm_arena arena; /* it holds all the arrays */
};

/* Makes a shortcut's own struct of so many bytes. Whoever asks for a shortcut drops it, whether or
 * not it could be filled. */
exemplar_status exm_shortcut_new(exm_shortcut **shortcut, exemplar_problem *problem, size_t bytes,
                                 exm_bounder *loose);

/* A shortcut with lists calls this before it reads them for some caps. */
void exm_shortcut_follow(exm_shortcut *shortcut, const exm_caps *caps);

/* Frees it and leaves NULL. Going without a shortcut is no failure. */
exemplar_status exm_shortcut_drop(exm_shortcut **shortcut);

#endif

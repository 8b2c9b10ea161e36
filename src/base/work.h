/* The work folder. It keeps what a stage has found in a file, under a fingerprint of all that went
 * into it, so a later run takes up exactly what it would have found itself. The folder is a cache:
 * a file that is missing, damaged or foreign only costs the time of its stage.
 *
 * With ranks, each has files of its own, and all call these functions together. A stage is found
 * only if all find it. */
#ifndef EXM_BASE_WORK_H
#define EXM_BASE_WORK_H

#include "base/hash.h"
#include "base/note.h"
#include "base/ranks.h"

typedef struct {
    const char *path;
    int folder, lock; /* descriptors, or -1 */
    uint64_t input;   /* a part of each file's name */
    exm_ranks *ranks;
    exm_notes notes;
    bool is_reused; /* a stage has been taken up */
} exm_work_folder;

/* Makes the folder if need be, locks it, and removes the files that were made for another input.
 * Close it whether or not this succeeds. */
exemplar_status exm_work_open(exm_work_folder *folder, const char *path, exm_fingerprint input,
                              exm_ranks *ranks, exm_notes notes);
void exm_work_close(exm_work_folder *folder);

/* The folder as one problem sees it. Without a folder, nothing is found and nothing is kept. */
typedef struct {
    exm_work_folder *folder;
    exm_fingerprint input;
} exm_work;

typedef struct {
    const void *start;
    size_t bytes;
} exm_fact;

typedef struct {
    void *start;
    size_t bytes;
} exm_stage_finding;

#define EXM_WHOLE(thing)                                                                           \
    {                                                                                              \
        &(thing), sizeof(thing)                                                                    \
    }
#define EXM_ARRAY(array, count)                                                                    \
    {                                                                                              \
        (array), (count) * sizeof *(array)                                                         \
    }

typedef struct {
    const char *name;
    exm_fact facts[9];             /* beside the input, all that decides the findings */
    exm_stage_finding findings[4]; /* of a size that the facts decide */
    exm_fingerprint key;           /* of the facts, as they were when the stage was looked for */
    bool is_found;
} exm_kept_stage;

/* Fills in the findings if the folder has them whole, and else leaves them as they are. */
exemplar_status exm_work_find(exm_work work, exm_kept_stage *stage);

/* Keeps the findings of a stage that was looked for in vain. */
exemplar_status exm_work_keep(exm_work work, const exm_kept_stage *stage);

#endif

/* Copies the rows and the further members into one matrix, in the units of the ground set. */
#include "ground/join.h"

#include "base/error.h"
#include "data/copy.h"
#include "ground/prepare.h"
#include "ground/sets.h"

enum { PARTS = 3 };

/* The narrowest type that holds the numbers of both. */
static exemplar_type wider_of(exemplar_type own, const exm_matrix *other)
{
    const exemplar_type type = other->view.type;
    if (own == EXEMPLAR_FP64 || type == EXEMPLAR_FP64 || other->factor != 1)
        return EXEMPLAR_FP64;
    return own == type ? own : EXEMPLAR_FP32;
}

static exemplar_status open_part(exm_matrix *part, const exemplar_matrix *vectors, const char *name,
                                 exm_ground *joined, const exm_ground *ground, unsigned threads,
                                 exm_arena *arena)
{
    if (!vectors)
        return EXEMPLAR_OK;
    EXM_TRY(exm_ranks_compare(ground->ranks, &vectors->rows, sizeof vectors->rows, name));
    if (vectors->rows == 0)
        return EXEMPLAR_OK;
    exm_sets sets;
    EXM_TRY(exm_sets_of_vectors(&sets, vectors, name, ground, threads, arena));
    *part = (exm_matrix){sets.source.view, sets.source.factor};
    joined->matrix.view.type = wider_of(joined->matrix.view.type, part);
    if (ground->metric.mixed)
        joined->extent = fmax(joined->extent, 2 * sets.extent);
    const exm_link *link = exm_ranks_link(ground->ranks);
    part->view.rows = link->rank + 1 == link->size ? part->view.rows : 0;
    return EXEMPLAR_OK;
}

exemplar_status exm_ground_join(exm_ground *joined, const exm_ground *ground, exm_more_members more,
                                unsigned threads)
{
    *joined = *ground;
    joined->arena = (exm_arena){0};
    joined->is_callers = false;
    joined->whole = joined;
    joined->origins = NULL;
    joined->matrix.lengths = NULL;

    EXM_SCRATCH(scratch);
    exm_matrix parts[PARTS] = {{ground->matrix.view, 1}};
    EXM_TRY(open_part(&parts[1], more.given, "the matrix of given vectors", joined, ground, threads,
                      &scratch));
    EXM_TRY(open_part(&parts[2], more.pool, "the pool", joined, ground, threads, &scratch));

    exemplar_matrix *view = &joined->matrix.view;
    view->rows = parts[0].view.rows + parts[1].view.rows + parts[2].view.rows;
    view->data = joined->storage = exm_take(&joined->arena, view->rows, exm_row_bytes(joined));
    double *weights = exm_take_zeros(&scratch, view->rows, sizeof *weights);
    EXM_TRY(weights ? joined->arena.status : scratch.status);
    for (size_t part = 0, first = 0; part < PARTS; first += parts[part++].view.rows) {
        const exemplar_matrix to = exm_matrix_rows(&joined->matrix, first, parts[part].view.rows);
        if (to.rows > 0)
            exm_copy_rows(&parts[part], (exm_row_list){.count = to.rows}, &to, threads);
    }
    for (size_t i = 0; i < ground->rows; i++)
        weights[i] = ldexp(exm_weight(ground, i), -ground->weight_exponent);
    return exm_ground_survey(joined, weights, threads);
}

exm_ground exm_ground_start_of(const exm_ground *joined, const exm_ground *ground)
{
    exm_ground start = *joined;
    start.arena = (exm_arena){0};
    start.rows = start.matrix.view.rows = ground->rows;
    start.all_rows = ground->all_rows;
    start.most_rows = ground->most_rows;
    start.weights = ground->weights ? joined->weights : NULL;
    return start;
}

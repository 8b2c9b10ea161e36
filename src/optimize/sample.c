/* Sets up a search on a sample. It draws the rows, makes a problem of them, and starts a solution
 * there with the exemplars so far. */
#include "optimize/sample.h"

#include "objective/problem/new_problem.h"

exemplar_status exm_sample_init(exm_sample *sample, exm_solution *whole, exm_search *search,
                                size_t size)
{
    const exm_ground *ground = &whole->problem->ground;
    const exm_draw *draw = &sample->draw;
    *sample = (exm_sample){0};
    EXM_TRY(exm_draw_rows(&sample->draw, ground, whole->nearest.distances, size, &search->random));
    EXM_TRY(exm_problem_sample(&sample->problem, whole->problem, draw->rows,
                               ground->weights ? draw->weights : NULL, draw->count));
    EXM_TRY(exm_solution_init(&sample->solution, sample->problem, search->k, whole->rows,
                              whole->nearest.members));
    sample->solution.whole = whole;
    return EXEMPLAR_OK;
}

void exm_sample_free(exm_sample *sample)
{
    if (sample->solution.whole) {
        exemplar_info *info = &sample->solution.whole->problem->info;
        info->chunks += sample->problem->info.chunks;
        info->host_sets += sample->problem->info.host_sets;
    }
    exm_solution_free(&sample->solution);
    exemplar_problem_free(sample->problem);
    exm_arena_free(&sample->draw.arena);
}

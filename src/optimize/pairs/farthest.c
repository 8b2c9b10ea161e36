/* Serves the farthest row at each step (Gonzalez, 1985). Those rows also prove a bound: of any k +
 * 1 rows, two share an exemplar, so the radius is no less than the least distance within which a
 * candidate has two of them. That holds for any dissimilarity, and for a metric it is half the
 * radius or more. */
#include "objective/row_distances.h"
#include "optimize/pairs/worst_rows.h"
#include "optimize/search/ranking.h"

typedef struct {
    exm_selection *selection;
    double *from_row;    /* to each row that a member may be, from the last witness */
    exm_pair *witnessed; /* for each of those, the two nearest witnesses */
    size_t witnesses;    /* the rows that have gone into the bound */
} serving;

static exemplar_status take_witness(serving *work, size_t row)
{
    exm_selection *selection = work->selection;
    exemplar_problem *problem = selection->problem;
    const exm_pool *pool = &selection->pool;
    EXM_TRY(exm_check_time(problem));
    exm_progress_aim(problem->progress, (double)work->witnesses / (double)(selection->limit.k + 1));
    EXM_TRY(exm_row_distances(problem, row, work->from_row));
    double single = INFINITY, shared = INFINITY;
    for (size_t j = 0; j < pool->count + pool->initial_count; j++) {
        const size_t c = pool->rows[j];
        exm_pair_meet(&work->witnessed[c], work->witnesses, work->from_row[c]);
        single = fmin(single, work->from_row[c]);
        shared = fmin(shared, work->witnessed[c].second);
    }
    /* A row is no nearer to its exemplar than to its nearest candidate. */
    const double bound = ++work->witnesses > selection->limit.k ? fmax(single, shared) : single;
    selection->radius_bound = fmax(selection->radius_bound, bound);
    return exm_progress_report(problem->progress, 1);
}

/* An exemplar that was there from the start has the nearest row that it serves as its witness. */
static exemplar_status take_first_witnesses(serving *work)
{
    const exm_solution *answer = &work->selection->solution;
    const exm_ground *ground = &answer->problem->ground;
    const exm_nearest *nearest = &answer->nearest;
    EXM_SCRATCH(scratch);
    /* The distances are negated, so that the nearest is the farthest. */
    exm_far_row *served = exm_take(&scratch, nearest->members, sizeof *served);
    EXM_TRY(scratch.status);
    for (size_t place = 0; place < nearest->members; place++)
        served[place] = (exm_far_row){0, -INFINITY};
    for (size_t i = 0; nearest->members > 0 && i < ground->rows; i++)
        if (exm_weight(ground, i) > 0 &&
            -nearest->distances[i] > served[nearest->labels[i]].distance)
            served[nearest->labels[i]] = (exm_far_row){i, -nearest->distances[i]};
    for (size_t place = 0; place < nearest->members; place++) {
        const exm_far_row witness = exm_farthest_of_all(answer->problem, served[place]);
        if (witness.distance > -INFINITY)
            EXM_TRY(take_witness(work, witness.row));
    }
    return EXEMPLAR_OK;
}

/* Returns the candidate that brings the last witness nearest or, with costs, most nearer for each
 * unit of cost. It is SIZE_MAX if none brings it below that distance. */
static size_t best_candidate(const serving *work, double distance)
{
    const exm_selection *selection = work->selection;
    const exm_solution *answer = &selection->solution;
    const exm_limit *limit = &selection->limit;
    const double left =
        exm_allowance(limit->budget) - exm_spent(limit, answer->rows, answer->nearest.members);
    size_t best = SIZE_MAX;
    double best_rank = -INFINITY;
    for (const size_t *c = selection->pool.rows; c < selection->pool.rows + selection->pool.count;
         c++) {
        const double own = work->from_row[*c];
        const double rank = limit->costs && isfinite(distance)
                                ? (distance - own) / exm_budget_share(limit, *c)
                                : -own;
        if (own < distance && rank > best_rank && !answer->taken[*c] &&
            exm_cost_of(limit, *c) <= left) {
            best_rank = rank;
            best = *c;
        }
    }
    return best;
}

exemplar_status exm_pick_farthest(exm_selection *selection, size_t row)
{
    exm_solution *answer = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    const size_t choices = exm_choices(ground);
    EXM_SCRATCH(scratch);
    serving work = {selection,
                    exm_take(&scratch, max_size(choices, ground->all_rows), sizeof(double)),
                    exm_take(&scratch, choices, sizeof(exm_pair))};
    EXM_TRY(scratch.status);
    for (size_t c = 0; c < choices; c++)
        work.witnessed[c] = EXM_NO_PAIR;
    EXM_TRY(exm_gather_distances(answer, work.from_row));
    while (answer->nearest.members == 0 && work.from_row[row] == 0)
        row = (row + 1) % ground->all_rows;
    EXM_TRY(take_first_witnesses(&work));
    for (;;) {
        const exm_far_row far =
            answer->nearest.members > 0 ? exm_farthest_row(answer) : (exm_far_row){row, INFINITY};
        if (far.distance == 0)
            return EXEMPLAR_OK;
        EXM_TRY(take_witness(&work, far.row));
        const size_t candidate = best_candidate(&work, far.distance);
        if (answer->nearest.members == selection->limit.k || candidate == SIZE_MAX)
            return EXEMPLAR_OK;
        /* The witness's distances serve, if it is the pick and they are the same both ways. */
        const bool is_measured = candidate == far.row && exm_is_symmetric(ground);
        EXM_TRY(exm_solution_add_near(answer, candidate, exm_all_rows(answer->problem),
                                      is_measured ? work.from_row + ground->first_row : NULL));
    }
}

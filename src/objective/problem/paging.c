/* Estimates what those calls want, and finds out whether the caller's rows are a mapped file. */
#include "objective/problem/paging.h"

#include "base/resident.h"
#include "base/spill.h"
#include "ground/coding.h"
#include "ground/fingerprint.h"
#include "ground/prepare.h"

/* For each row, a selection on graphs takes about the first count of bytes beside its codes, and
 * the second for each neighbour. It can do with the third. */
enum { USUAL_BYTES = 200, BYTES_PER_NEIGHBOUR = 20, LEAST_BYTES = 56, USUAL_NEIGHBOURS = 20 };

/* A small input counts the program itself only up to so much for each row. */
enum { PROGRAM_BYTES_PER_ROW = 352 };
#define PROGRAM_BYTES (16 * EXM_MIB)

/* The addresses from a matrix's lowest element to its highest. */
static exm_mapping extent_of(const exemplar_matrix *view)
{
    const ptrdiff_t size = (ptrdiff_t)exm_type_size(view->type),
                    down = ((ptrdiff_t)view->rows - 1) * view->row_stride * size,
                    across = ((ptrdiff_t)view->columns - 1) * view->column_stride * size;
    return (exm_mapping){NULL,
                         (char *)view->data + (down < 0 ? down : 0) + (across < 0 ? across : 0),
                         (size_t)(labs(down) + labs(across) + size)};
}

static exemplar_status begin_spilling(exemplar_problem *problem, const exemplar_matrix *input,
                                      unsigned threads)
{
    exm_ledger *ledger = &problem->own_ledger;
    exm_matrix rows;
    if (exm_matrix_open(&rows, input, "") != EXEMPLAR_OK || input->rows == 0)
        return EXEMPLAR_OK;
    const exm_mapping extent = extent_of(&rows.view);
    if (extent.bytes >= EXM_MIB && exm_is_mapped_file(extent.start, extent.bytes)) {
        problem->input = extent;
        exm_pages_add(&ledger->pages, &problem->input);
    }
    return exm_spill_begin(ledger, (exm_spill_request){.wanted = times(extent.bytes, 3),
                                                       .least_range = EXM_MIB,
                                                       threads,
                                                       .is_optional = true});
}

exemplar_status exm_take_ground(exemplar_problem *problem, const exemplar_matrix *input,
                                const exemplar_options *options, exm_ranks *ranks, unsigned threads)
{
    exm_ledger *ledger = problem->setup.ledger;
    const bool is_own = ledger == &problem->own_ledger;
    EXM_TRY(is_own ? begin_spilling(problem, input, threads) : EXEMPLAR_OK);
    EXM_TRY(exm_ground_init(&problem->ground, input, options, ranks, threads));
    const size_t lent = exm_lent_bytes(&problem->ground);
    exm_ledger_add(ledger, lent);
    if (problem->input.start && lent > 0) {
        ledger->paged += lent;
    } else if (problem->input.start) {
        exm_pages_give_up(&ledger->pages);
        exm_pages_remove(&ledger->pages, &problem->input);
    } else if (is_own) {
        ledger->lent = lent;
    }
    return EXEMPLAR_OK;
}

/* Rows that the caller has lent are not the library's to bound. */
static exemplar_status check_budget(const exemplar_problem *problem)
{
    const exm_ledger *ledger = problem->setup.ledger;
    const size_t rows = problem->ground.all_rows,
                 program = PROGRAM_BYTES + exm_pages_allowance(problem->setup.threads);
    const size_t own = minus(ledger->used, ledger->paged + ledger->lent) + rows * LEAST_BYTES +
                       min_size(rows * PROGRAM_BYTES_PER_ROW, program) +
                       exm_list_scratch_bytes(&problem->setup);
    const double needed = exm_ranks_max(problem->ground.ranks, (double)own);
    if (!ledger->limit || needed <= (double)ledger->limit)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                    "a graph of %zu rows needs %s even with its lists in files, but the budget is "
                    "%s (--memory %.0fM would do)",
                    rows, exm_bytes(needed).text, exm_bytes((double)ledger->limit).text,
                    ceil(needed / (double)EXM_MIB));
}

exemplar_status exm_spill_graphs(exemplar_problem *problem, const char *folder, size_t neighbours,
                                 size_t more_rows)
{
    const exm_ground *ground = &problem->ground;
    /* A back end of the host may hold a packed copy of the rows from an earlier call. */
    if (problem->setup.ledger->limit && problem->setup.common.on_host)
        exm_problem_yield_memory(problem);
    EXM_TRY(check_budget(problem));
    const size_t row_bytes = USUAL_BYTES +
                             (neighbours ? neighbours : USUAL_NEIGHBOURS) * BYTES_PER_NEIGHBOUR +
                             (exm_suits_codes(ground) ? exm_coded_row_bytes(ground->columns) : 0) +
                             (more_rows ? exm_row_bytes(ground) : 0);
    const size_t rows = plus(ground->all_rows, more_rows);
    return exm_spill_begin(problem->setup.ledger,
                           (exm_spill_request){folder, times(rows, row_bytes),
                                               max_size(times(rows, 16), 64 * EXM_KIB),
                                               problem->setup.threads});
}

/* Raise it whenever a stage that the work folder keeps would find something else. */
#define WORK_FORMAT "1"

/* A function of the caller's may be another one next time, so nothing is kept for it. */
exemplar_status exm_open_work(exemplar_problem *problem, const char *path, exm_work_folder *folder)
{
    const exm_ground *ground = &problem->ground;
    if (!exm_ranks_any(ground->ranks, path != NULL))
        return EXEMPLAR_OK;
    if (!exm_ranks_all(ground->ranks, path != NULL))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "only some of the ranks have a work folder");
    exm_fingerprint input;
    EXM_TRY(exm_fingerprint_ground(ground, problem->e0_caps.values, &input));
    input = exm_fingerprint_on(input, WORK_FORMAT, strlen(WORK_FORMAT));
    input = exm_fingerprint_on(input, exemplar_version(), strlen(exemplar_version()));
    EXM_TRY(exm_work_open(folder, path, input, ground->ranks, problem->setup.notes));
    problem->work = (exm_work){ground->metric.function ? NULL : folder, input};
    return EXEMPLAR_OK;
}

size_t exm_least_range_bytes(const exemplar_problem *problem)
{
    const double own = (double)exm_range_bytes();
    return to_size(problem ? -exm_ranks_max(problem->ground.ranks, -own) : own);
}

size_t exm_ranges_for(const exemplar_problem *problem, size_t count, size_t item_bytes)
{
    const size_t own = max_size(divide_up(count, exm_range_size(count, item_bytes)), 1);
    return (size_t)exm_ranks_max(problem->ground.ranks, (double)own);
}

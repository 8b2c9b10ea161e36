/* An index for approximate nearest members. The members are cut into cells around centres, and a
 * query searches only the cells of its few nearest centres. Many centres get an index of their own,
 * so the cost of a query hardly grows with the members. */
#ifndef EXM_GRAPH_CELLS_H
#define EXM_GRAPH_CELLS_H

#include "base/random.h"
#include "objective/problem/problem.h"

/* How many cells a query searches, unless it has a reason for more. */
enum { EXM_PROBES = 8 };

/* The more cells there are, the more of a row's neighbours lie beyond its nearest few. From so many
 * members on, a search makes up for that. */
enum { EXM_MANY_MEMBERS = 1 << 21 };

/* What a search is to find, and how hard it tries. */
typedef struct {
    size_t length;     /* of a list */
    size_t probes;     /* the cells that a row searches; SIZE_MAX: all candidates, without cells or
                          codes */
    double until;      /* the share of the phase up to which it reports progress */
    size_t served_at;  /* the place in a list at which a row will typically find its exemplar */
    bool descends;     /* where it can, it searches half of those cells both ways, and then its
                          neighbours' lists */
    bool is_hasty;     /* it searches one more cell in place of those lists */
    exm_work work;     /* where its stages are kept */
    bool may_spread;   /* ranks may each keep a part of a large graph */
    bool tells_errors; /* the graph gets its `errors` */
} exm_search;

typedef struct exm_cells exm_cells;

struct exm_cells {
    exemplar_problem *problem;
    exm_sets sets;      /* the members, a cell to each set */
    uint32_t *numbers;  /* for each of those, its position among the members as they were given */
    exm_cells *centres; /* NULL if the members are so few that every query searches all */
};

/* Cuts the members into cells of about `size`. They are coded rows, as the queries then are too, or
 * else ground rows, which must be rising. The index lasts as long as they and the arena. */
exemplar_status exm_cells_build(exm_cells *cells, exemplar_problem *problem,
                                const exm_sets *members, size_t size, exm_random *random,
                                exm_arena *arena);

/* As the last, and the work folder keeps what takes long. If the cells have centres, it also writes
 * each member's list of its EXM_HOMES nearest, unless `nearest` is NULL. The members stay where
 * they lie, even if memory is short. */
exemplar_status exm_cells_cut(exm_cells *cells, exemplar_problem *problem, const exm_sets *members,
                              size_t size, exm_entry *nearest, exm_work work, exm_random *random,
                              exm_arena *arena);

static inline exm_fact exm_fact_of_rows(exm_row_list rows)
{
    return (exm_fact){rows.rows ? rows.rows + rows.first : NULL, rows.count * sizeof *rows.rows};
}

/* Whether so many members get cells with centres. */
static inline bool exm_have_centres(size_t members, size_t size)
{
    return members / size > EXM_PROBES + 3;
}

/* Writes a list of `length` entries for each query, whose rows must be rising if they are those of
 * the ground set. Distances are the ground set's times exm_entry_unit(). It reports progress up to
 * the share `until` of the phase. */
exemplar_status exm_cells_search(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                 size_t length, exm_entry *lists, double until);

/* The run of the queries that are this rank's to search, by their positions. */
exm_row_list exm_own_queries(const exm_ground *ground, const exm_sets *queries);

/* The same search, which writes only the lists of those, and leaves them on this rank. */
exemplar_status exm_cells_search_own(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                     size_t length, exm_entry *lists, double until);

/* The first step of that. It gives a job for those queries and their lists. */
exemplar_status exm_cells_job(const exm_cells *cells, const exm_sets *queries, size_t length,
                              exm_entry *lists, exm_list_job *job, exm_arena *arena);

/* Gives such a job its searchers, which last as long as the arena. The i-th query searches the
 * cells of so many entries from nearest[i * stride] onwards, one in each round. */
exemplar_status exm_cells_find_searchers(const exm_cells *cells, exm_list_job *job,
                                         const exm_entry *nearest, size_t stride, size_t probes,
                                         exm_arena *arena);

#endif

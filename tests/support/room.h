/* Sets a problem's budget by what it leaves for a shortcut. */
#ifndef TEST_ROOM_H
#define TEST_ROOM_H

#include "objective/problem/problem.h"

static inline void leave_room(exemplar_problem *problem, size_t bytes)
{
    problem->setup.ledger->limit =
        exm_held_bytes(&problem->setup) + problem->backend->reserved + bytes;
}

#endif

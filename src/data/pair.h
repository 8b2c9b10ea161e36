/* A ground row's two nearest members. They tell what the row would lose or gain by a swap. */
#ifndef EXM_DATA_PAIR_H
#define EXM_DATA_PAIR_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    double first, second;         /* the distances */
    uint32_t first_at, second_at; /* the members' numbers */
} exm_pair;

#define EXM_NO_PAIR ((exm_pair){INFINITY, INFINITY, 0, 0})

/* Takes in one more member. Of equally near ones, the lower number comes first. */
static inline void exm_pair_meet(exm_pair *pair, size_t member, double distance)
{
    if (distance > pair->second || (distance == pair->first && member == pair->first_at))
        return;
    if (distance < pair->first || (distance == pair->first && member < pair->first_at))
        *pair = (exm_pair){distance, pair->first, (uint32_t)member, pair->first_at};
    else if (distance < pair->second || member < pair->second_at)
        *pair = (exm_pair){pair->first, distance, pair->first_at, (uint32_t)member};
}

#endif

/* Messages between the ranks of exemplar-mpi. Long ones are sent in pieces, since MPI counts in
 * ints. */
#include "cli/mpi/ranks.h"

#include "cli/base/message.h"

#include <mpi.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* MPI counts in ints. */
static int next_step(size_t left)
{
    enum { MOST_BYTES = 1 << 30 };
    return left < MOST_BYTES ? (int)left : MOST_BYTES;
}

size_t own_rank(void)
{
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return (size_t)rank;
}

size_t count_ranks(void)
{
    int size;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    return (size_t)size;
}

static size_t combine(uint64_t number, MPI_Op operation)
{
    MPI_Allreduce(MPI_IN_PLACE, &number, 1, MPI_UINT64_T, operation, MPI_COMM_WORLD);
    return (size_t)number;
}

bool ranks_agree(bool succeeded)
{
    const size_t first = combine(succeeded ? count_ranks() : own_rank(), MPI_MIN);
    if (first == count_ranks())
        return true;
    char text[COMPLAINT_BYTES] = "";
    snprintf(text, sizeof text, "%s", held_complaint());
    ranks_tell(first, text, sizeof text);
    if (first > 0)
        complain("rank %zu: %s", first, text);
    return false;
}

void ranks_tell(size_t from, void *bytes, size_t count)
{
    for (size_t at = 0; at < count; at += (size_t)next_step(count - at))
        MPI_Bcast((char *)bytes + at, next_step(count - at), MPI_BYTE, (int)from, MPI_COMM_WORLD);
}

bool ranks_share(void **elements, size_t *count, size_t size)
{
    size_t told[] = {*elements != NULL, *count};
    ranks_tell(0, told, sizeof told);
    *count = told[1];
    if (!told[0])
        return true;
    if (own_rank() > 0)
        *elements = allocate_zeros(*count, size);
    if (!ranks_agree(*elements))
        return false;
    ranks_tell(0, *elements, *count * size);
    return true;
}

size_t ranks_before(size_t count, size_t *all)
{
    uint64_t through = count;
    MPI_Scan(MPI_IN_PLACE, &through, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
    *all = combine(count, MPI_SUM);
    return (size_t)through - count;
}

size_t ranks_most(size_t count)
{
    return combine(count, MPI_MAX);
}

static void send(size_t to, const void *bytes, size_t count)
{
    for (size_t at = 0; at < count; at += (size_t)next_step(count - at))
        MPI_Send((const char *)bytes + at, next_step(count - at), MPI_BYTE, (int)to, 0,
                 MPI_COMM_WORLD);
}

static void receive(size_t from, void *bytes, size_t count)
{
    for (size_t at = 0; at < count; at += (size_t)next_step(count - at))
        MPI_Recv((char *)bytes + at, next_step(count - at), MPI_BYTE, (int)from, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
}

bool ranks_deal(const void *all, size_t count, size_t size, array *own)
{
    if (!ranks_agree(array_reserve(own, count + 1, size)))
        return false;
    own->count = count;
    size_t bytes = count * size;
    if (own_rank() > 0) {
        send(0, &bytes, sizeof bytes);
        receive(0, own->data, bytes);
        return true;
    }
    memcpy(own->data, all, bytes);
    for (size_t rank = 1, at = bytes; rank < count_ranks(); rank++, at += bytes) {
        receive(rank, &bytes, sizeof bytes);
        send(rank, (const char *)all + at, bytes);
    }
    return true;
}

bool ranks_collect(const void *own, size_t count, size_t size, array *all)
{
    const size_t total = combine(count, MPI_SUM);
    if (!ranks_agree(own_rank() > 0 || (array_reserve(all, all->count + total + 1, size) &&
                                        array_extend(all, own, count, size))))
        return false;
    if (own_rank() > 0) {
        send(0, &count, sizeof count);
        send(0, own, count * size);
        return true;
    }
    for (size_t rank = 1; rank < count_ranks(); rank++) {
        receive(rank, &count, sizeof count);
        receive(rank, (char *)all->data + all->count * size, count * size);
        all->count += count;
    }
    return true;
}

void ranks_overlay(void *bytes, size_t count)
{
    const bool leads = own_rank() == 0;
    for (size_t at = 0; at < count; at += (size_t)next_step(count - at)) {
        char *part = (char *)bytes + at;
        MPI_Reduce(leads ? MPI_IN_PLACE : part, leads ? part : NULL, next_step(count - at),
                   MPI_BYTE, MPI_BOR, 0, MPI_COMM_WORLD);
    }
}

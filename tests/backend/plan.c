/* The OpenCL back end's plans, for the limits of any device. */
#include "backend/opencl/plan/list_plan.h"
#include "base/sizes.h"
#include "support/data.h"

static const exm_limits quadro = {48, 1024 * EXM_MIB, 48 * EXM_KIB, 1024, {1024, 1024}};

static size_t any_size_up_to(double most)
{
    return (size_t)pow(most, random_unit());
}

START_TEST(the_cell_block_is_the_papers)
{
    exm_block block;
    const exm_dimensions size = {50000, 100, EXEMPLAR_FP32};
    const size_t sets[] = {5000, 100, 2}, across[] = {1024, 100, 2}, down[] = {1, 10, 122};
    for (size_t i = 0; i < LENGTH(sets); i++) {
        ck_assert(exm_plan_block(&exm_cell_shape, &quadro, size, sets[i], &block));
        ck_assert_uint_eq(block.group[0], across[i]);
        ck_assert_uint_eq(block.group[1], down[i]);
    }
    ck_assert(exm_plan_block(&exm_cell_shape, &quadro, (exm_dimensions){9, 12288, EXEMPLAR_FP32}, 2,
                             &block));
    ck_assert_uint_lt(block.stage_columns, 12288);
    ck_assert_uint_lt(block.local_bytes, quadro.local_bytes);
}
END_TEST

START_TEST(gpu_shapes_have_at_most_256_items_and_fit_32_kib)
{
    const exm_limits least = {1, EXM_MIB, 32 * EXM_KIB, 256, {256, 256}};
    exm_block block;
    for (const exm_shape *shape = exm_shape_named("gpu-8x8"); shape->name; shape++) {
        const exm_dimensions size = {1000, 100, shape->fp64 ? EXEMPLAR_FP64 : EXEMPLAR_FP32};
        ck_assert_msg(exm_plan_block(shape, &least, size, 1000, &block), "%s", shape->name);
        ck_assert_uint_eq(shape->tile_lanes, (size_t)shape->group_lanes * shape->item_lanes);
    }
}
END_TEST

START_TEST(memory_keeps_within_the_budget_and_the_buffer_limit)
{
    seed_random(1);
    for (size_t trial = 0; trial < 50000; trial++) {
        const exm_dimensions size = {any_size_up_to(2e9), any_size_up_to(1e6),
                                     (exemplar_type)(trial % 3)};
        const size_t element = trial % 3 == 2 ? 2 : 4 + trial % 3 * 4, real = max_size(element, 4);
        const size_t budget = exm_least_budget(size) - 1 +
                              any_size_up_to((double)min_size(SIZE_MAX / 2, 0xffffffffff));
        const size_t limit = 8 * EXM_MIB + any_size_up_to(4e9);
        const exm_memory_plan plan = exm_plan_memory(size, budget, limit);
        const size_t largest =
            max_size(max_size(plan.slice_rows, plan.slots) * size.columns * element,
                     max_size(plan.slice_rows * 5, plan.work_cells) * real);
        assert_near((double)exm_planned_bytes(size, &plan), 0, (double)budget, "bytes of trial",
                    trial);
        assert_near((double)largest, 0, fmin((double)limit, 0x1p31), "largest buffer of trial",
                    trial);
        if (plan.slice_rows == 0 || plan.slots == 0 ||
            exm_work_columns(&plan, plan.piece_cells / 3) == 0)
            ck_abort_msg("trial %zu has no room", trial);
    }
}
END_TEST

START_TEST(chunks_take_every_member_once)
{
    for (unsigned trial = 0; trial < 400; trial++) {
        seed_random(trial);
        exm_ranked_set ranked[301] = {{0}};
        const size_t count = any_size_up_to(300), tile = (size_t)1 << random_below(8);
        for (size_t j = count, size = 1; j-- > 0; size += random_below(3) ? 0 : any_size_up_to(100))
            ranked[j] = (exm_ranked_set){size, j};
        const exm_memory_plan plan = {.slots = 8 + any_size_up_to(1e5),
                                      .most_sets = 1 + any_size_up_to(1e5),
                                      .piece_cells = 2 + any_size_up_to(1e4)};
        const size_t columns = any_size_up_to(1e5);
        size_t set = 0, member = 0;
        for (exm_chunk chunk = {0};
             (chunk = exm_next_chunk(&chunk, ranked, count, &plan, columns, tile)).sets > 0;) {
            const size_t room = chunk.pieces * chunk.depth;
            const bool ends = member + room >= ranked[set].size;
            if (chunk.first_set != set || chunk.first_member != member ||
                chunk.sets * room > plan.slots || 3 * chunk.sets > plan.piece_cells ||
                tile % chunk.pieces != 0 ||
                chunk.carry != (member ? EXM_RESUME : 0U) + (ends ? 0U : EXM_SUSPEND) ||
                (chunk.carry && chunk.sets > 1))
                ck_abort_msg("trial %u has a wrong chunk at set %zu", trial, set);
            set += ends ? chunk.sets : 0;
            member = ends ? 0 : member + room;
        }
        ck_assert_uint_eq(set, count);
    }
}
END_TEST

START_TEST(few_large_sets_fill_whole_tiles)
{
    exm_ranked_set ranked[10];
    for (size_t j = 0; j < LENGTH(ranked); j++)
        ranked[j] = (exm_ranked_set){5000, j};
    const exm_memory_plan plan = exm_plan_memory((exm_dimensions){50000, 100, EXEMPLAR_FP32},
                                                 1024 * EXM_MIB, 1024 * EXM_MIB);
    const exm_chunk chunk = exm_next_chunk(&(exm_chunk){0}, ranked, 10, &plan, 100, 128);
    ck_assert_uint_eq(chunk.sets, 10);
    ck_assert_uint_le(round_up(10 * chunk.pieces, 128) * chunk.depth, 52000);
}
END_TEST

START_TEST(lists_keep_within_their_room_and_fit_whole_if_they_can)
{
    seed_random(3);
    for (int round = 0; round < 20000; round++) {
        const size_t rows = 2 + any_size_up_to(1e9), room = any_size_up_to(1e12),
                     limit = 4096 + any_size_up_to(1e11);
        const exm_list_needs needs = {rows,
                                      rows,
                                      8 * rows,
                                      round % 2 ? rows : 0,
                                      32 * any_size_up_to(100),
                                      any_size_up_to(500)};
        const exm_list_plan plan = exm_plan_lists(needs, room, limit);
        const size_t list_bytes = 8 * needs.length;
        ck_assert(plan.lists <= rows && plan.rows <= plan.most_rows);
        ck_assert(plan.bytes + plan.most_rows * needs.row_bytes <= room);
        ck_assert(divide_up(plan.lists, EXM_PARTS) * list_bytes <= limit);
        ck_assert(divide_up(plan.most_rows, EXM_PARTS) * needs.row_bytes <= limit);
        ck_assert(!plan.descends || (plan.rows == rows && plan.lists == rows));
        if (2 * rows * (needs.row_bytes + list_bytes + 200) < min_size(room, limit))
            ck_assert(plan.rows == rows && plan.lists == rows && plan.descends == round % 2);
    }
    /* A card of 80 GiB holds 48 GiB of lists. */
    const exm_list_needs many = {100000000, 100000000, SIZE_MAX, 100000000, 128, 64};
    ck_assert(exm_plan_lists(many, 81920 * EXM_MIB, 20480 * EXM_MIB).descends);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {the_cell_block_is_the_papers, ONCE},
        {gpu_shapes_have_at_most_256_items_and_fit_32_kib, ONCE},
        {memory_keeps_within_the_budget_and_the_buffer_limit, ONCE},
        {lists_keep_within_their_room_and_fit_whole_if_they_can, ONCE},
        {chunks_take_every_member_once, ONCE},
        {few_large_sets_fill_whole_tiles, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}

/* The host's small parts: half precision, free memory, and the CPU back end's plan. */
#include "backend/cpu/plan.h"
#include "base/half.h"
#include "base/host_memory.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "support/data.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

START_TEST(every_half_converts_exactly_and_rounds_to_even)
{
    for (uint16_t half = 0; half < 0x7c00; half++) {
        const int exponent = half >> 10, fraction = half & 1023;
        const float x = exponent ? ldexpf((float)(1024 + fraction), exponent - 25)
                                 : ldexpf((float)fraction, -24);
        assert_near(half_to_float(half), x, 0, "half", half);
        assert_near(half_to_float(half | 0x8000), -x, 0, "negative half", half);
        assert_near(half_from_float(-x), half | 0x8000, 0, "negative float", half);
        if (half == 0x7bff)
            break;
        const float middle = (x + half_to_float(half + 1)) / 2;
        assert_near(half_from_float(middle), half + half % 2, 0, "tie", half);
        assert_near(half_from_float(nextafterf(middle, 0)), half, 0, "below a tie", half);
        assert_near(half_from_float(nextafterf(middle, INFINITY)), half + 1, 0, "above a tie",
                    half);
    }
    ck_assert(isinf(half_to_float(0x7c00)) && isnan(half_to_float(0x7c01)));
}
END_TEST

static void put_file(const char *root, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

START_TEST(free_memory_minds_the_control_groups)
{
    char root[] = "system.XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    put_file(root, "proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n");
    const size_t alone = exm_host_free_memory(root);
    put_file(root, "proc/self/cgroup", "0::/jobs/one\n");
    put_file(root, "sys/fs/cgroup/jobs/one/memory.max", "max\n");
    put_file(root, "sys/fs/cgroup/jobs/memory.max", "5000000\n");
    put_file(root, "sys/fs/cgroup/jobs/memory.current", "3000000\n");
    put_file(root, "sys/fs/cgroup/jobs/memory.stat", "active_file 7\ninactive_file 1000000\n");
    const size_t second_version = exm_host_free_memory(root);
    put_file(root, "proc/self/cgroup", "5:cpu:/a\n4:memory:/b\n");
    put_file(root, "sys/fs/cgroup/memory/b/memory.limit_in_bytes", "700000\n");
    put_file(root, "sys/fs/cgroup/memory/b/memory.usage_in_bytes", "200000\n");
    const size_t first_version = exm_host_free_memory(root);
    nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    ck_assert_uint_eq(alone, 8000 * EXM_KIB);
    ck_assert_uint_eq(second_version, 3000000);
    ck_assert_uint_eq(first_version, 500000);
}
END_TEST

START_TEST(the_cpu_plan_keeps_within_any_budget)
{
    seed_random(1);
    for (size_t trial = 0; trial < 20000; trial++) {
        exm_cpu_needs needs = {.rows = (size_t)pow(2e6, random_unit()),
                               .columns = (size_t)pow(500, random_unit()),
                               .precision = EXEMPLAR_FP32,
                               .panel_rows = 48,
                               .panel_members = 8,
                               .threads = 1 + (unsigned)random_below(64),
                               .may_keep = true};
        needs.held = needs.rows * 100;
        needs.budget = needs.held + exm_cpu_least_budget(&needs) + (size_t)pow(2e9, random_unit());
        const exm_cpu_plan plan = exm_plan_cpu(&needs);
        const size_t rows =
            plan.keep_ground ? round_up(needs.rows, 48) : plan.threads * plan.block_rows;
        const size_t member = 4 * needs.columns + 4 + 2 * sizeof(size_t) + 24 * plan.launch_blocks;
        const size_t bytes = needs.held + 4 * rows * needs.columns + plan.chunk_members * member;
        assert_near((double)bytes, 0, (double)needs.budget, "bytes of trial", trial);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {every_half_converts_exactly_and_rounds_to_even, ONCE},
        {free_memory_minds_the_control_groups, ONCE},
        {the_cpu_plan_keeps_within_any_budget, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}

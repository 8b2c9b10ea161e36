/* The ways in which a GPU's driver differs from PoCL, one at a time, on the driver's double. */
#include "base/sizes.h"
#include "doubles/driver.h"
#include "support/context.h"
#include "support/reference.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static double clock_factor = 1;

/* The linker sends the library's clock here, so that it sees the double's simulated time. */
int __wrap_clock_gettime(clockid_t clock, struct timespec *now); // NOLINT(*-reserved-identifier)
int __wrap_clock_gettime(clockid_t clock, struct timespec *now)  // NOLINT(*-reserved-identifier)
{
    (void)clock;
    const double seconds = clock_factor * driver_seen.seconds;
    *now = (struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    return 0;
}

static exemplar_options start(unsigned vendor)
{
    unsetenv("TEST_NVML_FREE");
    driver_reset();
    forget_opencl();
    clock_factor = 1;
    driver.vendor = vendor;
    driver.simulates_events = true;
    take_notes();
    seed_random(1);
    return variant_options();
}

/* 1.3 MB of ground rows, and as much of members. */
static const exemplar_info *assert_usual_job(const exemplar_options *options)
{
    const exemplar_matrix ground = random_matrix(3000, 100);
    const exemplar_sets sets = random_sets(700, 1, 1, ground.rows);
    const exemplar_info *info = assert_evaluates(&ground, options, &sets, 50, 1e-3);
    ck_assert_uint_eq(info->direct_sets + info->host_sets, 0);
    return info;
}

static void assert_free_memory(size_t bytes, const char *source)
{
    exemplar_device_list *list;
    ASSERT_OK(exemplar_device_list_new(&list));
    ck_assert_str_eq(list->devices[1]->free_memory_source, source);
    ck_assert_uint_eq(list->devices[1]->free_memory, bytes);
    exemplar_device_list_free(list);
}

START_TEST(auto_picks_the_gpu_and_uploads_the_ground_set_once)
{
    start(VENDOR_NVIDIA);
    const exemplar_matrix ground = random_matrix(300, 10);
    exemplar_problem *problem = new_problem(&ground, NULL);
    ck_assert_str_eq(exemplar_problem_info(problem)->device_name, "Quadro RTX 5000");
    ck_assert_str_eq(exemplar_problem_info(problem)->kernel, "tiled gpu-8x8");
    double values[300];
    for (int repeat = 0; repeat < 3; repeat++)
        ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){300}, values, NULL));
    ck_assert_uint_eq(driver_seen.ground_uploads, 1);
    ck_assert_uint_eq(driver_seen.launches, 3);
}
END_TEST

START_TEST(without_double_precision_auto_says_so_and_a_named_device_fails)
{
    exemplar_options options = start(VENDOR_NVIDIA);
    driver.extensions = "";
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_problem *problem;
    options.precision = EXEMPLAR_FP64;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_UNSUPPORTED,
                   "no double precision");
    options.device = "auto";
    const exemplar_info *info = exemplar_problem_info(new_problem(&ground, &options));
    ck_assert_str_eq(info->device, "cpu");
    ck_assert_ptr_nonnull(strstr(info->note, "no double precision"));
}
END_TEST

START_TEST(a_kernel_with_small_groups_gets_a_smaller_shape)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.kernel_group_size = 128;
    ck_assert_str_eq(assert_usual_job(&options)->kernel, "tiled gpu-small");
}
END_TEST

START_TEST(a_row_of_exactly_the_local_memory_is_staged_in_slices)
{
    exemplar_options options = start(VENDOR_NVIDIA);
    options.kernel = EXEMPLAR_KERNEL_CELL;
    const exemplar_matrix ground = random_matrix(5, 49152 / sizeof(float));
    assert_evaluates_at_once(&ground, &options, &(exemplar_sets){2});
}
END_TEST

START_TEST(a_tall_grid_is_split)
{
    exemplar_options options = start(VENDOR_NVIDIA);
    options.kernel = EXEMPLAR_KERNEL_CELL;
    driver.kernel_group_size = 2;
    const exemplar_matrix ground = random_matrix(130000, 1);
    assert_evaluates_at_once(&ground, &options, &(exemplar_sets){2});
    ck_assert_uint_gt(driver_seen.most_groups, 60000);
}
END_TEST

START_TEST(a_ground_set_above_the_buffer_limit_stays_in_several_buffers)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.buffer_limit = 250000;
    ck_assert_uint_gt(assert_usual_job(&options)->chunks, 5);
    ck_assert_uint_gt(driver_seen.resident, 1200000);
}
END_TEST

START_TEST(a_budget_bounds_all_buffers_and_uploads_overlap_kernels)
{
    exemplar_options options = start(VENDOR_NVIDIA);
    options.memory_limit = 400000;
    ck_assert_uint_gt(assert_usual_job(&options)->chunks, 10);
    ck_assert_uint_le(driver_seen.most_resident, options.memory_limit);
    ck_assert_uint_gt(driver_seen.overlapped_uploads, 10);
}
END_TEST

START_TEST(nvml_is_asked_by_either_kind_of_pci_address)
{
    if (access("tests/doubles/.libs/libnvidia-ml.so.1", R_OK) != 0)
        SKIP("the double of NVML is a shared library, and those are not built");
    const exemplar_options options = start(VENDOR_NVIDIA);
    setenv("TEST_NVML_FREE", "600000", 1);
    driver.free_memory = 600000;
    driver.extensions = "cl_khr_pci_bus_info";
    assert_free_memory(600000, "nvml");
    driver.extensions = "cl_nv_device_attribute_query";
    assert_free_memory(600000, "nvml");
    assert_usual_job(&options);
    ck_assert_uint_eq(driver_seen.refusals, 0);
}
END_TEST

START_TEST(amds_driver_is_asked_for_free_memory)
{
    const exemplar_options options = start(VENDOR_AMD);
    driver.extensions = "cl_amd_device_attribute_query";
    driver.free_memory = 1000 * EXM_KIB;
    assert_free_memory(driver.free_memory, "driver");
    setenv("EXEMPLAR_TILE", "gpu-8x8", 1);
    assert_usual_job(&options);
    ck_assert_uint_eq(driver_seen.refusals, 0);
}
END_TEST

START_TEST(without_nvml_a_margin_and_our_own_buffers_are_taken_off)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    setenv("TEST_NVML_FREE", "broken", 1);
    assert_usual_job(&options);
    assert_free_memory(driver.memory / 8 * 7 - driver_seen.resident, "assumed");
}
END_TEST

START_TEST(memory_that_is_gone_at_first_use_halves_the_plan)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.free_memory = 500000;
    assert_usual_job(&options);
    ck_assert_uint_gt(driver_seen.refusals, 0);
}
END_TEST

START_TEST(retries_end_and_the_problem_works_when_memory_returns)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    const exemplar_matrix ground = random_matrix(200, 10);
    exemplar_problem *problem = new_problem(&ground, &options);
    const objective goal = objective_of(&ground, &options);
    double values[200];
    driver.free_memory = 0;
    assert_refused(exemplar_evaluate(problem, &(exemplar_sets){200}, values, NULL),
                   EXEMPLAR_ERROR_MEMORY, "memory ran out");
    ck_assert_uint_le(driver_seen.refusals, 20);
    driver.free_memory = SIZE_MAX;
    ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){200}, values, NULL));
    assert_near(values[7], reference_score(&goal, &(exemplar_sets){200}, 7).value, 1e-5, "value",
                7);
    ck_assert_uint_eq(exemplar_problem_info(problem)->chunks, 1);
}
END_TEST

START_TEST(launches_shrink_to_stay_clear_of_the_watchdog)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.speed = 2e9;
    driver.watchdog = 0.6;
    const exemplar_matrix ground = random_matrix(12000, 100);
    assert_evaluates(&ground, &options, &(exemplar_sets){1280}, 300, variant_promise());
    ck_assert_double_gt(driver_seen.seconds, driver.watchdog);
    ck_assert_double_lt(driver_seen.seconds, 1.1 * 12000 * 100 * 1280 / driver.speed);
    ck_assert_double_lt(driver_seen.last_launch, 0.3);
}
END_TEST

START_TEST(launches_for_lists_shrink_too)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.speed = 4e8;
    driver.watchdog = 2;
    const exemplar_matrix ground = random_matrix(40000, 100);
    ASSERT_OK(
        exemplar_assign(new_problem(&ground, &options), &(exemplar_sets){256}, NULL, NULL, NULL));
    ck_assert_double_gt(driver_seen.seconds, driver.watchdog);
    ck_assert_double_lt(driver_seen.last_launch, 0.3);
}
END_TEST

/* Here even one group takes longer than a launch should, so no smaller launch is any shorter. */
START_TEST(launches_do_not_shrink_below_a_full_card)
{
    enum { ROWS = 12800, SETS = 1280, GROUPS = ROWS / 128 * (SETS / 128) };
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.full_launch = 96;
    driver.speed = 96.0 * 128 * 128 * 10 / 0.3;
    const exemplar_matrix ground = random_matrix(ROWS, 10);
    exemplar_problem *problem = new_problem(&ground, &options);
    for (int repeat = 0; repeat < 3; repeat++) {
        driver_seen.seconds = 0;
        ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){SETS}, NULL, NULL));
        ck_assert_double_lt(driver_seen.seconds, 1.2 * GROUPS / 96 * 0.3);
    }
}
END_TEST

/* The host's clock runs far ahead of the events, as it does while the host is busy. */
START_TEST(a_launch_is_timed_by_its_events)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.speed = 1e11;
    clock_factor = 1000;
    const exemplar_matrix ground = random_matrix(12800, 100);
    exemplar_problem *problem = new_problem(&ground, &options);
    for (int repeat = 0; repeat < 3; repeat++) {
        driver_seen.launches = 0;
        ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){1280}, NULL, NULL));
    }
    ck_assert_uint_eq(driver_seen.launches, 1);
}
END_TEST

START_TEST(intels_gpus_start_from_a_tile_that_does_not_spill)
{
    const exemplar_options options = start(VENDOR_INTEL);
    driver.speed = 1e10;
    driver.faster = "-DITEM_ROWS=8";
    ck_assert_ptr_null(strstr(assert_usual_job(&options)->kernel, "gpu-8x"));
}
END_TEST

START_TEST(a_killed_launch_is_tried_again_shorter)
{
    const exemplar_options options = start(VENDOR_NVIDIA);
    driver.speed = 1e8;
    driver.watchdog = 2;
    assert_usual_job(&options);
    ck_assert_uint_gt(driver_seen.launches, 2);
}
END_TEST

START_TEST(an_unknown_gpu_gets_the_fastest_shape_that_is_right)
{
    const exemplar_options options = start(VENDOR_OTHER);
    driver.speed = 1e10;
    driver.faster = "-DITEM_LANES=4 -DITEM_ROWS=8";
    ck_assert_str_eq(assert_usual_job(&options)->kernel, "tiled gpu-8x4");
    const size_t launches = driver_seen.launches;
    assert_usual_job(&options);
    ck_assert_uint_eq(driver_seen.launches, launches + 1);
    forget_opencl();
    driver.wrong = driver.faster;
    ck_assert_str_ne(assert_usual_job(&options)->kernel, "tiled gpu-8x4");
}
END_TEST

START_TEST(half_arithmetic_must_build_be_right_and_be_faster)
{
    for (int lacks = 0; lacks <= 3; lacks++) {
        exemplar_options options = start(VENDOR_NVIDIA);
        options.precision = EXEMPLAR_FP16;
        driver.speed = 1e10;
        driver.builds_half = lacks != 1;
        driver.wrong = lacks == 2 ? "FORM_HALF" : NULL;
        driver.faster = lacks == 3 ? NULL : "FORM_HALF";
        ck_assert_str_eq(assert_usual_job(&options)->kernel,
                         lacks ? "tiled gpu-8x8" : "tiled gpu-8x8 with half arithmetic");
    }
}
END_TEST

START_TEST(half_arithmetic_must_round_to_nearest_and_keep_subnormals)
{
    enum { SUBNORMALS = 1, NEAREST = 4, TOWARDS_ZERO = 8 };
    const unsigned configs[] = {SUBNORMALS | NEAREST, NEAREST, SUBNORMALS | TOWARDS_ZERO};
    for (size_t i = 0; i < LENGTH(configs); i++) {
        exemplar_options options = start(VENDOR_NVIDIA);
        options.precision = EXEMPLAR_FP16;
        driver.extensions = "cl_khr_fp16";
        driver.half_config = configs[i];
        driver.speed = 1e10;
        driver.builds_half = true;
        driver.faster = "FORM_HALF";
        ck_assert_int_eq(strstr(assert_usual_job(&options)->kernel, "half") != NULL, i == 0);
    }
}
END_TEST

/* The buffers still hold the last call's results, which must not come back. */
START_TEST(a_command_that_fails_behind_a_good_read_is_an_error)
{
    const char *const commands[] = {"evaluate", "Xgemv", "fill"};
    const exemplar_options options = start(VENDOR_NVIDIA);
    const exemplar_matrix ground = random_matrix(200, 10);
    exemplar_problem *problem = new_problem(&ground, &options);
    double values[2];
    for (size_t i = 0; i < LENGTH(commands); i++) {
        driver.lost = NULL;
        ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){2}, values, NULL));
        driver.lost = commands[i];
        driver.lost_code = -59;
        assert_refused(
            exemplar_evaluate(problem, &(exemplar_sets){2, .rows = (size_t[]){5, 6}}, values, NULL),
            EXEMPLAR_ERROR_DEVICE, "error -59 while running a kernel");
    }
    exemplar_result *result;
    driver.lost = "EMITS";
    assert_refused(
        exemplar_select(problem,
                        &(exemplar_select_options){sizeof(exemplar_select_options), 3, .refine = 1},
                        &result),
        EXEMPLAR_ERROR_DEVICE, "error -59 while running a kernel");
}
END_TEST

START_TEST(a_tile_that_does_not_build_or_run_gives_way_to_a_smaller_one)
{
    const char **const ways[] = {&driver.unbuildable, &driver.too_large, &driver.lost};
    for (size_t i = 0; i < LENGTH(ways); i++) {
        const exemplar_options options = start(VENDOR_NVIDIA);
        *ways[i] = "-DITEM_LANES=8";
        driver.lost_code = -5;
        const exemplar_info *info = assert_usual_job(&options);
        ck_assert_str_eq(info->kernel, "tiled gpu-8x4");
        ck_assert_uint_eq(info->chunks, 1);
        assert_noted("cannot run the tile gpu-8x8, so it runs the smaller gpu-8x4");
    }
}
END_TEST

static const exemplar_info *open_auto(void)
{
    exemplar_options options = variant_options();
    const exemplar_matrix ground = random_matrix(3, 2);
    options.device = "auto";
    return exemplar_problem_info(new_problem(&ground, &options));
}

static void assert_list_notes(const char *words)
{
    exemplar_device_list *list;
    ASSERT_OK(exemplar_device_list_new(&list));
    const bool found = list->note && strstr(list->note, words);
    exemplar_device_list_free(list);
    ck_assert(found);
}

START_TEST(a_driver_older_than_opencl_c_1_2_is_named_with_the_remedy)
{
    const exemplar_options options = start(VENDOR_AMD);
    driver.version = "OpenCL C 1.1 ";
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_problem *problem;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_UNSUPPORTED,
                   "OpenCL C 1.1, but the kernels need 1.2 (update it; for AMD, install ROCm");
    ck_assert_str_eq(open_auto()->device, "cpu");
    assert_noted("Rusticl");
    assert_list_notes("OpenCL C 1.1");
}
END_TEST

START_TEST(an_nvidia_gpu_that_opencl_does_not_list_is_named_with_the_remedy)
{
    start(VENDOR_OTHER);
    setenv("EXEMPLAR_TILE", "gpu-8x8", 1);
    unsetenv("CUDA_VISIBLE_DEVICES");
    ck_assert_ptr_null(open_auto()->note);
    driver.files = "/dev/nvidiactl ";
    ck_assert_ptr_nonnull(strstr(open_auto()->note, "/etc/OpenCL/vendors/nvidia.icd"));
    assert_noted("NVIDIA GPU, which no OpenCL platform lists");
    assert_list_notes("nvidia.icd");
    driver.files = "/dev/dxg /usr/lib/wsl/lib/libcuda.so.1 ";
    open_auto();
    assert_noted("WSL2");
    driver.vendor = VENDOR_NVIDIA;
    ck_assert_ptr_null(open_auto()->note);
}
END_TEST

START_TEST(auto_tries_the_next_gpu_before_the_cpu)
{
    exemplar_options options = start(VENDOR_AMD);
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_problem *problem;
    setenv("EXEMPLAR_TILE", "gpu-8x8", 1);
    driver.extensions = "cl_amd_device_attribute_query";
    driver.taken_devices = 99;
    ck_assert_str_eq(open_auto()->device, "cpu");
    if (!strstr(take_notes(), "opencl:1 cannot be used"))
        SKIP("the driver has only one device");
    driver.taken_devices = 1;
    ck_assert_str_eq(open_auto()->device, "opencl:1");
    assert_noted("exclusive use");
    options.device = "opencl:0";
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_DEVICE,
                   "exclusive use");
    driver.taken_devices = 0;
    driver.full_devices = 1;
    ck_assert_str_eq(open_auto()->device, "opencl:1");
    assert_noted("using opencl:1, because opencl:0 cannot be used: Some GPU is full");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {auto_picks_the_gpu_and_uploads_the_ground_set_once, OPENCL_ONCE},
        {without_double_precision_auto_says_so_and_a_named_device_fails, OPENCL_ONCE},
        {a_kernel_with_small_groups_gets_a_smaller_shape, OPENCL_ONCE},
        {a_row_of_exactly_the_local_memory_is_staged_in_slices, OPENCL_ONCE},
        {a_tall_grid_is_split, OPENCL_ONCE},
        {a_ground_set_above_the_buffer_limit_stays_in_several_buffers, OPENCL_ONCE},
        {a_budget_bounds_all_buffers_and_uploads_overlap_kernels, OPENCL_ONCE},
        {nvml_is_asked_by_either_kind_of_pci_address, OPENCL_ONCE},
        {amds_driver_is_asked_for_free_memory, OPENCL_ONCE},
        {without_nvml_a_margin_and_our_own_buffers_are_taken_off, OPENCL_ONCE},
        {memory_that_is_gone_at_first_use_halves_the_plan, OPENCL_ONCE},
        {retries_end_and_the_problem_works_when_memory_returns, OPENCL_ONCE},
        {launches_shrink_to_stay_clear_of_the_watchdog, OPENCL_ONCE},
        {launches_for_lists_shrink_too, OPENCL_ONCE},
        {launches_do_not_shrink_below_a_full_card, OPENCL_ONCE},
        {a_launch_is_timed_by_its_events, OPENCL_ONCE},
        {intels_gpus_start_from_a_tile_that_does_not_spill, OPENCL_ONCE},
        {a_killed_launch_is_tried_again_shorter, OPENCL_ONCE},
        {an_unknown_gpu_gets_the_fastest_shape_that_is_right, OPENCL_ONCE},
        {half_arithmetic_must_build_be_right_and_be_faster, OPENCL_ONCE},
        {half_arithmetic_must_round_to_nearest_and_keep_subnormals, OPENCL_ONCE},
        {a_command_that_fails_behind_a_good_read_is_an_error, OPENCL_ONCE},
        {a_tile_that_does_not_build_or_run_gives_way_to_a_smaller_one, OPENCL_ONCE},
        {a_driver_older_than_opencl_c_1_2_is_named_with_the_remedy, OPENCL_ONCE},
        {an_nvidia_gpu_that_opencl_does_not_list_is_named_with_the_remedy, OPENCL_ONCE},
        {auto_tries_the_next_gpu_before_the_cpu, OPENCL_ONCE},
    };
    setenv("POCL_DEVICES", "pthread pthread", 1);
    return run_tests(cases, LENGTH(cases));
}

#!/bin/sh
# The suites again, with the double of NVIDIA's driver in front of the real one.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
double=$build/tests/doubles/.libs/libdriver.so
has_opencl || skip_all "no OpenCL device"
[ -f "$double" ] || skip_all "shared libraries are not built"

behind_double() {
    env LD_PRELOAD="$double" TEST_DRIVER_ONLY=1 "$@"
}

the_command_sees_the_quadro() {
    behind_double "$exemplar" devices >out
    grep "^opencl:0,GPU,16384,15360,fp16 fp32 fp64,Quadro RTX 5000" out
    seq 100 | behind_double "$exemplar" select - -k 1 --json >out
    [ "$(field exemplars) $(field kernel)" = "49 tiled gpu-8x8" ]
}

# CLBlast builds its kernels as OpenCL C 1.1, and prints the log of a failed build.
a_build_log_stays_out_of_the_results() {
    seq 9 >rows.txt
    echo 0 >sets.txt
    export TEST_DRIVER_UNBUILDABLE=CL1.1 LD_PRELOAD="$double"
    fails 1 "OpenCL compiler error" evaluate rows.txt --sets sets.txt --json --device opencl
}

# The host would take over from these kernels, and give the right answer.
the_check_names_kernels_that_do_not_build() {
    status=0
    behind_double EXEMPLAR_TILE=cpu-256 TEST_DRIVER_UNBUILDABLE=-DCODES "$exemplar" devices --check --device opencl >out || status=$?
    [ "$status" -eq 1 ]
    [ "$(grep -c FAILED out)" -eq 1 ]
    grep -A 1 'graph  *FAILED' out | grep 'note: .*fails with every shape'
}

# A container has the driver's libraries, but nothing tells the ICD loader of them.
a_container_without_the_icd_file_gets_the_remedy() {
    mkdir vendors libraries
    export OCL_ICD_VENDORS="$scratch/vendors" LD_LIBRARY_PATH="$scratch/libraries:$LD_LIBRARY_PATH"
    unset CUDA_VISIBLE_DEVICES
    seq 9 | behind_double TEST_NVML_CARDS=1 "$exemplar" select - -k 1 2>&1 | grep 'using the CPU, because .*nvidia-opencl-icd'
    cp "$build/tests/doubles/.libs/libnvidia-ml.so.1" libraries/libnvidia-opencl.so.1
    seq 9 | behind_double "$exemplar" select - -k 1 2>&1 | grep 'using the CPU, because .*echo libnvidia-opencl.so.1 >'
    behind_double "$exemplar" devices 2>&1 | grep 'not registered'
}

# Compiling the large tile for every precision and metric takes minutes, so that is for the long tests.
if [ -n "${EXEMPLAR_TEST_HUGE:-}" ]; then
    for suite in evaluate accuracy kernels shapes select concurrency errors metrics optimizers pairwise \
        stream; do
        relay $suite behind_double env -u EXEMPLAR_TEST_HUGE "$(suite_program $suite)"
    done
else
    relay evaluate behind_double TEST_FILTER=unequal "$build/tests/objective/evaluate"
    for suite in evaluate accuracy shapes select concurrency errors pairwise; do
        relay $suite behind_double TEST_FILTER="tiled fp32" "$(suite_program $suite)"
    done
fi
if [ -x "$exemplar" ]; then
    check the_command_sees_the_quadro
    check the_check_names_kernels_that_do_not_build
    check a_build_log_stays_out_of_the_results
    check a_container_without_the_icd_file_gets_the_remedy
fi
finish

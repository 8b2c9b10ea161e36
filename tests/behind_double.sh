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

# Compiling the large tile for every precision and metric takes minutes, so that is for the long tests.
if [ -n "${EXEMPLAR_TEST_HUGE:-}" ]; then
    for suite in evaluate accuracy kernels shapes select concurrency errors metrics optimizers pairwise \
        stream; do
        relay $suite behind_double env -u EXEMPLAR_TEST_HUGE "$build/tests/$suite"
    done
else
    relay evaluate behind_double TEST_FILTER=unequal "$build/tests/evaluate"
    for suite in evaluate accuracy shapes select concurrency errors pairwise; do
        relay $suite behind_double TEST_FILTER="tiled fp32" "$build/tests/$suite"
    done
fi
[ ! -x "$exemplar" ] || check the_command_sees_the_quadro
finish

#!/bin/sh
# The suites again on a second compiler. EXEMPLAR_TEST_INTEL names the folder that holds Intel's CPU
# runtime, libintelocl.so. It has half arithmetic, which PoCL lacks, so that runs here.
# shellcheck source=tests/support/tap.sh
. "${source:?}/tests/support/tap.sh"
runtime=${EXEMPLAR_TEST_INTEL:-}
[ -n "$runtime" ] || skip_all "EXEMPLAR_TEST_INTEL is not set"
echo "$runtime/libintelocl.so" >intel.icd
export OCL_ICD_VENDORS="$scratch" LD_LIBRARY_PATH="$runtime${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
has_opencl || skip_all "Intel's runtime does not run on this processor"

on_intel() {
    relay "$1" env -u EXEMPLAR_TEST_HUGE TEST_DRIVER_ONLY=1 TEST_HALF=1 TEST_FILTER="${2:-}" "$(suite_program "$1")"
}

# It keeps no compiled kernels, so every suite spends up to a minute compiling.
if [ -n "${EXEMPLAR_TEST_HUGE:-}" ]; then
    for suite in evaluate kernels accuracy shapes select concurrency errors published metrics optimizers \
        pairwise properties stream nearest scans device_lists; do
        on_intel $suite
    done
else
    on_intel evaluate unequal
    on_intel nearest "searches"
    on_intel device_lists "so_are"
    on_intel scans "tiled fp32"
fi
finish

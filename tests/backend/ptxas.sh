#!/bin/sh
# NVIDIA's assembler must fit the GPU shapes in registers. Clang's front end stands in for the
# driver's, so this is evidence, not proof. PTXAS may name the assembler.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
ptxas=${PTXAS:-ptxas}
builtins=$(pkg-config --variable=libexecdir libclc 2>/dev/null)/nvptx64--nvidiacl.bc
{ has "$ptxas" && has clang-15 && [ -f "$builtins" ]; } || skip_all "it needs ptxas, clang-15 and libclc-15"
cat "$source/cl/common.cl" "$source/cl/tiled_gpu.cl" >tiled.cl
cat "$source/cl/common.cl" "$source/cl/bits.cl" "$source/cl/pairwise.cl" >bits.cl
for kernels in cell scan lists pairwise; do
    cat "$source/cl/common.cl" "$source/cl/$kernels.cl" >$kernels.cl
done

# assemble FILE OPTION...: writes the assembler's report for three generations.
assemble() {
    clang-15 -x cl -target nvptx64-nvidia-nvcl -march=sm_75 -O3 -S -Xclang -finclude-default-header \
        -Xclang -cl-ext=+cl_khr_fp16 -Xclang -mlink-builtin-bitcode -Xclang "$builtins" -w -o kernel.ptx "$@"
    for generation in sm_75 sm_86 sm_90; do
        "$ptxas" -v -arch="$generation" kernel.ptx 2>&1
    done >report
    cat report
}

has_no_spills() {
    assemble "$@"
    # A larger frame would be an array that is not in registers.
    [ "$(grep -c ' [08] bytes stack frame, 0 bytes spill stores, 0 bytes spill loads' report)" -eq $((3 * $(grep -c '\.entry' kernel.ptx))) ]
}

a_tile_that_is_too_large_spills() {
    assemble tiled.cl -DPRECISION=64 -DSPAN=128 -DFORM_DOT
    grep -q ' [1-9][0-9]* bytes spill stores' report
}

# Of the variants that NVIDIA's GPUs get, those that need the most registers.
"$build/tests/tools/kernel" options >all
if [ -z "${EXEMPLAR_TEST_HUGE:-}" ]; then
    grep -E '^gpu-8x8.*(=32.*LONG|PIECES.*LONG|HALF)|^gpu-4x4.*=64.*PIECES.*LONG' all >variants
else
    cp all variants
fi
while read -r _ options; do
    # shellcheck disable=SC2086
    check has_no_spills tiled.cl $options
    echo "# registers: $(sed -n 's/.*Used \([0-9]*\) registers.*/\1/p' report | tr '\n' ' ')"
done <variants
check has_no_spills cell.cl -DPRECISION=32 -DSPAN=128 -DFORM_DIRECT
check has_no_spills lists.cl -DPRECISION=32 -DSPAN=128 -DFORM_DIRECT
for bits in 32 64; do
    check has_no_spills scan.cl -DPRECISION=$bits -DSPAN=128 -DFORM_DIRECT
done
check has_no_spills bits.cl -DPRECISION=32 -DSPAN=128 -DFORM_DIRECT -DJACCARD
check has_no_spills pairwise.cl -DPRECISION=32 -DSPAN=128 -DFORM_DIRECT -DGOWER
check a_tile_that_is_too_large_spills
finish

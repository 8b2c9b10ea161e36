#!/bin/sh
# NVIDIA's assembler must fit the GPU shapes in registers. Clang's front end stands in for the
# driver's, which "tests/release/run vendors" uses. PTXAS may name the assembler.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
ptxas=${PTXAS:-ptxas}
builtins=$(pkg-config --variable=libexecdir libclc 2>/dev/null)/nvptx64--nvidiacl.bc
{ has "$ptxas" && has clang-15 && [ -f "$builtins" ]; } || skip_all "it needs ptxas, clang-15 and libclc-15"
"$build/tests/tools/programs" nvidia "$(cat "$source/cl/examples/great-circle.cl")" >all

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
    assemble "$(awk '$1 == "gpu-8x8" { print $2; exit }' all)" -DPRECISION=64 -DSPAN=128 -DFORM_DOT
    grep -q ' [1-9][0-9]* bytes spill stores' report
}

# Of the programs that NVIDIA's GPUs get, the largest of each kernel.
if [ -z "${EXEMPLAR_TEST_HUGE:-}" ]; then
    plain='-DSPAN=128 -DFORM_[A-Z]*'
    grep -E -e "^gpu-8x8.*(=32 $plain -DGROUP|HALF.*PIECES)" -e "^gpu-(8x4.*=32|4x4.*=64) $plain -DGROUP.*PIECES.*LONG" \
        -e "^cell.*=32 $plain\$" -e '^pairwise.*=32.*(JACCARD|GOWER)' -e '^scans.*=64$' -e '^gpu-64' all >variants
else
    cp all variants
fi
while read -r _ file options; do
    # shellcheck disable=SC2086
    check has_no_spills "$file" $options
    echo "# registers: $(sed -n 's/.*Used \([0-9]*\) registers.*/\1/p' report | tr '\n' ' ')"
done <variants
check a_tile_that_is_too_large_spills
finish

#!/bin/sh
# The kernels in Oclgrind's simulator, with a GPU's limits: no race, no access out of bounds, no use of
# an uninitialised value, and global loads that coalesce. Each check is also shown to fail.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
has oclgrind || skip_all "oclgrind is not installed"
kernel=$build/tests/tools/kernel
limits="--local-mem-size 49152 --max-wgsize 1024"

inspect() {
    rm -f findings
    # Oclgrind cannot follow all that the optimiser does to vectors and remainders, nor an inlined
    # function that returns a struct.
    case $1 in
    *:lists | *:codes) optimizer="-cl-opt-disable -Dalways_inline=noinline" ;;
    gpu-*) optimizer=-O1 ;;
    *) optimizer=-cl-opt-disable ;;
    esac
    # shellcheck disable=SC2086
    oclgrind $limits --check-api --data-races --uninitialized --build-options "$optimizer" --max-errors 20 \
        --log findings "$kernel" "$@" >out
    grep -v '^ran' out >>findings || true
    grep '^ran' out
    head -n 30 findings
}

is_clean() {
    inspect "$@"
    [ ! -s findings ]
}

is_caught() {
    words=$1
    shift
    export TEST_FIRST_JOB_ONLY=1
    inspect "$@"
    grep -qi "$words" findings
}

# Prints how many sectors the loads touch for each one that they need.
sector_ratio() {
    # shellcheck disable=SC2086
    TEST_FIRST_JOB_ONLY=1 oclgrind $limits --plugins "$scratch/sectors.so" "$kernel" "$@" |
        awk '$1 == "sectors" { touched += $2; needed += $3 } END { printf "%.2f\n", touched / needed }'
}

# A run of 128 bytes that starts within a sector touches five, so 1.25 is the ideal for ragged sizes.
loads_coalesce() {
    sector_ratio "$@" >ratio
    near "$(cat ratio)" 1.2 0 0.2
}

strided_loads_are_caught() {
    near "$(sector_ratio "$@")" 5 0 3.5
}

# The shapes of a kind differ only in their numbers, and the large ones take minutes.
for bits in 32 16; do
    check is_clean gpu-small $bits
    check is_clean cpu-256 $bits
done
check is_clean cell 32
check is_clean cpu-128 64
check is_clean pairwise 32
for kernels in gpu-small:scan gpu-small:lists gpu-small:codes cpu-128:lists cpu-128:codes; do
    check is_clean $kernels 32
done
if [ -n "${EXEMPLAR_TEST_HUGE:-}" ]; then
    check is_clean cell 16
    check is_clean cpu-128:scan 32
    check is_clean gpu-8x8 32
    check is_clean gpu-8x8:lists 32
    check is_clean gpu-8x8:codes 32
    check is_clean gpu-8x4 32
    check is_clean gpu-4x4 64
fi
check is_caught "data race" gpu-small 32 "barrier(CLK_LOCAL_MEM_FENCE);" ""
check is_caught "data race" gpu-small:lists 32 "atomic_or(&marks[left / 8][top + b]," "marks[left / 8][top + b] |= ("
check is_caught "invalid read" gpu-small 32 "min(start + item % width, last)" "start + item % width"
check is_caught uninitiali gpu-small 32 "sums[a][b] = 0;" ";"

# shellcheck disable=SC2086
if $CXX -std=c++17 -fno-rtti -fPIC -shared -O1 -o sectors.so "$source/tests/tools/sectors.cpp" -loclgrind 2>err; then
    for shape in cell gpu-8x8 pairwise gpu-small:lists gpu-small:codes; do
        check loads_coalesce $shape 32
        echo "# $shape touches $(cat ratio) sectors for each that it needs"
    done
    check strided_loads_are_caught cell 32 "columns, members, m * lanes + set" "columns, members, set * depth + m"
    check strided_loads_are_caught gpu-8x8 32 "start + item % width," "start + item % 16 * 8 + item / 16 % 8,"
    check strided_loads_are_caught gpu-small:lists 32 "(row + first + column)" "(row + (first + 8 * column) % columns)"
else
    sed 's/^/# /' err
    skip loads_coalesce "the plug-in needs liboclgrind-dev and a C++ compiler"
fi
finish

#!/bin/bash
# Gives every program that the library can build for a GPU to the makers' own compilers, with the
# library's options. It fails on an error, on a spill, and on too many registers.
#
#   vendors.sh PROGRAMS FOLDER [PATTERN]
#
# PROGRAMS is the built tests/tools/programs. The compilers are unpacked in FOLDER, unless they are there,
# and no driver is installed. PATTERN picks some lines of "COMPILER SHAPE FILE OPTIONS", as grep -E does.
# shellcheck disable=SC2317
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")
programs=$(realpath "$1")
mkdir -p "$2" && cd "$2"
export root=$PWD/root libraries=$PWD/root/usr/lib/x86_64-linux-gnu

# NVIDIA's compilers are in the component non-free of the archive that this system uses.
fetch_compilers() {
    local apt=(apt-get -qq -o APT::Sandbox::User="$(id -un)" -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache"
        -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null)
    mkdir -p lists/partial cache
    # shellcheck disable=SC2016
    apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main non-free' 'Origin: Debian' | sort -u >sources.list
    "${apt[@]}" update
    "${apt[@]}" download libnvidia-nvvm4 libnvidia-tesla-470-compiler rocm-device-libs intel-opencl-icd \
        libigc1 libigdfcl1 libigdgmm12 libllvmspirvlib14 libopencl-clang14
    for package in *.deb; do dpkg -x "$package" root; done
    python3 -m venv assembler
    assembler/bin/pip install -q --disable-pip-version-check nvidia-cuda-nvcc-cu12==12.9.86
    cp "$(find assembler -name ptxas -type f)" root/ptxas
    cc -o root/nvidia_compiler "$top/tests/release/nvidia_compiler.c" -ldl
}

# Each of these takes a file and its options, and leaves what the compiler says in "log". It prints the most
# registers of any kernel, or 0 if the compiler does not tell, and fails if a kernel spills.
with_nvidia() {
    "$root/nvidia_compiler" "$1" "${*:3} -cl-nv-cstd=CL1.2 -cl-nv-arch sm_75 -nv-m64" <"$2" >program.ptx 2>log &&
        "$root/ptxas" -v -arch=sm_75 program.ptx >>log 2>&1 &&
        sed -n 's/.*Used \([0-9]*\) registers.*/\1/p' log | sort -n | tail -n 1 &&
        ! grep -qE ' [1-9][0-9]* bytes spill' log
}

nvidia-535() {
    with_nvidia "$libraries/nvidia/current/libnvidia-nvvm.so.4" "$@"
}

nvidia-470() {
    with_nvidia "$libraries"/libnvidia-compiler.so.470.* "$@"
}

with_intel() {
    LD_LIBRARY_PATH=$libraries "$root/usr/bin/ocloc" compile -file "$2" -device "$1" -options "${*:3}" >log 2>&1 &&
        echo 0 && ! grep -qi spill log
}

intel-skl() { with_intel skl "$@"; }
intel-tgllp() { with_intel tgllp "$@"; }
intel-acm-g10() { with_intel acm-g10 "$@"; }

amd-gfx1030() {
    clang-15 -x cl -target amdgcn-amd-amdhsa -mcpu=gfx1030 --rocm-device-lib-path="$libraries/amdgcn/bitcode" \
        -O3 -S -o program.s "$@" >log 2>&1 &&
        grep -E '^ +\.(name: +[a-z_]+$|vgpr_)' program.s >>log &&
        sed -n 's/.*\.vgpr_count: *//p' log | sort -n | tail -n 1 &&
        ! grep -qE 'vgpr_spill_count: +[1-9]' log
}

# try COMPILER SHAPE FILE OPTION...: prints a line that starts with a verdict and the registers.
try() {
    local folder registers verdict=ok most=255
    folder=$(mktemp -d "$PWD/try.XXXXXX")
    registers=$(cd "$folder" && "$1" "../${1%%-*}/$3" "${@:4}") || verdict=FAILED
    # These are the limits for FP32 on NVIDIA's GPUs. With 128 registers, two groups share a multiprocessor.
    [[ $1 != nvidia-* || $* != *PRECISION=32* ]] || most=168
    [[ $most != 168 || $* != *TILE_QUERIES* ]] || most=128
    [[ $1 != nvidia-* || ${registers:-0} -le $most ]] || verdict=FAILED
    echo "$verdict ${registers:-0} $*"
    [ $verdict = ok ] || { echo "$*" && tail -n 20 "$folder/log"; } >>failures
    rm -r "$folder"
}
export -f try with_nvidia nvidia-535 nvidia-470 with_intel intel-skl intel-tgllp intel-acm-g10 amd-gfx1030

# list COMPILER PATTERN: the programs of its maker that do not match.
list() {
    mkdir -p "${1%%-*}"
    (cd "${1%%-*}" && "$programs" "${1%%-*}" "$(cat "$top/cl/examples/great-circle.cl")") |
        grep -vE -e "$2" | sed "s/^/$1 /"
}

[ -x root/nvidia_compiler ] || fetch_compilers
# Driver 470 has no half arithmetic, and of Intel's three GPUs only the oldest has double precision. On a
# device, a probe or a query keeps the library from the programs that are left out here.
{
    list nvidia-535 '^$'
    list nvidia-470 FORM_HALF
    list intel-skl 'PRECISION=(16|32)'
    list intel-tgllp PRECISION=64
    list intel-acm-g10 PRECISION=64
    list amd-gfx1030 '^$'
} | grep -E -e "${3:-.}" >programs

# The check must be able to fail: this tile is too large for any GPU's registers.
tile=$(grep -m 1 GROUP_LANES programs | cut -d ' ' -f 3 || true)
for compiler in ${tile:+$(cut -d ' ' -f 1 programs | uniq)}; do
    try "$compiler" too-large "$tile" -cl-std=CL1.2 -w -DPRECISION=16 -DSPAN=128 -DFORM_DOT -DLONG_ROWS -DITEM_ROWS=16 >results
    { grep -q ^FAILED results && grep -qi spill failures; } || { echo "$compiler: a spill went unnoticed" && exit 1; }
    rm failures
done

: >failures
xargs -P "$(nproc)" -L 1 bash -c 'try "$@"' try <programs >results
cat failures
awk '{ all[$3]++; failed[$3] += $1 != "ok"; kind = /TILE_QUERIES/ ? "lists" : "others" }
     /PRECISION=32/ && $2 > most[$3, kind] { most[$3, kind] = $2 }
     END { for (name in all) {
               printf "%s: %d programs, of which %d fail", name, all[name], failed[name]
               if (most[name, "lists"] + most[name, "others"])
                   printf "; in FP32, up to %d registers for lists and %d for the others", most[name, "lists"], most[name, "others"]
               print "" } }' results | sort
[ ! -s failures ] && [ "$(wc -l <results)" -eq "$(wc -l <programs)" ]

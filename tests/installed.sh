#!/bin/sh
# An installed copy: what it exports, the ways to link it, and the examples of its manual.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/mpi.sh
. "$source/tests/support/mpi.sh"
has pkg-config || skip_all "pkg-config is not installed"

root=$scratch/root
MAKEFLAGS='' $MAKE -C "$build" install DESTDIR="$root" >log 2>&1 || sed 's/^/# /' log
installed() {
    find "$root" -path "*/$1" | head -n 1
}
PKG_CONFIG_PATH=$(dirname "$(installed exemplar.pc)")
libraries=$(dirname "$(installed 'libexemplar.la')")
header=$(installed exemplar.h)
# The files are not where the .pc files expect them, so they are told.
sed -i "s|^libdir=.*|libdir=$libraries|; s|^includedir=.*|includedir=${header%/*}|" "$PKG_CONFIG_PATH"/*.pc
PATH=$(dirname "$(installed bin/exemplar)"):$PATH
export PKG_CONFIG_PATH LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
static=
[ -f "$libraries/libexemplar.so" ] || static=--static

# block KIND NUMBER FILE: prints that fenced block of a Markdown file.
block() {
    awk -v fence="\`\`\`$1" -v wanted="$2" '/^```/ { inside = $0 == fence && ++seen == wanted; next } inside' "$3"
}

block c 1 "$source/README.md" >readme.c
block text 1 "$source/README.md" >readme.out
functions=$(sed -n 's/^EXEMPLAR_API.*\(exemplar_[a-z_]*\)(.*/\1/p' "$header" | sort)

# shellcheck disable=SC2046,SC2086
compile() {
    "$@" -Wall -Wextra -Wno-missing-field-initializers -pedantic -Werror -o program \
        $(pkg-config $static --cflags --libs "${module:-exemplar}")
}

# Each C block is a program, and the text block of the same number is what it prints.
# shellcheck disable=SC2086
c_examples_print_what_they_say() {
    count=$(grep -c '^```c$' "$source/$1")
    for number in $(seq "$count"); do
        block c "$number" "$source/$1" >example.c
        compile $CC -std=c11 example.c
        ./program >out
        block text "$number" "$source/$1" | diff - out
    done
}

console_examples_print_what_they_say() {
    awk '/^```/ { inside = $0 == "```console"; next } inside' "$source/$1" >session
    sed -n 's/^\$ //p' session >commands
    [ -s commands ]
    sh -e commands >out
    grep -v '^\$ ' session | diff - out
}

the_custom_examples_run() {
    block opencl 1 "$source/docs/metrics.md" >largest.cl
    printf '%s\n' 0,0 1,3 >two.csv
    exemplar select two.csv -k 1 --metric custom:largest.cl --json >out
    near "$(field loss)" 1.5 0
    cmp "$(installed share/libexemplar/great-circle.cl)" "$source/cl/examples/great-circle.cl"
}

# shellcheck disable=SC2086
the_example_builds_as_cxx() {
    cp readme.c readme.cpp
    compile $CXX -std=c++20 readme.cpp
    ./program | diff readme.out -
}

# shellcheck disable=SC2046
the_example_links_the_static_library() {
    $CC readme.c -o program $(pkg-config --static --cflags --libs exemplar | sed 's/-lexemplar/-l:libexemplar.a/')
    [ "$(readelf -d program | grep -c libexemplar)" -eq 0 ]
    ./program | diff readme.out -
}

the_example_builds_with_cmake() {
    mkdir project
    cp readme.c project/example.c
    block cmake 1 "$source/docs/c-interface.md" >project/CMakeLists.txt
    cmake -S project -B project/build
    MAKEFLAGS='' cmake --build project/build
    project/build/example | diff readme.out -
}

# shellcheck disable=SC2086
the_mpi_example_prints_what_it_says() {
    block c 1 "$source/docs/mpi.md" >example.c
    module='exemplar-mpi'
    compile $CC -std=c11 example.c
    on_ranks 3 ./program >out
    block text 1 "$source/docs/mpi.md" | diff - out
}

# PoCL makes two devices, and the double calls them GPUs.
# shellcheck disable=SC2086
the_ranks_on_a_machine_take_its_gpus_in_turn() {
    module='exemplar-mpi'
    compile $CC -std=c11 "$source/tests/tools/devices_of_ranks.c"
    on_ranks 3 env OCL_ICD_VENDORS=pocl.icd POCL_DEVICES="pthread pthread" \
        LD_PRELOAD="$build/tests/doubles/.libs/libdriver.so" ./program >out
    [ "$(sort out | xargs)" = "opencl:0 opencl:0 opencl:1" ]
}

# shellcheck disable=SC2046,SC2086
threads_need_the_grant_of_mpi() {
    $CC -shared -fPIC -o single.so "$source/tests/tools/single_thread.c" $(pkg-config --cflags --libs exemplar-mpi)
    seq 9 >nine.txt
    set -- exemplar-mpi select nine.txt -k 1 --device cpu
    on_ranks 1 env OMP_NUM_THREADS=2 "$@" 2>err
    [ "$(grep -c FUNNELED err)" -eq 0 ]
    on_ranks 1 env OMP_NUM_THREADS=2 LD_PRELOAD="$scratch/single.so" "$@" 2>err
    grep 'has not granted MPI_THREAD_FUNNELED, so each rank uses one thread' err
}

# Links are relative, and may end in the name of a section.
every_link_of_the_installed_manual_leads_somewhere() {
    cd "$(dirname "$(installed README.md)")"
    for page in README.md docs/*.md; do
        grep -o '](\([^)#]\+\)' "$page" | cut -c 3- | sed "s|^|$(dirname "$page")/|"
    done | grep -v :// >"$scratch/links"
    grep report.png "$scratch/links"
    xargs ls <"$scratch/links"
}

exports() {
    nm -D --defined-only "$libraries/$1" | awk '$2 != "A" && !/@EXEMPLAR_PRIVATE/ { print $3 }' | sed 's/@.*//' | sort
}

only_the_mpi_library_needs_mpi() {
    [ "$(exports libexemplar-mpi.so)" = exemplar_mpi_problem_new ]
    readelf -d "$libraries/libexemplar-mpi.so" | grep 'NEEDED.*libmpi'
    [ "$(readelf -d "$libraries/libexemplar.so" | grep -c 'NEEDED.*libmpi')" -eq 0 ]
}

only_the_header_s_functions_are_exported() {
    [ "$(exports libexemplar.so)" = "$functions" ]
    [ "$(grep '#include' "$header" | xargs)" = '#include <stddef.h> #include <stdint.h> #include <stdio.h>' ]
}

the_manual_pages_name_every_function_and_flag() {
    for name in $functions; do
        grep -q "$name" "$(installed libexemplar.3)"
    done
    for command in select stream evaluate assign devices; do
        exemplar "$command" --help | awk '/^  -/ { print $1 }'
    done >flags
    [ -s flags ]
    while read -r flag; do
        sed 's/\\-/-/g' "$(installed exemplar.1)" | grep -qE -- "^\.BI? $flag( |$)"
    done <flags
}

the_manual_pages_render_without_a_warning() {
    for page in "$source"/docs/*.[13]; do
        MANWIDTH=80 man --warnings -l "$page" 2>err | grep SYNOPSIS
        diff /dev/null err
    done
}

completes() {
    bash -c '. "$0"; COMP_WORDS=(exemplar "$@"); COMP_CWORD=$#; _exemplar exemplar; echo "${COMPREPLY[*]}"' \
        "$(installed completions/exemplar)" "$@"
}

bash_completes_commands_flags_and_values() {
    [ "$(completes se)" = select ]
    [ "$(completes select data --json --o)" = "--optimizer --objective --only-complete --opening-costs --output" ]
    [ "$(completes evaluate --precision fp1)" = fp16 ]
    [ "$(completes select --metric cos)" = cosine ]
    [ "$(completes select --labels '')" = "" ]
}

# needs CONDITION FUNCTION [ARGUMENT]...
needs() {
    if eval "$1"; then
        shift
        check "$@"
    else
        skip "$2" "it needs: $1"
    fi
}

shared='test -f root/shared' command='test -f root/command'
[ -n "$static" ] || touch root/shared
[ -z "$(installed bin/exemplar)" ] || touch root/command
[ ! -f "$libraries/libexemplar.a" ] || touch root/static
for page in README.md docs/evaluating.md docs/streams.md; do
    check c_examples_print_what_they_say $page
done
needs "grep -q jansson '$PKG_CONFIG_PATH/exemplar.pc'" c_examples_print_what_they_say docs/c-interface.md
for page in streams guide files radius metrics training segments facilities molecules models; do
    needs "$command" console_examples_print_what_they_say docs/$page.md
done
needs "$command && has_opencl" the_custom_examples_run
needs "has ${CXX%% *}" the_example_builds_as_cxx
needs "test -f root/static" the_example_links_the_static_library
needs "$shared && has cmake" the_example_builds_with_cmake
needs has_mpi the_mpi_example_prints_what_it_says
needs "has_mpi && $shared && test -f /etc/OpenCL/vendors/pocl.icd -a -f '$build/tests/doubles/libdriver.la'" \
    the_ranks_on_a_machine_take_its_gpus_in_turn
needs "has_mpi && $shared && $command && readelf -d '$libraries/libexemplar.so' | grep -q omp" threads_need_the_grant_of_mpi
check every_link_of_the_installed_manual_leads_somewhere
needs "built_with_mpi && $shared" only_the_mpi_library_needs_mpi
needs "$shared" only_the_header_s_functions_are_exported
needs "$command" the_manual_pages_name_every_function_and_flag
needs "$command && has man" the_manual_pages_render_without_a_warning
needs "$command && has bash" bash_completes_commands_flags_and_values
finish

#!/bin/sh
# exemplar-mpi under mpirun: it does what exemplar does, and a failure on one rank ends all.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/mpi.sh
. "$source/tests/support/mpi.sh"
has_mpi || skip_all "it needs a build with MPI, and an mpirun that can start a program here"
program=$build/exemplar-mpi
export EXEMPLAR_DEVICE=cpu

# grid ROWS COLUMNS SEED: small whole numbers, so that there are ties and equal rows.
grid() {
    awk -v rows="$1" -v columns="$2" -v x="$3" 'BEGIN { for (i = 1; i <= rows * columns; i++) {
        x = (x * 75 + 74) % 65537; printf "%d%s", x % 7, i % columns ? "," : "\n" } }'
}

# as_bytes: from such numbers to a byte each.
as_bytes() {
    tr -d ',\n' | tr 0-9 '\000-\011'
}

# npy TYPE FORTRAN_ORDER SHAPE: the header.
npy() {
    printf '\223NUMPY\1\0v\0%-117s\n' "{'descr': '$1', 'fortran_order': $2, 'shape': ($3), }"
}

grid 61 5 1 | awk '{ print "row" NR "," (NR == 9 ? ",,,," : $0) }' >named.csv
grid 61 1 2 >weights.txt
{ npy '|u1' False '61, 5' && grid 61 5 3 | as_bytes; } >rows.npy
{ npy '|u1' True '61, 5' && grid 61 5 4 | as_bytes; } >columns.npy
grid 61 4 5 | sed 's/^/4,0,0,0,/' | as_bytes >rows.bvecs
# Halves: 1, 2, 4, NaN, 8, 16.
{ npy '<f2' False '6,' && printf '\0\74\0\100\0\104\0\176\0\110\0\114'; } >holes.npy

# leaves FOLDER COMMAND...: runs it there, and takes the times out of all that it leaves.
leaves() {
    rm -rf "$1" && mkdir "$1"
    (cd "$1" && shift && set +x && "$@" <../input >out 2>err)
    sed -i 's/"seconds": [^,}]*//; s/in [0-9.]* s//' "$1"/*
}

# same "RANKS..." ARGUMENT...: the output, the notes and the files are those of exemplar.
same() {
    counts=$1
    shift
    touch input
    leaves alone "$exemplar" "$@"
    for count in $counts; do
        leaves together on_ranks "$count" "$program" "$@"
        diff -r alone together
    done
}

a_graph_is_built_over_the_ranks() {
    awk 'BEGIN { for (i = 0; i < 3200; i++) print i * i % 1009, i * 31 % 577 }' >many.txt
    same 3 select ../many.txt -k 5% --optimizer graph --refine --json --labels labels.txt
}

each_rank_count_gives_the_same_files() {
    same "1 2 3" select ../rows.npy -k 6 --refine --weights ../weights.txt --standardize --json \
        --labels labels.txt --output rows.npy --report report.html
}

text_is_dealt_out_with_its_names_and_gaps() {
    echo 60 >input
    same "2 3" select ../named.csv -k 5 --drop-incomplete --weights ../weights.txt --initial - \
        --metric manhattan --labels labels.txt --output rows.csv --report report.html
}

each_binary_layout_is_sliced() {
    same 3 select ../columns.npy -k 4 --metric cosine --columns 0,2-4 --output rows.csv
    same 2 select ../rows.bvecs -k 4 --sample 20 --optimizer stochastic --output rows.bvecs
    same 3 select ../holes.npy -k 2 --drop-incomplete --labels labels.txt --output rows.csv
    same 2 select ../rows.npy -k 2 --metric precomputed --refine --output columns.txt --report report.html
}

mixed_tables_budgets_and_several_files_work() {
    same 2 select ../named.csv -k 2:4 --metric gower --output rows.csv
    same 3 select ../rows.npy ../columns.npy -k 3 --labels labels.txt --output rows.csv --json
    same 2 select ../rows.npy --costs ../weights.txt --budget 9 --refine --json
}

groups_and_the_worst_row_work() {
    grid 61 1 8 >groups.txt
    same "2 3" select ../rows.npy --groups ../groups.txt -k 12 --refine --json --labels labels.txt
    same 3 select ../rows.npy --objective max -k 5 --refine --certify --json --labels labels.txt
    same 2 select ../rows.npy --groups ../groups.txt --objective max -k 9 --json
}

a_radius_and_a_work_folder_work() {
    same "2 3" select ../rows.npy --radius 12 --apart --refine --json --labels labels.txt --report report.html
    for reused in false true; do
        on_ranks 2 "$program" select rows.npy -k 9 --optimizer graph --work work --json >out
        [ "$(field reused)" = "$reused" ]
    done
}

pools_scores_and_capacities_work() {
    grid 61 1 9 >numbers.txt
    same "2 3" select ../rows.npy --from ../columns.npy --given ../rows.npy -k 3 --scores ../numbers.txt --json
    same 2 select ../rows.npy --from ../columns.npy --opening-costs ../numbers.txt --standardize --refine \
        --output rows.npy --save model.json --report report.html
    same 3 select ../rows.npy -k 5 --capacity 45 --demands ../numbers.txt --labels labels.txt --json
}

columns_have_their_uses_on_all_ranks() {
    { echo name,a,b,c,d,e && cat named.csv; } >titled.csv
    same 2 select ../titled.csv -k 4 --metric gower --column-weights a=3 --only-complete --json
    same 2 select ../titled.csv -k 4 --drop-incomplete --weights E --json
}

pipes_and_gzip_work() {
    gzip <rows.npy >input
    same 2 select - -k 3 --e0 mean
    same 2 select ../input -k 3 --metric rbf
}

there_may_be_more_ranks_than_rows() {
    { npy '|u1' False '2,' && printf '\1\4'; } >two.npy
    same 3 select ../two.npy -k 2 --labels labels.txt
    echo 5 >input
    same 3 select - -k 1 --standardize
}

sets_are_evaluated() {
    printf '%s\n' '0 60 31' - 7 >input
    grid 1 5 6 >e0.csv
    same "1 2 3" evaluate ../rows.npy --sets - --e0 ../e0.csv
    same 2 evaluate ../rows.npy --sets - --vectors ../columns.npy --json
}

the_bound_is_proved() {
    "$exemplar" select rows.npy -k 5 --refine --certify --json >out
    expected="$(field loss) $(field loss_bound)"
    on_ranks 3 "$program" select rows.npy -k 5 --refine --certify --json >out
    near "$(field loss) $(field loss_bound)" "$expected" 0.01
}

a_custom_metric_runs_on_opencl() {
    { npy '|u1' False '61, 2' && grid 61 2 7 | as_bytes; } >places.npy
    same 2 select ../places.npy -k 3 --device opencl --metric "custom:$source/cl/examples/great-circle.cl"
}

# A shell's count of bytes read includes those of its children.
# Signed bytes must be converted, so they are read and not mapped.
a_rank_reads_only_its_slice() {
    { npy '|i1' False '40000, 1000' && head -c 40000000 /dev/zero; } >large.npy
    echo 0 >sets.txt
    # shellcheck disable=SC2016
    on_ranks 2 sh -c '"$@" >/dev/null && grep rchar /proc/$$/io' - "$program" evaluate large.npy --sets sets.txt >out
    near "$(awk '{ print $2 }' out | xargs)" "22000000 22000000" 0.1
}

# ends STATUS WORDS COMMAND...: with that one message, no result and no file.
ends() {
    expected=$1 words=$2 status=0
    shift 2
    "$@" >out 2>err </dev/null || status=$?
    cat err
    [ "$status" -eq "$expected" ]
    [ "$(grep -c '^exemplar: ' err)" -eq 1 ]
    grep -qF -- "$words" err
    [ -z "$(cat out && find . -maxdepth 1 -name 'labels*')" ]
}

a_failure_ends_all_with_one_message() {
    set -- select -k 2 --quiet --labels labels.txt
    ends 1 "row 3, column 0: NaN" on_ranks 3 "$program" "$@" holes.npy
    ends 1 "line 9" on_ranks 2 "$program" "$@" named.csv
    ends 2 "no option --refin" on_ranks 2 "$program" "$@" rows.npy --refin
    ends 1 "rank 1: " on_ranks 1 "$program" "$@" rows.npy : -n 1 "$program" "$@" rows.npy --device opencl:63
    ends 1 "rank 1: gone.npy" on_ranks 1 "$program" "$@" rows.npy : -n 1 "$program" "$@" gone.npy
}

check each_rank_count_gives_the_same_files
check text_is_dealt_out_with_its_names_and_gaps
check each_binary_layout_is_sliced
check a_graph_is_built_over_the_ranks
check mixed_tables_budgets_and_several_files_work
check groups_and_the_worst_row_work
check a_radius_and_a_work_folder_work
check pools_scores_and_capacities_work
check columns_have_their_uses_on_all_ranks
check pipes_and_gzip_work
check there_may_be_more_ranks_than_rows
check sets_are_evaluated
check the_bound_is_proved
check a_failure_ends_all_with_one_message
if [ -r /proc/$$/io ]; then
    check a_rank_reads_only_its_slice
else
    skip a_rank_reads_only_its_slice "the kernel does not count the bytes read"
fi
if has_opencl; then
    check a_custom_metric_runs_on_opencl
else
    skip a_custom_metric_runs_on_opencl "no OpenCL device"
fi
finish

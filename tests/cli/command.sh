#!/bin/sh
# The exemplar command: its results, its files and its usage errors.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"

# Two groups on a line. The mean is 5.
printf '%s\n' x,y 0,0 1,0 2,0 10,0 12,0 >line.csv
printf '%s\n' 1 '1, 4' - >sets.txt

select_gives_every_key() {
    "$exemplar" select line.csv -k 2 --json --device "$1" >out
    [ "$(field exemplars)" = "2 3" ]
    near "$(field sizes) $(field gains)" "3 2 -33.8 32" 1e-14
    near "$(field loss) $(field value) $(field swaps)" "1.8 -1.8 0" 1e-14
    near "$(field loss_bound)" 0.6 1
    [ "$(field rows) $(field columns) $(field precision) $(field e0)" = "5 2 fp32 none" ]
    field device | grep -q "^$1"
    near "$(field seconds)" 60 1
}

evaluate_gives_every_key() {
    "$exemplar" evaluate line.csv --sets sets.txt --json --device "$1" --kernel "$2" --precision fp64 >out
    near "$(field values)" "9.2 48.8 0" 1e-12
    [ "$(field losses | cut -d ' ' -f 3)" = null ]
    near "$(field losses | cut -d ' ' -f 1-2)" "40.8 1.2" 1e-12
    [ "$(field chunks) $(field e0) $(field precision)" = "1 origin fp64" ]
}

k_may_be_a_share_of_the_rows() {
    seq 1000 >many.txt
    for case in 1.1%:11 0.7%:7 .01%:1 2.95%:30; do
        "$exemplar" select many.txt -k "${case%:*}" --json >out
        [ "$(field exemplars | wc -w)" -eq "${case#*:}" ]
    done
    for bad in 0% 101% % 1e1% -5% 5%%; do
        fails 2 'must be a share above 0% and up to 100%' select many.txt -k "$bad"
    done
    fails 2 'must be a count' stream many.txt -k 10%
}

the_graph_optimizer_says_when_labels_are_inexact() {
    seq 1000 >many.txt
    "$exemplar" select many.txt -k 10 --optimizer graph --refine --json >out
    [ "$(field labels_exact)" = true ]
    near "$(field loss)" 833.5 0.02
    "$exemplar" select many.txt -k 20% --optimizer graph --neighbours 20 --refine --json \
        --labels labels.txt --report page.html >out
    [ "$(field labels_exact) $(field gains | cut -d ' ' -f 1)" = "false null" ]
    near "$(field loss)" 2.2 0.1
    [ "$(sort -u labels.txt | wc -l)" -eq 200 ]
    [ "$(grep -ciE 'nan\b|Loss against k' page.html)" -eq 0 ]
    "$exemplar" select many.txt -k 200 --optimizer graph 2>&1 >/dev/null | grep 'gives exact labels'
    fails 2 'only the optimizer graph takes neighbours' select many.txt -k 2 --neighbours 8
    fails 2 'graph takes no sample' select many.txt -k 2 --optimizer graph --sample 9
    fails 2 'graph needs vectors' select many.txt -k 2 --optimizer graph --metric precomputed
}

the_gap_and_the_time_limit_say_why_they_stopped() {
    seq 90 | awk '{ print $1 * $1 % 101 "," $1 * 37 % 89 }' >plane.csv
    "$exemplar" select plane.csv -k 9 --refine --json >out
    local_optimum=$(field loss)
    [ "$(field stopped)" = stalled ]
    for gap in 0.5% 0.005; do
        "$exemplar" select plane.csv -k 9 --gap "$gap" --json >out
        [ "$(field stopped)" = gap ]
        near "$(field gap)" 0.0025 1
        awk "BEGIN { exit !($(field loss) < $local_optimum) }"
    done
    "$exemplar" select plane.csv -k 9 --gap 0 --time-limit 1e-9 --json --labels labels.txt >out 2>err
    [ "$(field stopped) $(wc -l <labels.txt)" = "time 90" ]
    grep 'stopped at 1 of 9 exemplars, as time ran out' err
    for bad in 1 100% -0.1 x 1%%; do
        fails 2 '--gap must be a share below 1' select plane.csv -k 2 --gap "$bad"
    done
    fails 2 '--time-limit must be a number above 0' select plane.csv -k 2 --time-limit 0
    fails 2 'a gap takes no passes' select plane.csv -k 2 --gap 1% --certify --passes 3
}

the_profile_counts_what_crosses_to_a_device() {
    "$exemplar" select line.csv -k 2 --profile --json --device "$1" >out
    near "$(field host_seconds)" 60 1
    [ $(($(field bytes_sent) > 0)) = "$2" ]
    [ $(($(field read_waits) > 0)) = "$2" ]
    "$exemplar" stream line.csv -k 2 --profile --device "$1" 2>&1 >/dev/null | grep 'read .* MiB, with .* waits'
}

results_are_csv_in_a_pipe() {
    "$exemplar" select - -k2 --optimizer=greedy --quiet <line.csv >out 2>err
    printf '%s\n' rank,row,size,gain 0,2,3,-33.8 1,3,2,32 | cmp - out
    [ ! -s err ]
    "$exemplar" select line.csv -k 1 2>&1 | grep ': 1 exemplar of 5 rows,'
    "$exemplar" evaluate line.csv --sets sets.txt | tail -n 1 | grep -x 2,0,inf
}

results_are_aligned_on_a_terminal() {
    script -qec "'$exemplar' select line.csv -k 2 --certify --quiet" /dev/null </dev/null | tr -d '\r' >out
    printf '%s\n' 'rank  row  size   gain' '   0    2     3  -33.8' '   1    3     2     32' '' \
        'loss 1.8, bound 1.2: within 50.1% of the best possible' | cmp - out
}

vectors_e0_and_weights_come_from_files() {
    printf '%s\n' 11,0 1,0 >vectors.csv
    echo 5,0 >e0.csv
    printf '%s\n' 0 1 0 1 2 >weights.txt
    echo 0 | "$exemplar" evaluate line.csv --sets - --vectors vectors.csv --e0 e0.csv --weights weights.txt --json >out
    near "$(field values) $(field losses)" "30 25.75" 1e-5
    echo 0 | "$exemplar" evaluate line.csv --sets - --vectors vectors.csv --e0 mean --json >out
    near "$(field values)" 14.4 1e-5
}

assign_reads_back_what_select_wrote() {
    "$exemplar" select line.csv -k 2 --labels labels.txt --output picked.csv
    printf '%s\n' x,y 2,0 10,0 | cmp - picked.csv
    printf '%s\n' 0 0 0 1 1 | cmp - labels.txt
    "$exemplar" assign line.csv --exemplars picked.csv --labels again.txt --json >out
    near "$(field labels) $(field distances) $(field loss)" "0 0 0 1 1 4 1 0 0 4 1.8" 1e-14
    cmp labels.txt again.txt
}

refining_and_certifying_reach_and_prove_the_best() {
    "$exemplar" select line.csv -k 2 --refine --certify --passes 60 --json >out
    near "$(field exemplars) $(field swaps) $(field loss) $(field loss_bound)" "1 3 1 1.2 1.2" 1e-4
}

initial_rows_stay_and_only_candidates_are_picked() {
    echo 4 >initial.txt
    printf '0, 3\r\n\r\n2\r\n' >candidates.txt
    "$exemplar" select line.csv -k 2 --initial initial.txt --candidates candidates.txt --refine --json >out
    [ "$(field exemplars)" = "4 0" ]
    : >none.txt
    fails 1 "none.txt: there are no candidates" select line.csv -k 1 --candidates none.txt
    echo 1 5 >far.txt
    fails 1 "far.txt, line 1: row 5 is out of range" select line.csv -k 2 --initial far.txt
    fails 1 "would be overwritten" select line.csv -k 2 --initial initial.txt --output initial.txt
}

the_seed_and_the_sample_reach_the_library() {
    for seed in 1 2 1; do
        seq 300 | "$exemplar" select - -k 5 --optimizer stochastic --epsilon 0.5 --seed "$seed" | cksum
        seq 300 | "$exemplar" select - -k 5 --sample 20 --seed "$seed" | cksum
    done >sums
    [ "$(sort -u sums | wc -l)" -eq 4 ]
}

each_metric_takes_its_parameters() {
    printf '%s\n' 3,4 0,2 >two.csv
    for case in "6.5 sqeuclidean" "1.8027756 euclidean" "2.5 manhattan" "0.1 cosine" "0.7274682 rbf --gamma 0.1" \
        "1118.6875 polynomial" "1026 polynomial --gamma 2 --degree 2 --coef0 0"; do
        # shellcheck disable=SC2086
        echo 0 | "$exemplar" evaluate two.csv --sets - --json --metric ${case#* } >out
        near "$(field losses)" "${case%% *}" 1e-5
    done
    fails 2 "--gamma goes only with" select two.csv -k 1 --gamma 1
    fails 2 "--gamma must be a number above 0" select two.csv -k 1 --metric rbf --gamma 0
    fails 2 "--coef0 must be a number of 0 or more" select two.csv -k 1 --metric polynomial --coef0 -1
    fails 2 "--epsilon must be a number between" select two.csv -k 1 --optimizer stochastic --epsilon 1
    fails 2 "--seed must be" select two.csv -k 1 --seed 18446744073709551616
}

a_precomputed_matrix_has_columns_as_exemplars() {
    printf '%s\n' 5,1,9 4,8,2 >costs.csv
    "$exemplar" select costs.csv -k 2 --metric precomputed --refine --output open.txt >out
    head -n 1 out | grep -x rank,column,size,gain
    "$exemplar" assign costs.csv --exemplars open.txt --metric precomputed --json >out
    near "$(field distances)" "1 2" 0
    echo 0 2 | "$exemplar" evaluate costs.csv --sets - --metric precomputed --json >out
    [ "$(field values) $(field e0)" = "-3.5 none" ]
    fails 2 "no --e0 but none" select costs.csv -k 1 --metric precomputed --e0 mean
    echo 1,-0.5 >similar.csv
    fails 1 "may be a similarity" select similar.csv -k 1 --metric precomputed
}

the_great_circle_example_knows_the_earth() {
    example=custom:$source/cl/examples/great-circle.cl
    # A quarter of the way round, a degree across the date line, and the far side.
    printf '%s\n' 90,17 0,-179 0,0 >places.csv
    echo 0,180 >there.csv
    "$exemplar" assign places.csv --exemplars there.csv --metric "$example" --json >out
    near "$(field distances)" "10007.557221 111.19508023 20015.114442" 1e-9
    echo 'real dissimilarity(point v, point s, uint columns) { return lat; }' >broken.cl
    fails 1 "'lat'" select places.csv -k 1 --metric custom:broken.cl
    fails 1 "cannot run" select places.csv -k 1 --metric "$example" --device cpu
    fails 1 "absent.cl" select places.csv -k 1 --metric custom:absent.cl
}

an_output_never_replaces_an_input() {
    cp line.csv copy.csv
    ln -s copy.csv link.csv
    fails 1 "would be overwritten" select copy.csv -k 1 --output link.csv
    fails 1 "the same file" select copy.csv -k 1 --output same --labels ./same
    fails 1 "cannot write" select copy.csv -k 1 --labels nowhere/labels.txt
    cmp line.csv copy.csv
}

a_file_that_cannot_be_finished_stays_as_it_was() {
    mkdir full
    echo old >full/labels.txt
    seq 9000 >many.csv
    status=0
    (
        trap '' XFSZ
        ulimit -f 8
        "$exemplar" select many.csv -k 1 --device cpu --labels full/labels.txt >out 2>err
    ) || status=$?
    [ "$status" -eq 1 ]
    [ "$(cat full/*)" = old ]
    grep "cannot write" err
    grep '^0,4499,' out
}

too_few_distinct_rows_give_fewer_exemplars() {
    printf '%s\n' 1 1 2 2 | "$exemplar" select - -k 4 --json >out 2>err
    [ "$(field exemplars) $(field loss)" = "0 2 0.0" ]
    grep "stopped at 2 of 4" err
}

wrong_usage_exits_with_2() {
    fails 2 Usage
    fails 2 "not a command" choose line.csv
    fails 2 "needs DATA -k K" select line.csv
    fails 2 "-k needs a value" select line.csv -k
    for k in 0 -1 1.5 x 99999999999999999999; do
        fails 2 "-k must be a whole number" select line.csv -k "$k"
    done
    fails 2 "no option --sets" select line.csv -k 1 --sets sets.txt
    fails 2 "no option --jso" select line.csv -k 1 --jso
    fails 2 "fp32|fp64|fp16" select line.csv -k 1 --precision fp8
    fails 2 "opencl:N" select line.csv -k 1 --device cuda
    for size in lots 0 -1G 1X 1e9 nan; do
        fails 2 "512M or 2G" select line.csv -k 1 --memory "$size"
    done
    fails 2 "one argument too many" devices line.csv
    fails 2 "standard input" evaluate - --sets -
}

bad_input_exits_with_1() {
    fails 1 "k is 6, but must be from 1 to 5" select line.csv -k 6
    fails 1 "absent.csv: No such file" select absent.csv -k 1
    fails 1 device select line.csv -k 1 --device opencl:63
    fails 1 "raise the memory limit" select line.csv -k 1 --memory 0.1KiB --device cpu
    echo 1,2,3 >wide.csv
    fails 1 "wide.csv has 3 columns, but line.csv has 2" assign line.csv --exemplars wide.csv
    fails 1 "e0 must be one row of 2" select line.csv -k 1 --e0 wide.csv
    fails 1 "weights must be one to a row" select line.csv -k 1 --weights wide.csv
    printf '%s\n' 1 1 -1 1 1 | fails 1 "weight of row 2" select line.csv -k 1 --weights -
    printf '0\n5\n' | fails 1 "line 2: row 5 is out of range" evaluate line.csv --sets -
    printf '0 -1\n' | fails 1 '"-1" is not a row number' evaluate line.csv --sets -
    printf '0\n\n1\n' | fails 1 "line 2: the line is blank" evaluate line.csv --sets -
    printf '\377\3769\0' | fails 1 'row 9 is out of range' evaluate line.csv --sets -
    printf '0 -\n' | fails 1 "alone on its line" evaluate line.csv --sets -
}

a_file_named_for_standard_output_goes_there() {
    for name in - /dev/stdout; do
        "$exemplar" select line.csv -k 1 --labels "$name" >out
        [ "$(head -n 6 out | xargs)" = '0 0 0 0 0 rank,row,size,gain' ]
    done
}

a_full_standard_output_is_a_failure() {
    status=0
    "$exemplar" select line.csv -k 1 >/dev/full || status=$?
    [ "$status" -eq 1 ]
}

a_mistyped_word_gets_the_nearest_right_one() {
    fails 2 "did you mean select?" selcet line.csv
    fails 2 "did you mean --version?" --verison
    fails 2 "did you mean --standardize?" select line.csv -k 1 --standardise
    fails 2 "did you mean --drop-incomplete?" select line.csv -k 1 --drop
    fails 2 "did you mean -k?" select line.csv --k 1
    fails 2 "did you mean --kernel?" select line.csv -k 1 -kernel cell
    fails 2 "did you mean cosine?" select line.csv -k 1 --metric Cosin
    fails 2 "did you mean opencl?" select line.csv -k 1 --device gpu
    fails 1 "did you mean origin?" select line.csv -k 1 --e0 orign
    "$exemplar" select line.csv -k 1 --zzzzzz 2>&1 | grep -v "did you mean"
}

a_terminal_gets_a_progress_bar() {
    awk 'BEGIN { for (i = 0; i < 20000; i++) print rand() }' >long.csv
    TERM=xterm script -qc "timeout --foreground -s INT 3 '$exemplar' select long.csv -k 100 --optimizer greedy --device cpu" \
        /dev/null </dev/null >out
    grep -E '\[[# ]{24}\] +[0-9]+%' out
    grep -E '(s|min|h) left' out
}

an_interrupt_gives_the_exemplars_so_far() {
    awk 'BEGIN { for (i = 0; i < 20000; i++) print rand() }' >long.csv
    status=0
    timeout --preserve-status -s INT 3 "$exemplar" select long.csv -k 20000 --optimizer greedy --device cpu \
        --labels never.txt >out || status=$?
    [ "$status" -eq 130 ]
    [ ! -e never.txt ]
    grep '^0,' out
}

without_a_driver_the_cpu_works_and_the_message_says_what_to_install() {
    mkdir no-drivers
    export OCL_ICD_VENDORS="$scratch/no-drivers"
    "$exemplar" select line.csv -k 1 --json >out
    [ "$(field device)" = cpu ]
    "$exemplar" devices >out 2>err
    [ "$(cut -d , -f 1 out | tr '\n' ' ')" = "device cpu " ]
    grep -E "pocl-opencl-icd|without OpenCL" err
    fails 1 OpenCL select line.csv -k 1 --device opencl
}

the_check_passes_on_every_device() {
    "$exemplar" devices --check >out
    [ "$(grep -c '  ok  ' out)" -ge "$1" ]
    grep 'selection with swaps  *ok' out
    [ "$1" -lt 20 ] || grep 'graph  *ok.*coded lists' out
    "$exemplar" devices --json >out
    field precisions | grep fp16
    [ "$(field memory)" -ge "$(field free_memory)" ]
}

for device in cpu opencl; do
    if [ $device = opencl ] && ! has_opencl; then
        skip "the command on OpenCL" "no OpenCL device"
        check the_check_passes_on_every_device 12
        continue
    fi
    check select_gives_every_key $device
    check evaluate_gives_every_key $device tiled
    check the_profile_counts_what_crosses_to_a_device $device "$([ $device = cpu ] && echo 0 || echo 1)"
    [ $device = cpu ] || check evaluate_gives_every_key $device cell
    [ $device = cpu ] || check the_great_circle_example_knows_the_earth
    [ $device = cpu ] || check the_check_passes_on_every_device 25
done
check results_are_csv_in_a_pipe
if has script; then
    check results_are_aligned_on_a_terminal
    check a_terminal_gets_a_progress_bar
else
    skip results_are_aligned_on_a_terminal "no script command"
fi
check vectors_e0_and_weights_come_from_files
check assign_reads_back_what_select_wrote
check refining_and_certifying_reach_and_prove_the_best
check initial_rows_stay_and_only_candidates_are_picked
check the_seed_and_the_sample_reach_the_library
check each_metric_takes_its_parameters
check a_precomputed_matrix_has_columns_as_exemplars
check an_output_never_replaces_an_input
check a_file_that_cannot_be_finished_stays_as_it_was
check too_few_distinct_rows_give_fewer_exemplars
check wrong_usage_exits_with_2
check a_mistyped_word_gets_the_nearest_right_one
check bad_input_exits_with_1
check a_file_named_for_standard_output_goes_there
check k_may_be_a_share_of_the_rows
check the_graph_optimizer_says_when_labels_are_inexact
check the_gap_and_the_time_limit_say_why_they_stopped
check a_full_standard_output_is_a_failure
check an_interrupt_gives_the_exemplars_so_far
check without_a_driver_the_cpu_works_and_the_message_says_what_to_install
finish

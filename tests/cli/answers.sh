#!/bin/sh
# Published answers on public data. EXEMPLAR_TEST_DATA names a folder with digits.csv (the UCI digits
# as scikit-learn ships them), ruspini.csv (from R's package cluster) and exemcl/ (the fixtures of the
# paper's implementation).
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
data=${EXEMPLAR_TEST_DATA:-}
fashion=/usr/share/datasets/fashion-mnist
unset POCL_WORK_GROUP_SPECIALIZATION # PoCL as its users have it

# columns LIST FILE: those columns of a fixture, without its header.
columns() {
    sed 1d "$data/exemcl/$2" | cut -d , -f "$1"
}

exemcl_values_and_gains() {
    tolerance=$1
    shift
    columns 2-11 ground_set.csv >ground.csv
    { columns 2-11 subsets.csv && tail -n 1 ground.csv; } >vectors.csv
    # The fifty sets, and then each with the last ground row added.
    columns 12 subsets.csv | awk '{ sets[$1 + 0] = sets[$1 + 0] " " NR - 1 }
        END { for (j = 0; j < 100; j++) print sets[j % 50], j < 50 ? "" : NR }' >sets.txt
    "$exemplar" evaluate ground.csv --sets sets.txt --vectors vectors.csv --json "$@" >out
    near "$(field values | cut -d ' ' -f 1-50)" "$(columns 2 f_values.csv | tr '\n' ' ')" "$tolerance"
    near "$(field values | awk '{ for (j = 1; j <= 50; j++) printf "%.17g ", $(j + 50) - $j }')" \
        "$(columns 2 marginal_values.csv | tr '\n' ' ')" 0 "$(awk "BEGIN { print 20 * $tolerance }")"
}

digits() {
    "$exemplar" select "$data/digits.csv" -k 10 --json --optimizer greedy "$@" >out
    [ "$(field exemplars)" = "945 392 1507 793 1417 1039 97 1107 1075 867" ]
    near "$(field loss)" 929.690038953812 1e-14
    "$exemplar" select "$data/digits.csv" -k 100 --json "$@" >out
    near "$(field loss)" 426.93489148580966 1e-14 # 767202 / 1797
    "$exemplar" select "$data/digits.csv" -k 100 --json --e0 origin "$@" >out
    near "$(field loss) $(field value)" "426.93489148580966 3416.7000556483026" 1e-14
}

# picks_of_digits METRIC PICKS LOSS [OPTION]...
picks_of_digits() {
    metric=$1 picks=$2 loss=$3
    shift 3
    "$exemplar" select "$data/digits.csv" -k 10 --json --metric "$metric" "$@" >out
    [ "$(field exemplars)" = "$picks" ]
    near "$(field loss)" "$loss" 1e-14
}

digits_by_other_metrics() {
    picks_of_digits euclidean "945 1579 1107 983 1696 272 1387 1417 1075 186" 28.87259312701352 "$@"
    picks_of_digits manhattan "945 104 642 624 259 1107 97 1075 826 272" 136.6043405676127 "$@"
    picks_of_digits cosine "424 615 1545 1385 1399 1482 1539 1075 331 493" 0.10824200473262154 "$@"
}

digits_are_proved_within_2_percent() {
    "$exemplar" select "$data/digits.csv" -k 50 --json --refine --certify "$@" >out
    near "$(field loss)" 518.884 0.002
    near "$(field loss)" "$(field loss_bound)" 0.02
}

ruspini_as_in_r() {
    for answers in "3 25.68229 21.59293" "5 12.09864 10.39579" "4 17.22898 11.48637"; do
        "$exemplar" select "$data/ruspini.csv" -k "${answers%% *}" --json --metric euclidean "$@" >out
        built=$(field loss)
        "$exemplar" select "$data/ruspini.csv" -k "${answers%% *}" --json --metric euclidean --refine "$@" >out
        near "$built $(field loss)" "${answers#* }" 0 5e-6
    done
    [ "$(field exemplars | tr ' ' '\n' | sort -n | xargs)" = "9 31 51 69" ]
}

fashion_by_a_sample() {
    "$exemplar" select "$fashion"/t10k-images-idx3-ubyte.gz -k 100 --json --sample 4096 "$@" >out
    near "$(field loss)" 1716807.5063 0.02
}

fashion_test_images() {
    "$exemplar" select "$fashion"/t10k-images-idx3-ubyte.gz -k 100 --json "$@" >out
    [ "$(field exemplars | cut -d ' ' -f 1-8)" = "6679 6920 834 4498 794 1049 8430 1957" ]
    near "$(field loss)" 1716807.5063 1e-12
}

fashion_first_20000_training_images() {
    {
        printf '\0\0\10\2\0\0\116\40\0\0\3\20'
        gzip -dc "$fashion"/train-images-idx3-ubyte.gz | tail -c +17 | head -c $((20000 * 784))
    } | "$exemplar" select - -k 100 --json "$@" >out
    [ "$(field exemplars | cut -d ' ' -f 1-8)" = "6420 10223 8686 5875 13690 9055 12003 14223" ]
    near "$(field loss)" 1699082.3088 1e-10
}

for device in cpu opencl; do
    if [ $device = opencl ] && ! has_opencl; then
        skip "published answers on OpenCL" "no OpenCL device"
        continue
    fi
    if [ -n "$data" ]; then
        check exemcl_values_and_gains 1e-5 --device $device
        check exemcl_values_and_gains 1e-12 --device $device --precision fp64
        [ $device = cpu ] || check exemcl_values_and_gains 1e-5 --device $device --kernel cell
        for precision in fp32 fp64 fp16; do
            check digits --device $device --precision $precision
            check digits_by_other_metrics --device $device --precision $precision
        done
        check digits_are_proved_within_2_percent --device $device
        check ruspini_as_in_r --device $device
    else
        skip "exemcl's fixtures, the digits and Ruspini on $device" "EXEMPLAR_TEST_DATA is not set"
    fi
    if [ -d $fashion ]; then
        check fashion_test_images --device $device
        [ $device != cpu ] || check fashion_by_a_sample --device $device
    else
        skip "Fashion-MNIST on $device" "dataset-fashion-mnist is not installed"
    fi
    # It takes a minute, which a packager's run is spared, and which all but the long tests spend once.
    [ $device = cpu ] || [ -n "${EXEMPLAR_TEST_HUGE:-}" ] || continue
    if [ -d $fashion ] && [ -n "$data" ]; then
        check fashion_first_20000_training_images --device $device
    else
        skip "the Fashion-MNIST training images on $device" "it needs them and EXEMPLAR_TEST_DATA"
    fi
done
finish

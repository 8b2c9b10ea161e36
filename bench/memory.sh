#!/bin/sh
# The resident memory of a selection on the 60,000 Fashion-MNIST training images with a budget of
# 1 GiB, beside what their n x n matrix would take. Usage: memory.sh COMMAND
set -eu
images=/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz
if [ ! -r "$images" ] || [ ! -x /usr/bin/time ]; then
    echo "memory.sh: skipped; it needs the packages dataset-fashion-mnist and time"
    exit 0
fi
measured=$(mktemp)
trap 'rm -f "$measured"' EXIT
for device in $("$1" devices --quiet | sed '1d; s/,.*//'); do
    /usr/bin/time -o "$measured" -f '%M %e' \
        "$1" select "$images" -k 100 --memory 1G --device "$device" >/dev/null
    awk -v device="$device" '{
        printf "%s: %.0f MiB resident, %.2f of the budget and %.3f of an n x n matrix, in %.1f s\n",
            device, $1 / 1024, $1 / 1048576, $1 * 1024 / (60000 * 60000 * 4), $2 }' "$measured"
done

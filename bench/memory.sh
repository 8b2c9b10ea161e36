#!/bin/sh
# Resident memory: of a stream of ten million rows beside that of one million, and of a selection on
# the 60,000 Fashion-MNIST training images with a budget of 1 GiB beside their n x n matrix.
# Usage: memory.sh COMMAND
set -eu
images=/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz
if [ ! -r "$images" ] || [ ! -x /usr/bin/time ]; then
    echo "memory.sh: skipped; it needs the packages dataset-fashion-mnist and time"
    exit 0
fi
measured=$(mktemp)
trap 'rm -f "$measured"' EXIT

# stream_of ROWS: prints the kibibytes and the seconds.
stream_of() {
    awk -v rows="$1" 'BEGIN { while (rows--) printf "%.4f,%.4f,%.4f,%.4f\n", rand(), rand(), rand(), rand() }' |
        /usr/bin/time -o "$measured" -f '%M %e' "$command" stream - -k 100 --quiet >/dev/null
    cat "$measured"
}

command=$1
echo "$(stream_of 1000000) $(stream_of 10000000)" | awk '{
    printf "streams: %.1f MiB in %.1f s and %.1f MiB in %.1f s, %.2f times as much\n",
        $1 / 1024, $2, $3 / 1024, $4, $3 / $1 }'
for device in $("$1" devices --quiet | sed '1d; s/,.*//'); do
    /usr/bin/time -o "$measured" -f '%M %e' \
        "$1" select "$images" -k 100 --memory 1G --device "$device" >/dev/null
    awk -v device="$device" '{
        printf "%s: %.0f MiB resident, %.2f of the budget and %.3f of an n x n matrix, in %.1f s\n",
            device, $1 / 1024, $1 / 1048576, $1 * 1024 / (60000 * 60000 * 4), $2 }' "$measured"
done

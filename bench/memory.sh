#!/bin/sh
# The resident memory of a stream of ten million rows, beside that of one million; and that of a
# selection, beside the size of its file.
# Usage: memory.sh COMMAND
set -eu
if [ ! -x /usr/bin/time ]; then
    echo "memory.sh: skipped; it needs the package time"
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

folder=$(mktemp -d)
trap 'rm -rf "$measured" "$folder"' EXIT
{
    printf '\223NUMPY\1\0v\0%-117s\n' "{'descr': '<f4', 'fortran_order': False, 'shape': (500000, 256), }"
    # No float that is made of these bytes is NaN or infinite.
    head -c 512000000 /dev/urandom | tr '\0-\377' '<=>?<=>?<=>?<=>?<=>?<=>?<=>?<=>?[>*]'
} >"$folder/rows.npy"
for metric in sqeuclidean cosine; do
    /usr/bin/time -o "$measured" -f %M "$command" select "$folder/rows.npy" -k 1 --sample 16 --metric $metric \
        --device cpu --output "$folder/picked.npy" --quiet >/dev/null
    awk -v metric=$metric '{ printf "select, %s: %.0f MiB, %.2f times the file\n", metric, $1 / 1024, $1 / 500000 }' "$measured"
done

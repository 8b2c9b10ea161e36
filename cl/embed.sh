#!/bin/sh
# Prints a C file that holds each given NAME.cl as the string exm_cl_NAME.
set -eu
for file; do
    echo "const char exm_cl_$(basename "$file" .cl)[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo "0};"
done

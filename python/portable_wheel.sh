#!/bin/sh
# Leaves a manylinux wheel in dist/, with the command, every library that it needs, and their
# licences. Those come from the records of Debian's packages. "./quickstart wheel" calls this.
set -eu
cd "$(dirname "$0")/.."
work=$PWD/build/wheel
tools=$PWD/build/wheel-tools/bin
rm -rf "$work"
mkdir -p "$work" dist
python3 -m venv "$tools/.."
"$tools/pip" install -q --disable-pip-version-check auditwheel patchelf wheel
export PATH="$tools:$PATH"

# Debian's shared libhdf5 would bring curl, and with it two dozen libraries for the network.
hdf5=$(pkg-config --libs-only-L hdf5 | sed 's/ *$//')" -l:libhdf5.a -lsz -lz"
echo "quickstart: building the wheel"
EXEMPLAR_CONFIGURE="--enable-command --with-codecs --with-libzip --with-hdf5 'HDF5_LIBS=$hdf5' ${EXEMPLAR_CONFIGURE:-}" \
    pip wheel -q --disable-pip-version-check --no-deps -w "$work/plain" ./python
auditwheel repair -w "$work/repaired" "$work"/plain/*.whl 2>"$work/log" || { cat "$work/log" && exit 1; }
wheel unpack -d "$work/open" "$work"/repaired/*.whl >/dev/null

licences=$(echo "$work"/open/*/*.dist-info)/licenses/bundled
mkdir -p "$licences"
for library in "$work"/open/*/*.libs/* libhdf5.a; do
    # auditwheel has put a hash into each name.
    name=$(basename "$library" | sed 's/-[0-9a-f]\{8\}\././')
    # A cross-compiler may have a library of the same name.
    package=$(dpkg-query -S "*/$(gcc -print-multiarch)*/$name" | sed 's/[:,].*//; q')
    cp "/usr/share/doc/$package/copyright" "$licences/$package"
done
# Those records leave out the text of the common licences.
grep -oh '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$licences"/* | sort -u |
    while read -r text; do [ ! -f "$text" ] || cp "$text" "$licences"; done
wheel pack -d dist "$work"/open/*

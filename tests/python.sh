#!/bin/sh
# The Python package's tests, on this build's library. PYTHON names the interpreter.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
python=${PYTHON:-python3}
"$python" -c 'import numpy, pytest, sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
    skip_all "it needs Python 3.10 with NumPy and pytest"
[ -f "$build/.libs/libexemplar.so.0" ] || skip_all "it needs the shared library"

pytest_as_tap() {
    status=0
    [ ! -x "$exemplar" ] || export EXEMPLAR_TEST_COMMAND="$exemplar"
    COLUMNS=300 PYTHONPYCACHEPREFIX=$scratch/bytecode PYTHONPATH=$source/python \
        LD_LIBRARY_PATH=$build/.libs "$python" -m pytest -p no:cacheprovider --basetemp=tmp -rA --show-capture=no --tb=short \
        "$source/python/tests" >out || status=$?
    sed 's/^PASSED [^ ]*\/\(test_\)/ok 0 - \1/; s/^\(FAILED\|ERROR\) /not ok 0 - /
        s/^SKIPPED [^ ]* \([^ ]*\) /ok 0 - \1 # SKIP /' out
    return "$status"
}

relay python pytest_as_tap
finish

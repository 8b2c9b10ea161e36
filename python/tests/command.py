"""Runs the command, for the tests whose files need Python to write them."""

import json
import os
import subprocess

import pytest

COMMAND = os.environ.get("EXEMPLAR_TEST_COMMAND")
needs_command = pytest.mark.skipif(not COMMAND, reason="the command is not built")


def run(*words, piped=None):
    done = subprocess.run(
        [COMMAND, *map(str, words), "--device", "cpu", "--json"],
        input=piped,
        capture_output=True,
        timeout=60,
    )
    errors = done.stderr.decode()
    if "this build has no" in errors:
        pytest.skip(errors)
    return done.returncode, done.stdout, errors


def answer(*words, piped=None):
    status, output, errors = run(*words, piped=piped)
    assert status == 0, errors
    return json.loads(output)


def refusal(*words):
    status, output, errors = run("select", *words, "-k", 1)
    assert (status, output) == (1, b""), errors
    return errors


def notes(*words):
    status, _, errors = run(*words)
    assert status == 0, errors
    return errors

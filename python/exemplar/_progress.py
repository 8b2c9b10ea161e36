"""Shows how far long work has come.

The library's callback reports a share, which is drawn as a bar or passed on.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[float], object] | None

_PATIENCE = 0.5  # seconds before a bar appears
_WIDTH = 40


class _Bar:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.shown = ""

    def __call__(self, done: float) -> None:
        line = f"\rexemplar: [{'#' * int(done * _WIDTH):{_WIDTH}}] {int(done * 100):3}%"
        if line != self.shown and time.monotonic() - self.started >= _PATIENCE:
            print(line, end="", file=sys.stderr, flush=True)
            self.shown = line


@contextmanager
def watching(progress: Progress) -> Iterator[Callable[[float], object] | None]:
    if callable(progress) or not progress:
        yield progress or None
        return
    bar = _Bar()
    try:
        yield bar
    finally:
        if bar.shown:
            print(file=sys.stderr)

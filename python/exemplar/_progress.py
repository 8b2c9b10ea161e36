"""Shows how far long work has come.

The library's callback reports a share, which is drawn as a bar or passed on.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._library import Info, text

Progress = bool | Callable[[float], object] | None

_PATIENCE = 0.5  # seconds before a bar appears
_WIDTH = 40


class _Bar:
    def __init__(self, info: Info | None) -> None:
        self.info = info
        self.started = time.monotonic()
        self.shown = ""

    def __call__(self, done: float) -> None:
        line = f"\rexemplar: [{'#' * int(done * _WIDTH):{_WIDTH}}] {int(done * 100):3}%"
        if self.info and (stage := self.info.stage):
            line += f", {text(stage)}"
        if self.info and self.info.loss > 0:
            line += f", loss {self.info.loss:<14.8g} bound {self.info.loss_bound:<14.8g}"
        if line != self.shown and time.monotonic() - self.started >= _PATIENCE:
            print(line.ljust(len(self.shown)), end="", file=sys.stderr, flush=True)
            self.shown = line


@contextmanager
def watching(
    progress: Progress, info: Info | None = None
) -> Iterator[Callable[[float], object] | None]:
    if callable(progress) or not progress:
        yield progress or None
        return
    bar = _Bar(info)
    try:
        yield bar
    finally:
        if bar.shown:
            print(file=sys.stderr)

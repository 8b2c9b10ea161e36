"""Calls into the library: its errors, its handles, and Ctrl-C.

Python runs signal handlers on the main thread alone, and ctypes swallows what one raises inside a
callback. So the main thread hands each call to a helper and waits. When a handler raises there, the
progress callback cancels the call.
"""

import os
import queue
import threading
from collections.abc import Callable
from typing import Any, Generic, NoReturn, TypeVar

from ._library import STATUSES, Info, NoteFunction, ProgressFunction, lib, text
from ._notes import note, with_keywords
from ._progress import Progress, watching

T = TypeVar("T")

# Each report takes the GIL, and so may have to wait for another thread.
PROGRESS_INTERVAL = 0.05

_ERRORS = {"argument": ValueError, "data": ValueError, "memory": MemoryError}
_running = threading.local()


def check(status: int) -> None:
    if status != 0:
        name = STATUSES[status] if status < len(STATUSES) else ""
        raise _ERRORS.get(name, RuntimeError)(with_keywords(text(lib.exemplar_error())))


class Handle:
    """Frees what the library made. A call holds a reference, so it is never freed while in use."""

    def __init__(self, pointer: Any, free: Callable[[Any], object]) -> None:
        self._as_parameter_ = self.pointer = pointer
        self._free = free

    def __del__(self) -> None:
        self._free(self.pointer)


class OnDevice:
    def __reduce__(self) -> NoReturn:
        raise TypeError("what is prepared on a device cannot be pickled (make it in each process)")


class _Call(Generic[T]):
    def __init__(self, work: Callable[[], T], watcher: Callable[[float], object] | None) -> None:
        self.work = work
        self.watcher = watcher
        self.results: list[T] = []
        self.errors: list[BaseException] = []  # the first is raised, and any cancels the work
        self.notes: list[str] = []  # they wait for the caller's thread
        self.ended = threading.Event()

    def run(self) -> None:
        outer = getattr(_running, "call", None)
        _running.call = self
        try:
            self.results.append(self.work())
        except BaseException as error:
            self.errors.append(error)
        finally:
            _running.call = outer
            del self.work
            self.ended.set()

    def report(self, done: float) -> bool:
        try:
            if self.watcher and not self.errors:
                self.watcher(done)
        except BaseException as error:
            self.errors.append(error)
        return bool(self.errors)

    def pass_on_notes(self) -> None:
        while self.notes:
            note(with_keywords(self.notes.pop(0)))

    def outcome(self) -> T:
        # A traceback that led back to its own exception would keep the device's memory in use.
        del self.errors[1:]
        if self.errors:
            raise self.errors.pop()
        self.pass_on_notes()
        return self.results.pop()


on_progress = ProgressFunction(lambda _, done: _running.call.report(done))
on_note = NoteFunction(lambda _, message: _running.call.notes.append(text(message)))

_Queue = queue.SimpleQueue[_Call[Any]]
_helpers: dict[int, _Queue] = {}  # by process, as a thread does not survive a fork


def _serve(calls: _Queue) -> NoReturn:
    while True:
        calls.get().run()


def _hand_over(call: _Call[T]) -> None:
    """One helper lasts, since OpenMP starts a new team for each thread."""
    if os.getpid() not in _helpers:
        calls = _Queue()
        threading.Thread(target=_serve, args=(calls,), name="exemplar", daemon=True).start()
        _helpers.clear()
        _helpers[os.getpid()] = calls
    _helpers[os.getpid()].put(call)
    try:
        # A signal that the system gives to another thread does not end the wait.
        while not call.ended.wait(PROGRESS_INTERVAL):
            call.pass_on_notes()
    except BaseException as error:
        call.errors.insert(0, error)
        call.ended.wait()


def run(work: Callable[[], T], progress: Progress = False, info: Info | None = None) -> T:
    """Runs a function that calls the library."""
    with watching(progress, info) as watcher:
        call = _Call(work, watcher)
        if threading.current_thread() is threading.main_thread():
            _hand_over(call)
        else:
            call.run()
        return call.outcome()

"""Notes for the user, which are warnings here. The library's own name the command's flags."""

import re
import sys
import warnings


def note(message: str) -> None:
    """Warns, at the line that called this package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def with_keywords(message: str) -> str:
    """Turns --memory 2G into memory='2G', likewise --optimizer graph, and --memory into memory.

    It also says how rows are counted, which in a data frame could be by their index.
    """
    message = re.sub(
        r"--(certify|memory|optimizer|work)(?: (\d+[KMGT]|graph))?", _as_keyword, message
    )
    has_row = re.search(r"\brow \d", message) and "start at 0" not in message
    return message + " [rows count by position, from 0]" if has_row else message


def _as_keyword(flag: re.Match[str]) -> str:
    return flag[1] if flag[2] is None else f"{flag[1]}={flag[2]!r}"

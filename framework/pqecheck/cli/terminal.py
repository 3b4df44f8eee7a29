"""Standard output and standard error, either of which may be closed, full or not a terminal."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from pqecheck.errors import InputError
from pqecheck.progress import summary

_CLEAR_LINE = "\r\x1b[K"


def emit(text: str) -> None:
    if sys.stdout is None:
        raise InputError("standard output is closed")
    try:
        encoding = sys.stdout.encoding or "utf-8"
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try again at exit, and complain
        raise InputError(f"standard output: cannot write it: {error.strerror}") from None


def complain(message: str) -> None:
    _note(f"pqecheck: {message}\n")


@contextlib.contextmanager
def progress_line() -> Iterator[Callable[[dict[str, float]], None] | None]:
    """Gives a function that shows the statistics of a long run, if there is a terminal to show them on."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return

    def show(statistics: dict[str, float]) -> None:
        if statistics["seconds"] > 1:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 120
            _note(_CLEAR_LINE + summary(statistics)[: width - 1])

    try:
        yield show
    finally:
        _note(_CLEAR_LINE)


def _note(text: str) -> None:
    with contextlib.suppress(AttributeError, OSError):
        sys.stderr.write(text)
        sys.stderr.flush()

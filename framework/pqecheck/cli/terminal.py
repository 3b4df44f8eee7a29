"""Standard output and standard error, either of which may be closed, full or not a terminal."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from pqecheck.configuration.config import Config
from pqecheck.errors import InputError
from pqecheck.formats.output import check_target, unwritten, write_file
from pqecheck.processes.child import can_fork, output_diverted
from pqecheck.processes.progress import summary

Statistics = dict[str, float]
Watcher = Callable[[Statistics], None]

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


def producing(output: str, *inputs: object) -> contextlib.AbstractContextManager[None]:
    """Around the work on a command's product."""
    if output != "-":
        check_target(output, *inputs)
    return unwritten(output)


def deliver(text: str, output: str, remark: str = "") -> None:
    """Write a command's product to its file, with a remark on standard output, or to standard output for `-`."""
    if output == "-":
        emit(text)
    else:
        with unwritten(output):
            write_file(output, text)
        emit(f"c {remark}\n" if remark else "")


def complain(message: str) -> None:
    _note(f"pqecheck: {message}\n")


@contextlib.contextmanager
def progress_line(describe: Callable[[Statistics], str] = summary) -> Iterator[Callable[[Statistics], None] | None]:
    """Gives a function that shows the statistics of a long run, if there is a terminal to show them on."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return

    def show(statistics: Statistics) -> None:
        if statistics["seconds"] > 1:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 120
            _note(_CLEAR_LINE + describe(statistics)[: width - 1])

    try:
        yield show
    finally:
        _note(_CLEAR_LINE)


@contextlib.contextmanager
def working(config: Config, describe: Callable[[Statistics], str] = summary) -> Iterator[Watcher | None]:
    """Around the engine: shows its progress, and keeps what its plugins print off standard output."""
    with (
        progress_line(describe) as watch,
        contextlib.nullcontext() if config.isolate and can_fork() else output_diverted(),
    ):
        yield watch


@contextlib.contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with the number of runs done."""
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread in a process that forks
    with tqdm(total=total, unit="run", leave=False, disable=None, miniters=1) as bar:
        yield lambda done: bar.update(done - bar.n)


def _note(text: str) -> None:
    with contextlib.suppress(AttributeError, OSError):
        sys.stderr.write(text)
        sys.stderr.flush()

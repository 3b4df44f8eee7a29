"""Standard output and standard error, either of which may be closed, full or not a terminal."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from pqecheck.errors import InputError
from pqecheck.runtime.child import can_fork, output_diverted
from pqecheck.runtime.output import check_target, unwritten, write_file
from pqecheck.runtime.progress import Statistics

_CLEAR_LINE = "\r\x1b[K"


def emit(text: str) -> None:
    """Write to standard output. Raises InputError if that fails."""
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
    """Check that the output can be written, and return a context for the work on it; see `unwritten`."""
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
    """Write an error or a warning to standard error, if there is one."""
    _note(f"pqecheck: {message}\n")


@contextlib.contextmanager
def working(
    describe: Callable[[Statistics], str], isolate: bool, verbose: bool
) -> Iterator[Callable[[Statistics], None] | None]:
    """Set the streams up for a run of the engine. On a terminal, yield a function that shows its statistics."""

    def show(statistics: Statistics) -> None:
        if statistics["seconds"] > 1:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 120
            _note(_CLEAR_LINE + describe(statistics)[: width - 1])

    with contextlib.ExitStack() as undo:
        if not (isolate and can_fork()):
            undo.enter_context(output_diverted())
        if verbose:
            import logging

            logger = logging.getLogger("pqecheck")
            handler = logging.StreamHandler()
            logger.addHandler(handler)
            undo.callback(logger.removeHandler, handler)
            undo.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.INFO)
        if not verbose and sys.stderr and sys.stderr.isatty():
            undo.callback(_note, _CLEAR_LINE)
            yield show
        else:
            yield None


@contextlib.contextmanager
def progress_bar(total: int, unit: str = "run") -> Iterator[Callable[[int], object]]:
    """Show a progress bar, and yield a function to call with the number of units that are done."""
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread in a process that forks
    with tqdm(total=total, unit=unit, leave=False, disable=None, miniters=1) as bar:
        yield lambda done: bar.update(done - bar.n)


def _note(text: str) -> None:
    with contextlib.suppress(AttributeError, OSError):
        sys.stderr.write(text)
        sys.stderr.flush()

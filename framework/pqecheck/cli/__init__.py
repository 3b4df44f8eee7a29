"""The command line: parses arguments, calls one function, prints, and turns errors into exit statuses."""

import contextlib
import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from pqecheck.checks import CHECKS
from pqecheck.cli.arguments import parse
from pqecheck.cli.terminal import complain, emit
from pqecheck.errors import Fault, InputError, InputWarning, LimitReached, describe, out_of_memory
from pqecheck.runtime.output import check_folder

BAD_INPUT = 2
LIMIT = 3
FAULT = 4
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_: complain(f"warning: {message}")
        try:
            return _dispatch(arguments)
        except (Exception, KeyboardInterrupt) as error:  # Python would exit with 1, which means INVALID
            status, message = _diagnosis(error)
            separator = "\n" if status == FAULT else "; "  # the note of a fault is a traceback
            complain(separator.join([message, *getattr(error, "__notes__", ())]))
            return status


def _diagnosis(error: BaseException) -> tuple[int, str]:
    """Return the exit status and the message for an error."""
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, "interrupted"
    if out_of_memory(error):
        return LIMIT, "error: out of memory"
    if isinstance(error, LimitReached):
        return LIMIT, f"error: {error}"
    if isinstance(error, InputError | OSError):
        return BAD_INPUT, f"error: {error}"
    if isinstance(error, Fault):
        return FAULT, f"fault: {error}"
    return FAULT, f"fault: internal error: {describe(error)}"


def run() -> NoReturn:
    """Be the `pqecheck` program. Unlike `main`, this may change the whole process, and ends it."""
    if hasattr(signal, "SIGCHLD"):  # if whoever started us ignores it, our children would leave no exit status
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.environ.pop("MPLBACKEND", None)  # plots need no screen, and matplotlib does not load if it names a missing one
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command == "audit":
        gc.set_threshold(1_000_000)  # as in the engine's process: clauses have no cycles
    status = main()
    if command not in CHECKS:
        sys.exit(status)
    with contextlib.suppress(AttributeError, OSError):
        sys.stderr.flush()
    os._exit(status)  # tearing the interpreter down would take a tenth of an easy run


def _dispatch(arguments: Sequence[str] | None) -> int:
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
    except SystemExit as stop:
        emit("")  # flushes the help
        return BAD_INPUT if stop.code else 0
    for folder in (getattr(options, "out", None), getattr(options, "proofs", None)):
        if folder:
            check_folder(folder)
    status: int = options.run(options)
    return status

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

BAD_INPUT, LIMIT, FAULT, INTERRUPTED = 2, 3, 4, 130


def main(arguments: Sequence[str] | None = None) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_: complain(f"warning: {message}")
        try:
            return _dispatch(arguments)
        except (Exception, KeyboardInterrupt) as error:  # Python would exit with 1, which means INVALID
            status, message = _diagnosis(error)
            complain(("\n" if status == FAULT else "; ").join([message, *getattr(error, "__notes__", ())]))
            return status


def _diagnosis(error: BaseException) -> tuple[int, str]:
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, "interrupted"
    if out_of_memory(error):
        return LIMIT, "error: out of memory"
    if isinstance(error, InputError | OSError | LimitReached):
        return LIMIT if isinstance(error, LimitReached) else BAD_INPUT, f"error: {error}"
    return FAULT, f"fault: {error if isinstance(error, Fault) else f'internal error: {describe(error)}'}"


def run() -> NoReturn:
    """The `pqecheck` program."""
    if hasattr(signal, "SIGCHLD"):  # if whoever started us ignores it, our children would leave no exit status
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.environ.pop("MPLBACKEND", None)  # plots need no screen, and matplotlib does not load if it names a missing one
    if sys.argv[1:2] == ["audit"]:
        gc.set_threshold(1_000_000)  # as in the engine's process: clauses have no cycles
    if sys.argv[1:2] not in ([name] for name in CHECKS):
        sys.exit(main())
    status = main()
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

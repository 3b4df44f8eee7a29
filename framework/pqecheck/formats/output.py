"""Files are written whole or not at all, and never over an input."""

import os
import signal
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pqecheck.errors import InputError
from pqecheck.formats.text import Path, file_errors, name_of


def check_target(path: Path, *inputs: object) -> None:
    """Refuse now, and not after the work, a target that cannot be written or would destroy an input."""
    name = name_of(path)
    if os.path.isdir(path):
        raise InputError(f"{name}: cannot write it: Is a directory")
    if not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise InputError(f"{name}: cannot write it: No such directory")
    spare_inputs(path, *inputs)


def spare_inputs(path: Path, *inputs: object) -> None:
    """Refuse a path that is one of the inputs, under whatever name. Inputs that are no paths are passed over."""
    if (target := identity(path)) and target in (identity(0 if x == "-" else x) for x in inputs if _is_path(x)):
        raise InputError(f"{name_of(path)}: this is an input too; choose another file to write")


def left_over(path: Path | None) -> list[str]:
    """A note for a run that has not written this file, if an older one could pass for its output."""
    return (
        [f"{name_of(path)} is old: this run has not written it."]
        if path and path != "-" and os.path.isfile(path)
        else []
    )


@contextmanager
def unwritten(path: Path | None) -> Iterator[None]:
    """Whatever stops the work on this file gets that note."""
    try:
        yield
    except BaseException as error:
        for note in left_over(path):
            error.add_note(note)
        raise


def make_folder(path: Path) -> None:
    with file_errors("write", path):
        os.makedirs(path, exist_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with file_errors("write", path):
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
            with open(path, "wb") as file:
                file.write(data)
            return
        target = os.path.realpath(path)
        draft = f"{target}.{os.urandom(6).hex()}.part"
        with tidy_exit():
            try:
                with open(draft, "xb") as file:
                    file.write(data)
                os.replace(draft, target)
            finally:
                with suppress(FileNotFoundError):
                    os.unlink(draft)


@contextmanager
def tidy_exit() -> Iterator[None]:
    """A signal that would end the process at once first unwinds this block, so that its files are removed."""
    taken, received = [], list[int]()

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    try:
        for name in ("SIGTERM", "SIGHUP"):
            with suppress(AttributeError, ValueError):  # Windows has no SIGHUP, and only the main thread has handlers
                if signal.getsignal(number := getattr(signal, name)) == signal.SIG_DFL:
                    signal.signal(number, unwind)
                    taken.append(number)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def identity(file: object) -> tuple[int, int] | None:
    """Of an ordinary file, by path or descriptor: the same under each of its names."""
    with suppress(OSError, ValueError):
        if stat.S_ISREG((status := os.stat(file)).st_mode):  # type: ignore[arg-type]
            return status.st_dev, status.st_ino
    return None

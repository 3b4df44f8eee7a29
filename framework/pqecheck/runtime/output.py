"""Files are written whole or not at all, and never over an input."""

import os
import signal
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from pqecheck.errors import InputError
from pqecheck.formats.text import Path, file_errors, name_of

_PRIVATE = 0o600
_AS_UMASK_ALLOWS = 0o666
_STANDARD_INPUT = 0


def check_target(path: Path, *inputs: object) -> None:
    """Refuse now, and not after the work, a target that cannot be written or would destroy an input."""
    name = name_of(path)
    if os.path.isdir(path):
        raise InputError(f"{name}: cannot write it: Is a directory")
    if not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise InputError(f"{name}: cannot write it: No such directory")
    spare_inputs(path, *inputs)
    if not _is_special(path):
        with file_errors("write", path), _draft_of(os.path.realpath(path)):
            pass


def check_folder(path: Path) -> None:
    """Refuse now, and not after the work, a folder that cannot be made or written. Nothing is left behind."""
    with file_errors("write", path):
        nearest = os.path.abspath(path)
        while not os.path.lexists(nearest) and nearest != os.path.dirname(nearest):
            nearest = os.path.dirname(nearest)
        with _draft_of(os.path.join(nearest, "pqecheck")):
            pass


def spare_inputs(path: Path, *inputs: object) -> None:
    """Refuse a path that is one of the inputs, under whatever name. Inputs that are no paths are passed over."""
    target = identity(path)
    if target is None:
        return
    for source in inputs:
        if isinstance(source, str | os.PathLike) and identity(_STANDARD_INPUT if source == "-" else source) == target:
            raise InputError(f"{name_of(path)}: this is an input too; choose another file to write")


def left_over(path: Path | None) -> list[str]:
    """Return a note for a run that has not written this file, if an older one could pass for its output."""
    if path and path != "-" and os.path.isfile(path):
        return [f"{name_of(path)} is old: this run has not written it."]
    return []


@contextmanager
def unwritten(path: Path | None) -> Iterator[None]:
    """Add the note of `left_over` to any error that stops the work on this file."""
    try:
        yield
    except BaseException as error:
        for note in left_over(path):
            error.add_note(note)
        raise


def make_folder(path: Path) -> None:
    with file_errors("write", path):
        os.makedirs(path, exist_ok=True)


def write_file(path: Path, content: str | bytes, mode: int | None = None) -> None:
    """Write a file whole or not at all. If it replaces one, it gets that file's permissions.

    `mode` is for a file whose predecessor is gone already, and comes from `remove_file`.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with file_errors("write", path):
        if _is_special(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        target = os.path.realpath(path)
        replaces = os.path.exists(target)
        # Whoever has opened a file can go on reading it, so the draft is private until it has its permissions.
        with _draft_of(target, _PRIVATE if replaces or mode is not None else _AS_UMASK_ALLOWS) as draft:
            with suppress(OSError):  # some file systems have no permissions
                if replaces:
                    _copy_permissions(target, draft.name)
                elif mode is not None:
                    os.chmod(draft.name, mode)
            draft.write(data)
            draft.close()
            os.replace(draft.name, target)


def remove_file(path: Path) -> int:
    """Remove a file, and return its mode for the file that will take its place."""
    with file_errors("write", path):
        mode = stat.S_IMODE(os.stat(path).st_mode)
        os.unlink(path)
    return mode


def _is_special(path: Path) -> bool:
    """Return whether it is a device or a pipe, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _draft_of(target: str, mode: int = _PRIVATE) -> Iterator[BinaryIO]:
    """Open a new file beside the target, and remove it afterwards unless it has been renamed."""
    path = f"{target}.{os.urandom(6).hex()}.part"
    with tidy_exit():
        try:
            with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as draft:
                yield draft
        finally:
            with suppress(OSError):
                os.unlink(path)


def _copy_permissions(target: str, draft: str) -> None:
    """Give the draft the target's owner, group, mode and access list, as far as we may."""
    import shutil  # slow to import, and only for a file that is replaced

    old = os.stat(target)
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    if os.stat(draft).st_gid == old.st_gid:
        shutil.copystat(target, draft)
        os.utime(draft)
    else:  # the rights of the old group are not for ours
        os.chmod(draft, stat.S_IMODE(old.st_mode) & ~stat.S_IRWXG)


@contextmanager
def tidy_exit() -> Iterator[None]:
    """Let a signal that would end the process at once first unwind this block, so that its files are removed."""
    taken: list[int] = []
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    try:
        for name in ("SIGTERM", "SIGHUP"):
            with suppress(AttributeError, ValueError):  # Windows has no SIGHUP, and only the main thread has handlers
                number = getattr(signal, name)
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, unwind)
                    taken.append(number)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def identity(file: object) -> tuple[int, int] | None:
    """Return what is the same under each name of an ordinary file, given a path or a descriptor; otherwise None."""
    try:
        status = os.stat(file)  # type: ignore[arg-type]
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

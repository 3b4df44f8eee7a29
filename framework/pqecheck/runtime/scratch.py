"""A full scratch disk is nobody's result. It stops the work, so that no solver or plugin is blamed for it."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pqecheck.errors import InputError
from pqecheck.limits import DEFAULT_LIMITS

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PROBE_BYTES = 2**16


class ScratchFull(InputError):
    """There is no room in the folder for temporary files."""

    @classmethod
    def because(cls, cause: str) -> "ScratchFull":
        """Return the error, with advice."""
        import tempfile  # slow to import, and every run loads this module

        advice = "make room there, or set TMPDIR to another folder"
        return cls(f"{tempfile.gettempdir()}: the scratch disk is full ({cause}); {advice}")


def raise_if_out_of_space(error: BaseException | None) -> None:
    """Raise ScratchFull if this error, or one that led to it, says that a disk is full."""
    while error is not None:
        if isinstance(error, ScratchFull):
            raise error
        if isinstance(error, OSError) and error.errno in _NO_SPACE:
            raise ScratchFull.because(str(error.strerror)) from None
        error = error.__context__


@contextmanager
def using_scratch() -> Iterator[None]:
    """Turn a lack of space into ScratchFull, for a block that writes only temporary files."""
    try:
        yield
    except Exception as error:
        raise_if_out_of_space(error)
        raise


def require_room(folder: str) -> None:
    """Raise ScratchFull if the disk is full after a run whose files are in this folder.

    Call it before those files are removed, since many programs do not notice a failed write.
    """
    import tempfile

    try:
        with using_scratch(), tempfile.TemporaryFile() as probe:
            probe.write(os.urandom(_PROBE_BYTES))  # a file system may store zeros in no space
    except ScratchFull:
        # A program that wrote more than any answer may hold would fill any disk. That failure is its own.
        paths = (os.path.join(parent, name) for parent, _, names in os.walk(folder) for name in names)
        if not any(os.lstat(path).st_size > DEFAULT_LIMITS.bytes for path in paths):
            raise


def complains_of_space(message: str) -> bool:
    """Return whether a program's message has the system's words for a full disk."""
    return any(os.strerror(number) in message for number in (errno.ENOSPC, errno.EDQUOT))

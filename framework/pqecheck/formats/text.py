"""From a file as people save it to plain bytes: decompressed, in UTF-8, with LF line ends."""

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import charset_normalizer
from xopen import xopen

from pqecheck.errors import InputError
from pqecheck.limits import Limits

Path = str | os.PathLike[str]

NO_BREAK_SPACE = "\xa0".encode()

# Each encoding with its rank. Short texts fit several, and the library's own favourite is then often wrong.
_ENCODINGS = {"utf_8": 0, "cp1252": 1, "latin_1": 2} | dict.fromkeys(
    ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"], 3
)
_MOST_CHAOS = 2.0  # enough for any comment, and too little for UTF-16 that is read byte by byte
_CHUNK = 2**23


def name_of(path: Path) -> str:
    """Return what messages call this file."""
    if not isinstance(path, str | bytes | os.PathLike):  # `open` would take a number for a descriptor
        raise InputError(f"expected a path, found {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def file_errors(action: str, path: Path) -> Iterator[None]:
    """Turn the system's complaint into one line that names the file."""
    name = name_of(path)
    try:
        yield
    except OSError as error:
        raise InputError(f"{name}: cannot {action} it: {error.strerror or error}") from None


def read_bytes(path: Path, limits: Limits) -> bytes:
    """Return the content of a file, or of standard input for `-`, decompressed if it has to be."""
    name = name_of(path)
    with file_errors("read", path):
        if path != "-":
            with open(path, "rb") as file:
                limits.enforce("bytes", os.fstat(file.fileno()).st_size, name)
                stored = _read_all(file, name, limits)
        elif sys.stdin:
            stored = _read_all(sys.stdin.buffer, name, limits)
        else:
            raise InputError("standard input is closed")
    try:
        # Given a path, xopen would go by the extension and not by the content.
        with xopen(io.BytesIO(stored), "rb", threads=0) as unpacked:
            return _read_all(unpacked, name, limits)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each compression has errors of its own
        raise InputError(f"{name}: the compressed file is cut off or damaged: {error}") from None


def as_text(data: bytes, name: str) -> bytes:
    """Return the text in UTF-8, with LF line ends. It stays in bytes, which the readers parse faster."""
    data = data.replace(codecs.BOM_UTF8, b"")  # files that were joined have marks in the middle too
    matches = charset_normalizer.from_bytes(
        data, cp_isolation=list(_ENCODINGS), threshold=_MOST_CHAOS, preemptive_behaviour=False
    )
    if not matches:
        raise InputError(f"{name}: this is no text in UTF-8, UTF-16, UTF-32 or Windows-1252; is it cut off?")
    text = str(min(matches, key=lambda match: _ENCODINGS[match.encoding]))
    text = text.replace("\ufeff", "").removesuffix("\x1a")  # DOS's `copy` appends an end-of-file mark
    return text.replace("\r\n", "\n").replace("\r", "\n").encode()


def read_text(path: Path, limits: Limits) -> bytes:
    """Return the content of a file, as `as_text` gives it."""
    return as_text(read_bytes(path, limits), name_of(path))


def read_lines(path: Path, limits: Limits) -> list[str]:
    """Return the lines of a text file, without the spaces around each."""
    return [line.strip() for line in read_text(path, limits).decode().split("\n")]


def ordinary_file(source: object) -> str:
    """Return the path of a file that can be read again, or an empty string for anything else."""
    if not isinstance(source, str | os.PathLike) or source == "-" or not os.path.isfile(source):
        return ""
    path = os.fsdecode(source)
    return "" if os.path.abspath(path).startswith(("/dev/", "/proc/")) else path


def file_hash(path: Path) -> str:
    """Return the SHA-256 of a file as it is stored."""
    import hashlib  # it loads OpenSSL, which most runs do not need

    with file_errors("read", path), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_all(file: IO[bytes], name: str, limits: Limits) -> bytes:
    """Return the rest of a stream. It is read in chunks, so that an endless one is refused at the limit."""
    chunks = []
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        limits.enforce("bytes", size, name)
        chunks.append(chunk)
    return b"".join(chunks)

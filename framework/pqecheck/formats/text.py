"""From a file as people save it to plain bytes: decompressed, in UTF-8, with LF line ends."""

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from typing import IO

from pqecheck.errors import InputError, InputWarning
from pqecheck.limits import Limits

Path = str | os.PathLike[str]

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_UNSUPPORTED = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CHUNK = 2**23
_STRAY_BYTE = "[\udc80-\udcff]"

NOT_UTF8 = "this is not UTF-8, so the encoding is a guess and names may be garbled; save the file as UTF-8"


def name_of(path: Path) -> str:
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
    """The content of a file, or of standard input for `-`, decompressed if it has to be."""
    name = name_of(path)
    with file_errors("read", path):
        if path != "-":
            with open(path, "rb") as file:
                limits.enforce("bytes", os.fstat(file.fileno()).st_size, name)
                data = _read_all(file, name, limits)
        elif sys.stdin:
            data = _read_all(sys.stdin.buffer, name, limits)
        else:
            raise InputError("standard input is closed")
    for magic, kind in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is a {kind} file; unpack it, or use gzip, bzip2 or xz")
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic):
            return _decompress(data, module, name, limits)
    return data


def read_text(path: Path, limits: Limits) -> bytes:
    return as_text(read_bytes(path, limits), name_of(path))


def as_text(data: bytes, name: str) -> bytes:
    """Bytes and not a string, since comments come in any encoding."""
    if encoding := _wide_encoding(data):
        if len(data) % len("c".encode(encoding)):
            raise InputError(f"{name}: this {encoding} text ends inside a character; is it cut off?")
        data = data.decode(encoding, errors="replace").encode()
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")  # joined files have marks in the middle too
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")  # the end-of-file mark that DOS's `copy` appends


def decoded(data: bytes, name: str) -> str:
    """UTF-8 as far as it goes. Other bytes are taken for Windows-1252, which spreadsheets save, with a warning."""
    text = data.decode(errors="surrogateescape")
    if stray := re.search(_STRAY_BYTE, text):
        line = text.count("\n", 0, stray.start()) + 1
        warnings.warn(f"{name}:{line}: {NOT_UTF8}", InputWarning, stacklevel=2)
    return re.sub(_STRAY_BYTE, lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", errors="replace"), text)


def as_string(line: bytes) -> str:
    """A comment or a name, in whatever encoding."""
    try:
        return line.decode().strip()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace").strip()


def counted(number: float, noun: str) -> str:
    return f"{number} {noun}{('es' if noun.endswith('ch') else 's') * (number != 1)}"


def stem(path: str) -> str:
    return re.sub(r"\.[^.]*$", "", without_compression(os.path.basename(path)))


def without_compression(path: str) -> str:
    return re.sub(r"(?<=[^/])\.(gz|bz2|xz)$", "", path)


def slugs(names: Iterable[str]) -> list[str]:
    """For each, a part of a file name that no other has, even where case does not count."""
    taken = dict[str, None]()
    for name in names:
        plain = "-".join(re.findall(r"[^\W_]+", name.lower())).encode()[:80].decode(errors="ignore") or "unnamed"
        taken[next(x for x in chain([plain], (f"{plain}-{number}" for number in count(2))) if x not in taken)] = None
    return list(taken)


def printable(text: str) -> str:
    """A user's text, with nothing that a terminal would act on."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def _read_all(file: IO[bytes], name: str, limits: Limits) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        limits.enforce("bytes", size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def _decompress(data: bytes, module: str, name: str, limits: Limits) -> bytes:
    try:
        with __import__(module).open(io.BytesIO(data)) as file:
            return _read_all(file, name, limits)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each of the three modules has errors of its own
        raise InputError(f"{name}: the compressed file is cut off or damaged: {error}") from None


def _wide_encoding(data: bytes) -> str | None:
    for encoding in _WIDE_ENCODINGS:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    for encoding in _WIDE_ENCODINGS:  # no mark: our formats all begin with ASCII
        start = data[:4].decode(encoding, errors="replace")
        if start and start.isascii() and "\0" not in start:
            return encoding
    return None


def file_hash(path: Path) -> str:
    import hashlib

    with file_errors("read", path), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

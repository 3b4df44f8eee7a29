"""What a child sends to its parent: a kind and a value, after their length."""

import pickle

parent = -1
"""In a child, the pipe to its parent."""


def framed(data: bytes) -> bytes:
    return len(data).to_bytes(8) + data


def announce(kind: str, value: object = None) -> None:
    with open(parent, "wb", closefd=False) as pipe:
        pipe.write(framed(pickle.dumps((kind, value))))


def log(text: str) -> None:
    """The logger's handlers are those of the first process."""
    if parent >= 0:
        announce("log", text)
    else:
        import logging

        logging.getLogger("pqecheck").info(text)

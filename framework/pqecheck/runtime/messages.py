"""What a child sends to its parent: a pickled kind and value, after their length."""

import pickle

LENGTH_BYTES = 8

parent = -1
"""In a child, the pipe to its parent."""


def framed(data: bytes) -> bytes:
    """Return the data after its length, so that the reader knows where it ends."""
    return len(data).to_bytes(LENGTH_BYTES) + data


def announce(kind: str, value: object = None) -> None:
    """Send a message to the parent. `Child.poll` lists the kinds."""
    with open(parent, "wb", closefd=False) as pipe:
        pipe.write(framed(pickle.dumps((kind, value))))


def log(text: str) -> None:
    """Log a line in the first process, since that has the logger's handlers."""
    if parent >= 0:
        announce("log", text)
    else:
        import logging  # only a verbose run needs it

        logging.getLogger("pqecheck").info(text)

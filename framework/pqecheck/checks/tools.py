"""A tool that answers a problem, for `fuzz` and `compare`: where its command leaves the answer."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from pqecheck.checks.base import ANSWER_EXTENSIONS
from pqecheck.errors import InputError
from pqecheck.formats.forms import form_of
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.runtime.commands import placeholders

ANSWERED = (0, 10, 20)  # SAT and QBF solvers end with 10 and 20
ABOUT_THE_PROBLEM = ("take", "show", "hide")
"""The options that a tool has to know. The others are about its answer."""

_INTO_FILE = ("/bin/sh", "-c", 'exec "$@" > "$0"')  # byte for byte, and of any length


class AnswerFile(NamedTuple):
    printed: bool
    """Whether it is the tool's standard output."""
    suffix: str
    """As in `{solution}.aag`, which is then the answer."""

    @classmethod
    def of(cls, words: Sequence[str], where: str) -> "AnswerFile":
        if "problem" not in placeholders(words):
            raise InputError(f"{where}: the command needs {{problem}}, and {{solution}} unless it prints its answer")
        suffixes, known = re.findall(r"\{solution\}((?:\.\w+)*)", " ".join(words)), sum(ANSWER_EXTENSIONS.values(), ())
        return cls(not suffixes, min(suffixes, key=lambda x: (x != "", not x.endswith(known)), default=""))

    @property
    def name(self) -> str:
        return f"solution{self.suffix or '.cnf'}"

    def placeholder(self, folder: str) -> str:
        return os.path.join(folder, self.name).removesuffix(self.suffix)

    def captured(self, command: Sequence[str], folder: str) -> list[str]:
        """The command, such that the answer ends up in this folder."""
        return [*_INTO_FILE, os.path.join(folder, self.name)] * self.printed + list(command)

    def content(self, folder: str) -> bytes | None:
        if not os.path.isfile(path := os.path.join(folder, self.name)):
            return None
        with open(path, "rb") as file:
            return file.read(DEFAULT_LIMITS.bytes + 1)

    def extension(self, answer: bytes, form: str | None) -> str:
        """For keeping it."""
        with suppress(InputError):
            form = form or form_of(answer, "")
            return self.suffix or (".aig" if answer.startswith(b"aig ") else ANSWER_EXTENSIONS[form][0])
        return self.suffix or ".cnf"

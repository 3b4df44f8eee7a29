"""Commands that a user gives, with placeholders. There is no shell."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack, closing
from typing import NamedTuple

from pqecheck.errors import InputError, unknown
from pqecheck.runtime.child import can_fork, ending
from pqecheck.runtime.keeper import Keeper

_PLACEHOLDER = re.compile(r"(?<!\$)\{(\w+)\}")


class Finished(NamedTuple):
    status: int
    """The exit status, or minus the signal."""
    output: str = ""
    errors: str = ""
    seconds: float = 0
    cpu_seconds: float = 0
    peak_mb: float = 0

    def ending(self) -> str:
        """For a message: how it ended, and the last line of its errors."""
        return ": ".join(filter(None, [ending(self.status), self.errors.strip().rpartition("\n")[2][:200]]))


class Command:
    """For a backend that runs a program on a file. The program and the file go even if pqecheck is killed."""

    def __init__(self, template: str | Sequence[str], placeholder: str, folder: str = "") -> None:
        """Without `{placeholder}` in the template, the file is standard input. The program runs in `folder`."""
        self._words, self._name = parse_template(template, [placeholder], folder, "run"), placeholder
        self.program, self._folder = self._words[0], folder or None

    def run(self, text: str) -> Finished:
        with tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch, ExitStack() as cleanup:
            group = cleanup.enter_context(closing(Keeper(scratch))).group if can_fork() else None
            with open(path := os.path.join(scratch, f"query.{self._name}"), "w", encoding="utf-8") as file:
                file.write(text)
            given = cleanup.enter_context(open(os.devnull if placeholders(self._words) else path))
            words = fill(self._words, {self._name: path})
            try:
                ended = subprocess.run(words, stdin=given, capture_output=True, cwd=self._folder, process_group=group)
            except OSError as error:
                raise InputError(f"{self.program}: cannot run it: {error.strerror}") from None
        return Finished(ended.returncode, ended.stdout.decode(errors="replace"), ended.stderr.decode(errors="replace"))


def parse_template(template: str | Sequence[str], names: Collection[str], folder: str, where: str) -> list[str]:
    """Split a command into words now, so that nothing filled in later can become two."""
    if not isinstance(template, str | Sequence) or isinstance(template, bytes):
        raise InputError(f"{where}: expected a command, or a list of its words, found {type(template).__name__}")
    try:
        words = shlex.split(template) if isinstance(template, str) else list(map(str, template))
    except ValueError as error:
        raise InputError(f"{where}: {error}") from None
    if not words:
        raise InputError(f"{where}: the command is empty")
    if operators := {"<", ">", "|", "&&"}.intersection(words):
        raise InputError(f"{where}: there is no shell to read `{min(operators)}`; put the command in a script")
    if wrong := placeholders(words) - set(names):
        raise InputError(f"{where}: {unknown('placeholder', min(wrong), names)}")
    if not placeholders(words[:1]) and not find_program(words[0], folder):
        raise InputError(f"{where}: there is no program {words[0]!r} that can be run")
    return words


def placeholders(words: Sequence[str]) -> set[str]:
    return {name for word in words for name in _PLACEHOLDER.findall(word)}


def fill(words: Sequence[str], values: Mapping[str, str]) -> list[str]:
    return [_PLACEHOLDER.sub(lambda match: values[match[1]], word) for word in words]


def find_program(name: str, folder: str) -> str | None:
    return shutil.which(os.path.join(folder, name) if os.sep in name else name)

"""Commands that a user gives, with placeholders. There is no shell."""

import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack, closing

from pqecheck.errors import InputError, unknown
from pqecheck.runtime.child import can_fork
from pqecheck.runtime.keeper import Keeper
from pqecheck.runtime.programs import KEPT_BYTES, Finished, run_program
from pqecheck.runtime.scratch import using_scratch

_PLACEHOLDER = re.compile(r"(?<!\$)\{(\w+)\}")


class Command:
    """A program that a backend runs on a file. Both are gone afterwards, even if pqecheck is killed."""

    def __init__(self, template: str | Sequence[str], placeholder: str, folder: str = "") -> None:
        """Without `{placeholder}` in the template, the file is standard input. The program runs in `folder`."""
        self._words = parse_template(template, [placeholder], folder, "run")
        self._name = placeholder
        self._folder = folder or None
        self.program = self._words[0]

    def run(self, text: str, keep: int = KEPT_BYTES) -> Finished:
        """Run the program on a file with this text. The result has the first and the last `keep` bytes it printed."""
        with using_scratch(), tempfile.TemporaryDirectory(prefix="pqecheck-") as scratch, ExitStack() as cleanup:
            if can_fork():
                cleanup.enter_context(closing(Keeper(scratch)))
            path = os.path.join(scratch, f"query.{self._name}")
            with open(path, "w", encoding="utf-8") as file:
                file.write(text)
            stdin = os.devnull if placeholders(self._words) else path
            return run_program(fill(self._words, {self._name: path}), self._folder, stdin=stdin, keep=keep)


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
    """Return the names that stand in braces in these words."""
    return {name for word in words for name in _PLACEHOLDER.findall(word)}


def fill(words: Sequence[str], values: Mapping[str, str]) -> list[str]:
    """Return the words with a value in place of each placeholder."""
    return [_PLACEHOLDER.sub(lambda match: values[match[1]], word) for word in words]


def find_program(name: str, folder: str) -> str | None:
    """Return the path of a program, or None. A name with a slash is relative to the folder."""
    return shutil.which(os.path.join(folder, name) if os.sep in name else name)

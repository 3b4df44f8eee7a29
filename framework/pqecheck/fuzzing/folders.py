"""The folder of a finding: its files, and the script that replays it."""

import glob
import os
import re
import shlex
import sys
from collections.abc import Collection, Mapping, Sequence
from itertools import chain, product
from typing import NamedTuple

from pqecheck.checks.base import ANSWER_EXTENSIONS, as_flags
from pqecheck.formats.text import Path
from pqecheck.fuzzing.trial import Failure, Subject
from pqecheck.problem import Problem
from pqecheck.runtime.commands import find_program
from pqecheck.runtime.output import make_folder, remove_file, spare_inputs, write_file

_FOLDER = re.compile(r"(wrong|crash|hang|unreadable)(-.*)?-(seed.+-run[0-9]+|file[0-9]+-.*)")
_PERHAPS_OLD = {
    *map("".join, product(("problem", "original"), (".qdimacs", ".cnf"))),
    *map("".join, product(("solution", "replayed"), chain(*ANSWER_EXTENSIONS.values()))),
}


def old_findings(out: Path, new: Collection[str]) -> list[str]:
    """A note for each folder that could pass for one of the new findings."""
    folders = (os.path.join(out, name) for name in sorted(filter(_FOLDER.fullmatch, glob.glob("*", root_dir=out))))
    return [f"{folder} is old: an earlier run found it" for folder in folders if folder not in new]


class Folders(NamedTuple):
    subject: Subject
    out: Path
    inputs: Sequence[object]
    """Files that are never written, like those that the solver's command names."""

    def path(self, name: str) -> str:
        return os.path.join(self.out, name)

    def save(self, folder: str, failure: Failure, original: Problem) -> None:
        subject, extension = (
            self.subject,
            self.subject.answer.extension(failure.answer, self.subject.judging.get("format")),
        )
        files: dict[str, str | bytes] = {
            f"problem{subject.check.extension}": subject.text(failure.problem),
            f"original{subject.check.extension}": subject.text(original),
            f"solution{extension}": failure.answer,
            "counterexample.txt": failure.explanation.rstrip() + "\n",
            "stderr.txt": failure.errors,
            "replay.sh": os.fsencode(_replay(subject, failure.problem, f"replayed{extension}")),
        }
        try:
            self._replace_files(folder, files)
        except (KeyboardInterrupt, SystemExit):  # leave no problem beside the answer to another
            self._replace_files(folder, files)
            raise

    def _replace_files(self, folder: str, files: Mapping[str, str | bytes]) -> None:
        words = self.subject.words
        named = [find_program(words[0], ""), *words, *(word.partition("=")[2] for word in words), *self.inputs]
        old = [path for name in {*files, *_PERHAPS_OLD} if os.path.isfile(path := os.path.join(folder, name))]
        for path in old:
            spare_inputs(path, *named)
        modes = {os.path.basename(path): remove_file(path) for path in old}
        make_folder(folder)
        for name, content in files.items():
            write_file(os.path.join(folder, name), content, modes.get(name))


def _replay(subject: Subject, problem: Problem, replayed: str) -> str:
    asked, answer = subject.names
    # No word can hold a NUL, so it marks where the quotes have to open for the variable.
    solve = shlex.join(subject.command(problem, "\0")).replace("\0", "'\"$scratch\"'")
    flags, start = as_flags(subject.judging) + ["--strict"] * subject.strict, shlex.quote(os.getcwd())
    lines = [
        "#!/bin/sh",
        'here=$(CDPATH= cd -- "$(dirname -- "$0")" && pwd) || exit',
        f"[ ! -d {start} ] || cd {start} || exit",
        "scratch=$(mktemp -d) || exit",
        "trap 'rm -rf \"$scratch\"' EXIT",
        "trap 'exit 130' HUP INT TERM",
        f'cp "$here/{asked}" "$scratch" || exit',
        f'rm -f "$here/{replayed}"',
        solve + f' > "$scratch/{answer}"' * subject.answer.printed,
        "status=$?",
        f'[ ! -f "$scratch/{answer}" ] || cp "$scratch/{answer}" "$here/{replayed}" || exit',
        'case $status in 0|10|20) ;; *) exit "$status" ;; esac',
        f"command -v pqecheck > /dev/null && set pqecheck || set {shlex.quote(sys.executable)} -m pqecheck",
        f'"$@" {subject.check.name} "$here/{asked}" "$here/{replayed}" {shlex.join(flags)}'.rstrip(),
    ]
    return "\n".join(lines) + "\n"

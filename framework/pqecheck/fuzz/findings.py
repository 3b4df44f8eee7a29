"""The folder of a finding: its files, and the script that replays it."""

import glob
import os
import re
import shlex
import sys
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from pqecheck.checks.base import ANSWER_EXTENSIONS, as_flags
from pqecheck.formats.text import Path
from pqecheck.fuzz.trial import Failure, Subject
from pqecheck.problem import Problem
from pqecheck.runtime.commands import find_program
from pqecheck.runtime.output import make_folder, remove_file, spare_inputs, write_file

_FOLDER = re.compile(r"(wrong|crash|hang|unreadable)(-.*)?-(seed.+-run[0-9]+|file[0-9]+-.*)")
_PERHAPS_OLD = {
    *(name + extension for name in ("problem", "original") for extension in (".qdimacs", ".cnf")),
    *(name + extension for name in ("solution", "replayed") for extension in chain(*ANSWER_EXTENSIONS.values())),
    "replay.sh",
}
"""The files that an earlier finding may have left in a folder."""


def old_findings(out: Path, new: Collection[str]) -> list[str]:
    """Return a note for each folder that could pass for one of the new findings."""
    folders = [os.path.join(out, name) for name in sorted(glob.glob("*", root_dir=out)) if _FOLDER.fullmatch(name)]
    return [f"{folder} is old: an earlier run found it" for folder in folders if folder not in new]


class Folders(NamedTuple):
    """The folders of all findings."""

    subject: Subject
    out: Path
    inputs: Sequence[object]
    """Files that are never written. Neither are those that the solver's command names."""

    def path(self, name: str) -> str:
        return os.path.join(self.out, name)

    def save(self, folder: str, failure: Failure, original: Problem) -> None:
        """Write a failure to its folder, with the problem from which it was shrunk."""
        subject = self.subject
        extension = subject.tool.extension_for(failure.answer, subject.answer_options.get("format"))
        files: dict[str, str | bytes] = {
            subject.problem_name: subject.text(failure.problem),
            f"original{subject.check.extension}": subject.text(original),
            f"solution{extension}": failure.answer,
            "counterexample.txt": failure.mistake.explanation.rstrip() + "\n",
            "stderr.txt": failure.errors,
        }
        if not subject.tool.function:
            files["replay.sh"] = os.fsencode(_replay_script(subject, failure.problem, f"replayed{extension}"))
        try:
            self._replace_files(folder, files)
        except (KeyboardInterrupt, SystemExit):
            self._replace_files(folder, files)  # or a problem could stay beside the answer to another
            raise

    def _replace_files(self, folder: str, files: Mapping[str, str | bytes]) -> None:
        paths = [os.path.join(folder, name) for name in {*files, *_PERHAPS_OLD}]
        old = [path for path in paths if os.path.isfile(path)]
        for path in old:
            spare_inputs(path, *self.inputs, *_files_named_by(self.subject.tool.words))
        modes = {os.path.basename(path): remove_file(path) for path in old}
        make_folder(folder)
        for name, content in files.items():
            write_file(os.path.join(folder, name), content, modes.get(name))


def _files_named_by(words: Sequence[str]) -> list[str | None]:
    """Return what may be files in a command: its program, its words, and what follows an `=` in them."""
    if not words:
        return []
    return [find_program(words[0], ""), *words, *(word.partition("=")[2] for word in words)]


def _replay_script(subject: Subject, problem: Problem, replayed: str) -> str:
    """Return a shell script that runs the solver on a copy of the problem, and checks its answer."""
    asked, answer = subject.problem_name, subject.tool.answer_name
    # No word can hold a NUL, so it marks where the quotes have to open for the script's variable.
    command = subject.tool.command(subject.question(problem, "\0"), "\0")
    solve = shlex.join(command).replace("\0", "'\"$scratch\"'")
    if subject.tool.prints_answer:
        solve += f' > "$scratch/{answer}"'
    flags = as_flags(subject.answer_options)
    if subject.strict:
        flags.append("--strict")
    start = shlex.quote(os.getcwd())
    lines = [
        "#!/bin/sh",
        'here=$(CDPATH= cd -- "$(dirname -- "$0")" && pwd) || exit',
        f"[ ! -d {start} ] || cd {start} || exit",
        "scratch=$(mktemp -d) || exit",
        "trap 'rm -rf \"$scratch\"' EXIT",
        "trap 'exit 130' HUP INT TERM",
        f'cp "$here/{asked}" "$scratch" || exit',
        f'rm -f "$here/{replayed}"',
        solve,
        "status=$?",
        f'[ ! -f "$scratch/{answer}" ] || cp "$scratch/{answer}" "$here/{replayed}" || exit',
        'case $status in 0|10|20) ;; *) exit "$status" ;; esac',
        f"command -v pqecheck > /dev/null && set pqecheck || set {shlex.quote(sys.executable)} -m pqecheck",
        f'"$@" {subject.check.name} "$here/{asked}" "$here/{replayed}" {shlex.join(flags)}'.rstrip(),
    ]
    return "\n".join(lines) + "\n"

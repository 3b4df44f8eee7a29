"""The folder of a finding: its files, and the script that replays it."""

import glob
import os
import re
import shlex
import sys
from collections.abc import Collection

from pqecheck.formats.output import make_folder, spare_inputs, write_file
from pqecheck.formats.text import Path, file_errors
from pqecheck.fuzzing.trial import Failure, Subject
from pqecheck.problem import Problem
from pqecheck.runtime.commands import find_program

_FOLDER = re.compile(r"(wrong|crash|hang|unreadable)(-.*)?-seed.+-run[0-9]+")
_PERHAPS_OLD = ("problem.qdimacs", "problem.cnf", "original.qdimacs", "original.cnf", "replayed.cnf")


def folder_for(out: Path, name: str, seed: int, run: int) -> str:
    return os.path.join(out, f"{name}-seed{seed}-run{run + 1}")


def old_findings(out: Path, new: Collection[str]) -> list[str]:
    """A note for each folder that could pass for one of the new findings."""
    folders = (os.path.join(out, name) for name in sorted(filter(_FOLDER.fullmatch, glob.glob("*", root_dir=out))))
    return [f"{folder} is old: an earlier run found it" for folder in folders if folder not in new]


def save(subject: Subject, failure: Failure, original: Problem, folder: str) -> None:
    files: dict[str, str | bytes] = {
        f"problem{subject.check.extension}": subject.text(failure.problem),
        f"original{subject.check.extension}": subject.text(original),
        "solution.cnf": failure.answer,
        "counterexample.txt": failure.explanation.rstrip() + "\n",
        "stderr.txt": failure.errors,
        "replay.sh": os.fsencode(_replay(subject, failure.problem, os.path.abspath(folder))),
    }
    named = [find_program(subject.words[0], ""), *subject.words, *(word.partition("=")[2] for word in subject.words)]
    old = [path for name in {*files, *_PERHAPS_OLD} if os.path.isfile(path := os.path.join(folder, name))]
    for path in old:
        spare_inputs(path, *named)
    for path in old:
        with file_errors("write", path):
            os.unlink(path)
    make_folder(folder)
    for name, content in files.items():
        write_file(os.path.join(folder, name), content)


def _replay(subject: Subject, problem: Problem, folder: str) -> str:
    name = f"problem{subject.check.extension}"
    saved, answer = os.path.join(folder, name), os.path.join(folder, "replayed.cnf")
    # No word can hold a NUL, so it marks where the quotes have to open for the variable.
    solve = shlex.join(subject.command(problem, f"\0/{name}", answer)).replace("\0", "'\"$scratch\"'")
    lines = [
        "#!/bin/sh",
        f"cd {shlex.quote(os.getcwd())} || exit",
        "scratch=$(mktemp -d) || exit",
        "trap 'rm -rf \"$scratch\"' EXIT",
        "trap 'exit 130' HUP INT TERM",
        f'cp {shlex.quote(saved)} "$scratch" || exit',
        f"rm -f {shlex.quote(answer)}",
        solve + f" > {shlex.quote(answer)}" * subject.prints,
        'status=$?; case $status in 0|10|20) ;; *) exit "$status" ;; esac',
        shlex.join(
            [sys.executable, "-m", "pqecheck", subject.check.name, saved, answer, *["--strict"] * subject.strict]
        ),
    ]
    return "\n".join(lines) + "\n"

"""Finds instances in manifests, folders, globs and problem files."""

import glob
import os
import re
from collections.abc import Iterable, Iterator, Sequence

from pqecheck.checks import CHECKS
from pqecheck.checks.base import ANSWER_EXTENSIONS
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.plan.manifests import read_manifest
from pqecheck.compare.record import ANSWERS, PROBLEMS, RESULTS
from pqecheck.errors import InputError
from pqecheck.formats.file_names import stem
from pqecheck.limits import Limits


def _perhaps_compressed(extensions: Iterable[str]) -> tuple[str, ...]:
    return tuple(extension + compression for extension in extensions for compression in ("", ".gz", ".bz2", ".xz"))


_QDIMACS = _perhaps_compressed([".qdimacs", ".qcnf"])
_CNFS = _perhaps_compressed(ANSWER_EXTENSIONS["cnf"])
_GRAPHS = _perhaps_compressed(
    extension for form, extensions in ANSWER_EXTENSIONS.items() if form != "cnf" for extension in extensions
)
_TABLES = (".csv", ".tsv")
_HINT = (
    "say where the solutions are with --solutions or `solutions`, as in 'answers/{name}.cnf', "
    "or make them with `generate --solved`"
)


def read_instances(
    sources: Sequence[str],
    base: str,
    solutions: str | None,
    limits: Limits,
    asked: str | None = None,
    answered: bool = True,
) -> Iterator[Instance]:
    """Yield the instances of these sources. They and `solutions` are relative to `base`.

    `asked` is the user's `check`. Unless the problems are `answered`, as where solvers are compared, no solution is
    looked for.
    """
    paths = [os.path.join(base, source) for source in sources]
    check = asked or CHECKS[0]
    if solutions:
        for path in paths:
            _check_no_manifest_is_lost(path, limits, asked)
    # Files and folders are taken together, since a shell may have made them from one pattern.
    plain = [path for path in paths if os.path.exists(path) and not manifest_of(path, solutions)]
    if plain:
        yield from _from_paths(plain, base, solutions, check, answered)
    for source, path in zip(sources, paths, strict=True):
        manifest = manifest_of(path, solutions)
        if manifest:
            yield from read_manifest(manifest, limits, asked, answered)
        elif not os.path.exists(path):
            matches = sorted(glob.glob(source, root_dir=base or None, recursive=True))
            if not matches:
                raise InputError(f"{path}: no file matches")
            yield from _from_paths([os.path.join(base, match) for match in matches], base, solutions, check, answered)


def holds_instances(path: str) -> bool:
    """Return whether a path stands for instances, and not for a comparison's YAML file, which may have any name."""
    if path.lower().endswith((*_TABLES, *_QDIMACS, *_CNFS, *_GRAPHS)) or os.path.isdir(path):
        return True
    if path == "-" or path.lower().endswith((".yaml", ".yml")):
        return False
    if not os.path.isfile(path):
        return not os.path.exists(path)
    with open(path, "rb") as file:
        return bool(re.match(rb"\s*[cp]\s", file.read(100)))


def manifest_of(path: str, solutions: str | None) -> str | None:
    """Return the manifest that a path stands for, if any. That of a folder gives way to `solutions`."""
    if os.path.isdir(path):
        inside = os.path.join(path, "manifest.csv")
        return inside if os.path.isfile(inside) and not solutions else None
    return path if path.lower().endswith(_TABLES) else None


def _check_no_manifest_is_lost(path: str, limits: Limits, asked: str | None) -> None:
    """Refuse `solutions` for a manifest, and for a folder whose manifest says more than its problems do."""
    manifest = manifest_of(path, None)
    if manifest == path:
        advice = "change those, or give the problems without the manifest"
        raise InputError(f"{path}: a manifest names its own solutions, so `solutions` (--solutions) cannot; {advice}")
    if manifest:
        for instance in read_manifest(manifest, limits, asked, answered=False):
            if instance.take or instance.options or instance.check != (asked or CHECKS[0]):
                raise InputError(
                    f"{manifest}: `solutions` (--solutions) would leave out how this file says to check "
                    f"{instance.name}; change the solutions in it, or name the problem files and not their folder"
                )


def _from_paths(
    paths: Sequence[str], base: str, solutions: str | None, check: str, answered: bool
) -> Iterator[Instance]:
    """Yield an instance for each file and each problem in the folders, unless it is another's solution."""
    found = []
    for path in paths:
        found += _problems_in(path) if os.path.isdir(path) else [path]
    files = list(dict.fromkeys(map(os.path.abspath, found)))
    if not answered:
        for instance in _with_solutions(files, base, None):
            yield instance._replace(solution="", check=check)
        return

    # Of a.cnf and a.nnf, each could be the other's solution. So the graphs are set aside first.
    answers = _answers_among(files, base, solutions)
    problems = [file for file in files if not (file in answers and file.endswith(_GRAPHS))]
    answers = _answers_among(problems, base, solutions)
    problems = [file for file in problems if file not in answers]
    if not problems:
        raise InputError(f"{files[0]}: each of these files would be the solution of another; {_HINT}")
    for instance in _with_solutions(problems, base, solutions):
        if instance.solution == instance.problem:
            raise InputError(f"{instance.problem}: it would be its own solution; {_HINT}")
        if not os.path.isfile(instance.solution):
            raise InputError(f"{instance.problem}: there is no file {instance.solution}; {_HINT}")
        yield instance._replace(check=check)


def _answers_among(files: Sequence[str], base: str, solutions: str | None) -> set[str]:
    """Return the solutions that these files would have if all of them were problems."""
    instances = _with_solutions(files, base, solutions) if files else ()
    return {instance.solution for instance in instances if instance.solution != instance.problem}


def _problems_in(folder: str) -> list[str]:
    """Return the QDIMACS files in a folder and below it, or if there are none, the DIMACS files."""
    found = [os.path.join(folder, name) for name in sorted(glob.glob("**", root_dir=folder, recursive=True))]
    comparisons = [os.path.dirname(path) for path in found if os.path.basename(path) == RESULTS]
    written_by_us = tuple(os.path.join(out, name, "") for out in comparisons for name in (ANSWERS, PROBLEMS))
    found = [path for path in found if not path.startswith(written_by_us)]
    for extensions in (_QDIMACS, _CNFS):
        files = [path for path in found if path.lower().endswith(extensions) and os.path.isfile(path)]
        if files:
            return files
    raise InputError(f"{folder}: there is no .qdimacs or .cnf file in it")


def _with_solutions(problems: Sequence[str], base: str, solutions: str | None) -> Iterator[Instance]:
    """Yield an instance for each problem. Its family is its folder, below the one that all share."""
    common = os.path.commonpath([os.path.dirname(problem) for problem in problems])
    for problem in problems:
        family = os.path.dirname(os.path.relpath(problem, common))
        solution = os.path.abspath(_solution_of(problem, family, base, solutions))
        yield Instance(os.path.join(family, stem(problem)), family, problem, solution, None, None)


def _solution_of(problem: str, family: str, base: str, solutions: str | None) -> str:
    """Return the solution of a problem, or where it would be. A CNF comes before the other forms."""
    name = stem(problem)
    if not solutions:
        folders = [os.path.dirname(problem)]
    elif os.path.isdir(os.path.join(base, solutions)):
        folders = [os.path.join(base, solutions, family), os.path.join(base, solutions)]
    else:
        return os.path.join(base, solutions.replace("{name}", name))
    cnf = _first_file(folders, name, _CNFS)
    if cnf and cnf != problem:
        return cnf
    return _first_file(folders, name, _GRAPHS) or cnf or os.path.join(folders[0], name + _CNFS[0])


def _first_file(folders: Sequence[str], name: str, extensions: Sequence[str]) -> str | None:
    paths = (os.path.join(folder, name + extension) for folder in folders for extension in extensions)
    return next(filter(os.path.isfile, paths), None)

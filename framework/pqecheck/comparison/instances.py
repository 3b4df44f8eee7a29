"""The instances of a comparison, from manifests, folders, globs and problem files."""

import glob
import os
import re
from collections.abc import Iterator, Sequence

from pqecheck.checks import CHECKS
from pqecheck.checks.base import ANSWER_EXTENSIONS
from pqecheck.comparison.manifests import Instance, read_manifest
from pqecheck.errors import InputError
from pqecheck.formats.text import stem
from pqecheck.limits import Limits

_COMPRESSIONS = ("", ".gz", ".bz2", ".xz")
_PROBLEMS = tuple(extension + compression for extension in (".qdimacs", ".qcnf") for compression in _COMPRESSIONS)
_CNFS = tuple(extension + compression for extension in ANSWER_EXTENSIONS["cnf"] for compression in _COMPRESSIONS)
_GRAPHS = tuple(x + c for form, xs in ANSWER_EXTENSIONS.items() if form != "cnf" for x in xs for c in _COMPRESSIONS)
_HINT = "say where the solutions are with --solutions or `solutions`, as in 'answers/{name}.cnf'"


def read_instances(
    sources: Sequence[str],
    base: str,
    solutions: str | None,
    limits: Limits,
    asked: str | None = None,
    answered: bool = True,
) -> Iterator[Instance]:
    """The sources and the pattern of the solutions are relative to `base`. `asked` is the user's `check`.

    Where solvers are compared, the problems are not `answered`.
    """
    paths, check = [os.path.join(base, source) for source in sources], asked or CHECKS[0]
    if solutions:
        for path in paths:
            _check_no_manifest_is_lost(path, limits, asked)
    if plain := [path for path in paths if os.path.exists(path) and not manifest_of(path, solutions)]:
        yield from _from_paths(plain, base, solutions, check, answered)  # together, as they may be one pattern
    for source, path in zip(sources, paths, strict=True):
        if manifest := manifest_of(path, solutions):
            yield from read_manifest(manifest, limits, asked, answered)
        elif not os.path.exists(path):
            if not (found := sorted(glob.glob(source, root_dir=base or None, recursive=True))):
                raise InputError(f"{path}: no file matches")
            yield from _from_paths([os.path.join(base, match) for match in found], base, solutions, check, answered)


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


def holds_instances(path: str) -> bool:
    """As opposed to a comparison's YAML file, which may have any name."""
    if path.lower().endswith((".csv", ".tsv", *_PROBLEMS, *_CNFS, *_GRAPHS)) or os.path.isdir(path):
        return True
    if path == "-" or path.lower().endswith((".yaml", ".yml")):
        return False
    if not os.path.isfile(path):
        return not os.path.exists(path)
    with open(path, "rb") as file:
        return bool(re.match(rb"\s*[cp]\s", file.read(100)))


def manifest_of(path: str, solutions: str | None) -> str | None:
    if os.path.isdir(path):
        inside = os.path.join(path, "manifest.csv")
        return inside if os.path.isfile(inside) and not solutions else None
    return path if path.lower().endswith((".csv", ".tsv")) else None


def _from_paths(
    paths: Sequence[str], base: str, solutions: str | None, check: str, answered: bool
) -> Iterator[Instance]:
    """The files, and the problems in the folders, less those that are another's solution."""
    found = (file for path in paths for file in (_in_folder(path) if os.path.isdir(path) else [path]))
    files = list(dict.fromkeys(map(os.path.abspath, found)))
    if not answered:
        yield from (x._replace(solution="", check=check) for x in _paired(files, base, None))
        return
    problems = files
    for endings in (_GRAPHS, ""):  # of a.cnf and a.nnf, each could be the other's
        answers = {x.solution for x in _paired(problems, base, solutions) if x.solution != x.problem}
        if not (problems := [file for file in problems if not (file in answers and file.endswith(endings))]):
            raise InputError(f"{files[0]}: each of these files would be the solution of another; {_HINT}")
    for instance in _paired(problems, base, solutions):
        if instance.solution == instance.problem:
            raise InputError(f"{instance.problem}: it would be its own solution; {_HINT}")
        if not os.path.isfile(instance.solution):
            raise InputError(f"{instance.problem}: there is no file {instance.solution}; {_HINT}")
        yield instance._replace(check=check)


def _in_folder(folder: str) -> list[str]:
    """Its QDIMACS files, or if it has none, its DIMACS files."""
    found = [os.path.join(folder, name) for name in sorted(glob.glob("**", root_dir=folder, recursive=True))]
    kept = tuple(os.path.join(os.path.dirname(x), "answers", "") for x in found if x.endswith(os.sep + "results.jsonl"))
    found = [path for path in found if not path.startswith(kept)]  # the answers of a comparison
    for extensions in (_PROBLEMS, _CNFS):
        if files := [path for path in found if path.lower().endswith(extensions) and os.path.isfile(path)]:
            return files
    raise InputError(f"{folder}: there is no .qdimacs or .cnf file in it")


def _paired(problems: Sequence[str], base: str, solutions: str | None) -> Iterator[Instance]:
    """The family is the folder, below the one that all share."""
    common = os.path.commonpath(list(map(os.path.dirname, problems)))
    for problem in problems:
        family = os.path.dirname(os.path.relpath(problem, common))
        solution = os.path.abspath(_solution(problem, family, base, solutions))
        yield Instance(os.path.join(family, stem(problem)), family, problem, solution, None, None)


def _solution(problem: str, family: str, base: str, solutions: str | None) -> str:
    name = stem(problem)
    if not solutions:
        folders = [os.path.dirname(problem)]
    elif os.path.isdir(place := os.path.join(base, solutions)):
        folders = [os.path.join(place, family), place]
    else:
        return os.path.join(base, solutions.replace("{name}", name))
    cnfs, graphs = ([os.path.join(folder, name + x) for folder in folders for x in xs] for xs in (_CNFS, _GRAPHS))
    cnf = next(filter(os.path.isfile, cnfs), cnfs[0])
    return cnf if os.path.isfile(cnf) and cnf != problem else next(filter(os.path.isfile, graphs), cnf)

"""Instances that a Python caller gives as objects.

They are written to the comparison's folder. From there on they are like any others: programs can read them, and the
report can name the command that shows a wrong answer.
"""

import hashlib
import os
from collections.abc import Mapping
from typing import Any

from pqecheck.checks import check_named
from pqecheck.checks.inputs import Inputs
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.record import PROBLEMS
from pqecheck.errors import InputError
from pqecheck.formats.file_names import slugs
from pqecheck.formats.python_values import clauses_of
from pqecheck.formats.text import Path
from pqecheck.formats.writers import format_cnf
from pqecheck.limits import Limits
from pqecheck.problem import Problem
from pqecheck.runtime.output import make_folder, write_file


def is_given(value: object) -> bool:
    """Return whether a value is a `Problem`, or a pair of one and its solution."""
    if isinstance(value, Problem):
        return True
    if not (isinstance(value, tuple) and len(value) == 2):
        return False
    return isinstance(value[0], Problem) and not isinstance(value[1], Problem)


def named_problems(instances: object) -> dict[str, Any] | None:
    """Return the value of `instances` by name if it consists of such objects, and otherwise None."""
    if is_given(instances):
        instances = [instances]
    if isinstance(instances, list):
        instances = {f"problem-{number}": value for number, value in enumerate(instances, 1)}
    if isinstance(instances, Mapping) and instances and all(map(is_given, instances.values())):
        return {str(name): value for name, value in instances.items()}
    return None


def written_out(given: Mapping[str, Any], check: str, answered: bool, out: Path, limits: Limits) -> list[Instance]:
    """Write the problems, and their solutions if they are to be `answered`. Return them as instances."""
    kind = check_named(check)
    files: dict[str, str] = {}
    instances = []
    for (name, value), slug in zip(given.items(), slugs(given), strict=True):
        problem, solution = (value, None) if isinstance(value, Problem) else value
        if answered and solution is None:
            advice = "give it as a pair (problem, clauses), or give `solvers` to compare"
            raise InputError(f"instances: {name} has no solution to verify; {advice}")
        try:
            problem = Inputs.of("verify", problem, []).as_problem(limits)
            texts = [(kind.posed(problem)[0], kind.extension)]
            if answered:
                texts.append((format_cnf(clauses_of(solution, "the solution", limits)[0]), ".cnf"))
        except InputError as error:
            raise InputError(f"instances: {name}: {error}") from None
        paths = [_path_for(text, slug, extension, out) for text, extension in texts]
        files.update(zip(paths, (text for text, _ in texts), strict=True))
        instances.append(Instance(name, "", paths[0], paths[1] if answered else "", None, None, check))
    make_folder(os.path.join(out, PROBLEMS))
    for path, text in files.items():
        write_file(path, text)
    return instances


def _path_for(text: str, slug: str, extension: str, out: Path) -> str:
    """The name has a hash of the content, so that no file that an earlier run refers to is replaced by another."""
    digest = hashlib.sha256(text.encode()).hexdigest()[:8]
    return os.path.abspath(os.path.join(out, PROBLEMS, f"{slug}-{digest}{extension}"))

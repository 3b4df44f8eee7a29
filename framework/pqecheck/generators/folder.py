"""A folder of problems, as `compare` takes it."""

import glob
import os
from collections.abc import Callable, Mapping, Sequence

from pqecheck.formats.text import counted, slugs, stem
from pqecheck.formats.writers import format_problem
from pqecheck.problem import Problem
from pqecheck.runtime.output import make_folder, spare_inputs, write_file


def of_circuits(files: Sequence[str], problems_of: Callable[[str], dict[str, Problem]]) -> dict[str, Problem]:
    """Several get a subfolder each, which `compare` takes for a family."""
    families = slugs(map(stem, files)) if len(files) > 1 else [""]
    made = zip(families, map(problems_of, files), strict=True)
    return {os.path.join(family, name): problem for family, problems in made for name, problem in problems.items()}


def write_problems(problems: Mapping[str, Problem], folder: str, inputs: Sequence[object]) -> list[str]:
    """Returns a note if older ones stay beside them."""
    paths = {os.path.join(folder, f"{name}.qdimacs"): problem for name, problem in problems.items()}
    for path in paths:
        spare_inputs(path, *inputs)
    for path, problem in paths.items():
        make_folder(os.path.dirname(path))
        write_file(path, format_problem(problem, problem.comments))
    there = (os.path.join(folder, name) for name in glob.glob("**/*.qdimacs", root_dir=folder, recursive=True))
    old = sorted(set(there) - paths.keys())
    return [f"It also has {counted(len(old), 'older problem')}, such as {old[0]}."] if old else []

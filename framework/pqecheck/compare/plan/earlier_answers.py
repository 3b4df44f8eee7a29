"""`--solutions DIR/answers/NAME`: the answers that an earlier comparison kept, as the solutions of this one."""

import os
import warnings
from collections import defaultdict
from collections.abc import Sequence

from pqecheck.checks import CHECKS, check_named
from pqecheck.compare.plan.columns import ANSWER_KEYS
from pqecheck.compare.plan.instances import Instance
from pqecheck.compare.record import ANSWERS, RESULTS, SUPERSEDED, Row, has_record, read_rows
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.phrases import counted
from pqecheck.formats.text import file_hash


def holds_kept_answers(folder: str) -> bool:
    """Return whether this is the folder in which a comparison has kept the answers of one solver."""
    parent = os.path.dirname(os.path.realpath(folder))
    return os.path.isdir(folder) and os.path.basename(parent) == ANSWERS and has_record(os.path.dirname(parent))


def with_kept_answers(instances: Sequence[Instance], folder: str) -> list[Instance]:
    """Return the instances that the solver has answered, each with its answer. The others get one warning.

    The record says which answer belongs to which problem, by the problem's content. So no answer is ever checked
    against a problem that has changed since, and it does not matter where the problems are now.
    """
    answers = _answers_by_problem(folder)
    answered, missing = [], []
    for instance in instances:
        rows = [(row, path) for row, path in answers[file_hash(instance.problem)] if _asks_the_same(row, instance)]
        if not rows:
            missing.append(instance.name)
            continue
        row, path = next((found for found in rows if found[0]["instance"] == instance.name), rows[0])
        reading = ANSWER_KEYS.keys() & check_named(instance.check).options.keys()
        options = {key: value for key, value in row.get("settings", {}).items() if key in reading}
        answered.append(instance._replace(solution=path, options={**instance.options, **options}))
    if not answered:
        advice = "give the problems, --check and --take of the comparison that kept them"
        raise InputError(f"{folder}: it has no answer to any of these problems; {advice}")
    if missing:
        cause = f"{folder} has no answer to {len(missing)} of {counted(len(instances), 'problem')}"
        warnings.warn(f"{cause}, such as {missing[0]}; those are left out", InputWarning, stacklevel=2)
    return answered


def _answers_by_problem(folder: str) -> defaultdict[str, list[tuple[Row, str]]]:
    """Return the readable answers in the folder with their runs, by the hash of the problem. Current runs are first."""
    folder = os.path.realpath(folder)
    out = os.path.dirname(os.path.dirname(folder))
    answers = defaultdict(list)
    for name in (RESULTS, SUPERSEDED):
        for row in sorted(read_rows(os.path.join(out, name)), key=lambda row: row.get("repeat", 1)):
            path = os.path.join(out, row.get("answer", ""))
            if os.path.dirname(path) == folder and os.path.isfile(path) and row["status"] != "error":
                answers[row["hashes"]["problem"]].append((row, path))
    return answers


def _asks_the_same(row: Row, instance: Instance) -> bool:
    asked = row.get("check", CHECKS[0]), row.get("take"), row.get("options", {})
    return asked == (instance.check, instance.take, instance.options)

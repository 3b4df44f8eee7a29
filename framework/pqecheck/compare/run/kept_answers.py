"""The answers of solvers, which stay in the comparison's folder."""

import os
from collections.abc import Collection

from pqecheck.compare.plan.runs import Run
from pqecheck.compare.record import ANSWERS, Measurement
from pqecheck.compare.run.outcomes import Answer, Outcome
from pqecheck.formats.file_names import slugs
from pqecheck.formats.text import Path, file_errors
from pqecheck.runtime.output import make_folder, spare_inputs, write_file


def keep_answer(run: Run, outcome: Outcome, out: Path, inputs: Collection[str]) -> Measurement:
    """Write a run's answer, if it has one, and return the measurement with the name of that file."""
    if not outcome.answer:
        return outcome.measured
    column = slugs([run.column.name])[0]
    instance = slugs([run.instance.name])[0]
    # With a part of the key in it, no other run has this name.
    name = os.path.join(ANSWERS, column, f"{instance}-{run.key[:8]}{outcome.answer.extension}")
    path = os.path.join(out, name)
    spare_inputs(path, *inputs)
    make_folder(os.path.dirname(path))
    write_file(path, outcome.answer.content)
    return outcome.measured | {"answer": name}


def earlier_outcome(run: Run) -> Outcome:
    """Return what a solver's run gave, if only its check is to be done again."""
    assert run.earlier
    path = run.files["answer"]
    with file_errors("read", path), open(path, "rb") as file:
        return Outcome(run.earlier, Answer(file.read(), os.path.splitext(path)[1]))

"""Any executable that reads DIMACS, and prints `s` and `v` lines as in the SAT competition."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from pqecheck import Backend, Clause, Command

# What a solver prints, and the exit statuses that fit it.
_STATUSES = {"SATISFIABLE": (0, 10), "UNSATISFIABLE": (0, 20)}
_BYTES_FOR_COMMENTS = 2**22
_BYTES_FOR_A_VALUE = 16  # enough for a `v` line of its own


class Program(Backend):
    """Any SAT solver as a command: {name: program, run: "cadical -q {cnf}"}."""

    def __init__(self, run: str | list[str], *, config_folder: str = "") -> None:
        """Without `{cnf}`, the formula comes on standard input."""
        self._command = Command(run, "cnf", config_folder)
        self._clauses: list[Clause] = []
        self._model: list[int] = []

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses

    def solve(self) -> bool:
        if not (self._clauses and all(self._clauses)):  # not every parser takes these
            return not self._clauses
        variables = max(map(abs, chain.from_iterable(self._clauses)))
        lines = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in self._clauses)
        room = _BYTES_FOR_COMMENTS + _BYTES_FOR_A_VALUE * variables
        finished = self._command.run(f"p cnf {variables} {len(self._clauses)}\n{lines}", keep=room)
        status, output, name = finished.status, finished.output, self._command.program
        said = {line.strip() for line in re.findall(r"(?m)^s[ \t](.*)", output)}
        if len(said) != 1 or status not in _STATUSES.get(min(said), ()):
            printed = " and ".join(f"`s {answer}`" for answer in sorted(said)) or "no `s` line"
            raise RuntimeError(
                f"{name} printed {printed} and {finished._replace(errors=finished.errors or output).ending()}"
            )
        if said == {"UNSATISFIABLE"}:
            return False
        if not (values := re.findall(r"(?m)^v[ \t](.*)", output)):
            raise RuntimeError(f"{name} printed no `v` line; give it the flag that prints a model")
        self._model = list(filter(None, map(int, " ".join(values).split())))
        return True

    def model(self) -> Iterable[int]:
        return self._model

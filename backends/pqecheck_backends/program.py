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
        """Prepare the command. If it has no `{cnf}`, the program gets the formula on standard input."""
        self._command = Command(run, "cnf", config_folder)
        self._clauses: list[Clause] = []
        self._model: list[int] = []

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses

    def solve(self) -> bool:
        # Not every program can parse an empty formula or an empty clause.
        if not self._clauses:
            return True
        if not all(self._clauses):
            return False
        answer, output = self._run()
        if answer == "UNSATISFIABLE":
            return False
        value_lines = re.findall(r"(?m)^v[ \t](.*)", output)
        if not value_lines:
            raise RuntimeError(f"{self._command.program} printed no `v` line; give it the flag that prints a model")
        numbers = [int(word) for line in value_lines for word in line.split()]
        self._model = [number for number in numbers if number != 0]
        return True

    def model(self) -> Iterable[int]:
        return self._model

    def _run(self) -> tuple[str, str]:
        """Run the program on the clauses, and return the word of its `s` line and all its output.

        The answer counts only if there is just one, and the exit status agrees with it.
        """
        variables = max(map(abs, chain.from_iterable(self._clauses)))
        header = f"p cnf {variables} {len(self._clauses)}\n"
        lines = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in self._clauses)
        finished = self._command.run(header + lines, keep=_BYTES_FOR_COMMENTS + _BYTES_FOR_A_VALUE * variables)

        answers = sorted({line.strip() for line in re.findall(r"(?m)^s[ \t](.*)", finished.output)})
        if len(answers) == 1 and finished.status in _STATUSES.get(answers[0], ()):
            return answers[0], finished.output
        printed = " and ".join(f"`s {answer}`" for answer in answers) or "no `s` line"
        if not finished.errors:  # many solvers complain on standard output
            finished = finished._replace(errors=finished.output)
        raise RuntimeError(f"{self._command.program} printed {printed} and {finished.ending()}")

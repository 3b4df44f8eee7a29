"""PicoSAT from pycosat, which starts from nothing at every call."""

from collections.abc import Iterable, Sequence

import pycosat

from pqecheck import Backend, Clause

# PicoSAT counts propagations and not conflicts.
_PROPAGATIONS_PER_CONFLICT = 1000


class PicoSAT(Backend):
    """PicoSAT, which is not incremental."""

    def __init__(self) -> None:
        self._clauses: list[Clause] = []
        self._model: list[int] = []
        self._propagations = 0  # no limit

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses

    def limit(self, conflicts: int) -> None:
        self._propagations = conflicts * _PROPAGATIONS_PER_CONFLICT

    def solve(self) -> bool | None:
        answer = pycosat.solve(self._clauses, prop_limit=self._propagations)
        self._propagations = 0
        if answer == "UNKNOWN":
            return None
        if answer == "UNSAT":
            return False
        self._model = answer
        return True

    def model(self) -> Iterable[int]:
        return self._model

    @classmethod
    def version(cls) -> str:
        return f"PicoSAT, pycosat {pycosat.__version__}"

"""What the backends of python-sat are made of: one class for each capability, and for each family's habits.

They call its extension module, whose functions differ only in a prefix. The classes of `pysat.solvers` would
cost 20 ms to import and a Python call for every clause.
"""

import errno
from collections import deque
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import IO, Any, ClassVar

import pysolvers

from pqecheck import Backend, Clause, InputError
from pqecheck_backends.host import alarm_kept, hidden_environment, write_has_failed

# Tells python-sat to leave Ctrl-C alone: its handler jumps out of the solver and leaves it corrupt.
_NO_SIGNAL_HANDLER = 0
_BINARY_DRAT = {"binary": 1, "lrat": 0, "frat": 0, "veripb": 0, "idrup": 0, "lidrup": 0}
_INT_MAX = 2**31 - 1
_ANSWERS = {1: True, -1: False}


@cache
def _function(prefix: str, name: str) -> Any:
    return getattr(pysolvers, f"{prefix}_{name}")


class Native(Backend):
    prefix: ClassVar[str]
    release: ClassVar[str]
    _solver: Any

    def model(self) -> Iterable[int]:
        return self._call("model") or ()

    @classmethod
    def version(cls) -> str:
        from importlib import metadata

        return f"{cls.release}, python-sat {metadata.version('python-sat')}"

    def _add(self, clauses: Iterable[Clause]) -> None:
        deque(map(_function(self.prefix, "add_cl"), repeat(self._solver), clauses), maxlen=0)

    def _call(self, name: str, *arguments: object) -> Any:
        return _function(self.prefix, name)(self._solver, *arguments)


class OneShot(Native):
    """Kissat's way: a solver answers once, so each call gets a new one."""

    def __init__(self) -> None:
        self._solver, self._clauses, self._budget = None, list[Clause](), 0

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses

    def limit(self, conflicts: int) -> None:
        self._budget = conflicts

    def solve(self) -> bool | None:
        self.close()
        with hidden_environment():
            self._solver = _function(self.prefix, "new")()
        self._add(self._clauses)
        budget, self._budget = self._budget, 0
        if not budget:
            return bool(self._call("solve", _NO_SIGNAL_HANDLER))
        self._call("cbudget", budget)
        return _ANSWERS.get(self._call("solve_lim", _NO_SIGNAL_HANDLER))

    def close(self) -> None:
        if self._solver is not None:
            self._call("del")
        self._solver = None


class Incremental(Native):
    """Minisat's way, with assumptions and cores."""

    _file: IO[bytes] | None = None
    """Of the proof."""

    def __init__(self) -> None:
        self._solver = _function(self.prefix, "new")()
        self._assumptions: list[int] = []
        self._assumed: list[int] = []
        self._limited, self._calls = False, 0

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._add(clauses)

    def assume(self, literals: Sequence[int]) -> None:
        self._assumptions = list(literals)  # CaDiCaL's `core` takes no other sequence

    def solve(self) -> bool | None:
        self._assumed, self._assumptions = self._assumptions, []
        self._calls += 1
        if not self._limited:
            return bool(self._call("solve", self._assumed, _NO_SIGNAL_HANDLER))
        self._limited = False
        return self._solve_limited()

    def core(self) -> Iterable[int]:
        return self._call("core") or ()

    def close(self) -> None:
        self._delete()

    def _solve_limited(self) -> bool | None:
        answer: bool | None = self._call("solve_lim", self._assumed, _NO_SIGNAL_HANDLER, 0)
        return answer

    def _delete(self) -> None:
        self._call("del")


class Phases(Incremental):
    def prefer(self, literals: Sequence[int]) -> None:
        self._call("setphases", literals)


class Budgets(Incremental):
    def limit(self, conflicts: int) -> None:
        self._call("cbudget", conflicts)
        self._limited = True


class Proofs(Incremental):
    def trace(self) -> None:
        import tempfile

        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._stream = self._call("tracepr", self._file)

    def proof(self) -> Iterable[str]:
        # Glucose writes the empty clause also when only the assumptions have failed.
        return [line for line in self._traced().decode().splitlines() if line.strip() != "0"]

    def close(self) -> None:
        self._delete()
        if self._file:
            # python-sat never closes the stream. What it holds would go, at exit, to the next owner of its descriptor.
            pysolvers.flushpr(self._stream)
            self._file.close()

    def _traced(self) -> bytes:
        assert self._file, "trace comes before proof"
        pysolvers.flushpr(self._stream)
        if write_has_failed(self._stream):  # the solvers go on regardless, and leave a proof with a part missing
            raise OSError(errno.ENOSPC, "a proof could not be written whole")
        self._file.seek(0)
        return self._file.read()


class BinaryProofs(Proofs):
    def proof(self) -> Iterable[str]:
        """Binary DRAT is a letter, then literals in groups of seven bits, then a zero byte."""
        steps = self._traced().split(b"\0")[:-1]
        if self._calls > 1 or self._assumed:
            # CaDiCaL takes eliminated clauses back without a line, and deletes the clause that refutes assumptions.
            steps = [step for step in steps if step[0] != ord("d")]
        for step in steps:
            words, number, shift = ["d"] if step[0] == ord("d") else [], 0, 0
            for byte in step[1:]:
                number, shift = number | (byte & 127) << shift, shift + 7
                if byte < 128:
                    words.append(str(-(number >> 1) if number & 1 else number >> 1))
                    number = shift = 0
            yield " ".join([*words, "0"])


class Linz(Incremental):
    """Lingeling and CaDiCaL, whose functions take other arguments than Minisat's."""

    def __init__(self) -> None:
        with hidden_environment():
            super().__init__()

    def core(self) -> Iterable[int]:
        return self._call("core", self._assumed) or ()

    def _solve_limited(self) -> bool | None:
        return _ANSWERS.get(self._call("solve_lim", self._assumed, _NO_SIGNAL_HANDLER))

    def _delete(self) -> None:
        self._call("del", self._file)


class Tunable(Linz, Phases, Budgets, BinaryProofs):
    """CaDiCaL since 1.5."""

    refused: ClassVar[dict[str, str]] = {"checkfrozen": "CaDiCaL aborts when a later call uses a variable again"}
    """The options that must stay off, and what happens otherwise."""

    def __init__(self, settings: dict[str, int] | None = None) -> None:
        """`settings` are CaDiCaL's own options, such as `{elim: 0}`."""
        # Its "lucky" guesses come before the search, and ignore preferred phases.
        settings = {"lucky": 0, "quiet": 1, **dict.fromkeys(self.refused, 0), **(settings or {})}
        for name, cause in self.refused.items():
            if settings[name] > 0:
                raise InputError(f"the setting {name} must be 0, or {cause}")
        super().__init__()
        # `checkfailed` makes a second solver within `solve`, which would read the environment.
        for name, value in (settings | {"checkfailed": 0}).items():
            if name.isascii() and name.isalnum():  # no other is an option, and not all would pass as a C string
                self._call("set", name, max(-_INT_MAX, min(value, _INT_MAX)))  # python-sat would wrap it around

    def trace(self) -> None:
        for name, value in _BINARY_DRAT.items():
            self._call("set", name, value)
        super().trace()


class Factoring(Tunable):
    """CaDiCaL 3, which can add variables of its own."""

    refused = Tunable.refused | {"factor": "CaDiCaL adds variables that clash with later ones and spoil its proofs"}


class Lingeling(Linz, Phases, Proofs):
    """It may eliminate a variable that no clause has held yet, and aborts if one then does."""

    def assume(self, literals: Sequence[int]) -> None:
        self._add([literal, -literal] for literal in literals)
        super().assume(literals)

    def prefer(self, literals: Sequence[int]) -> None:
        self._add([literal, -literal] for literal in literals)
        super().prefer(literals)


class Maple(Phases, Budgets):
    def __init__(self) -> None:
        super().__init__()
        self._add([[1, -1]])  # it crashes if it has no variable


class Alarming(Phases, Budgets, Proofs):
    """The later MapleSATs take SIGALRM and its timer in every call, to change their heuristic after 2500 s."""

    def solve(self) -> bool | None:
        with alarm_kept():
            return super().solve()


class Ergo(Phases, Budgets):
    def prefer(self, literals: Sequence[int]) -> None:
        self._call("setphases", literals, False)

    def _delete(self) -> None:
        self._call("del", self._file)

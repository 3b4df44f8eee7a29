"""What the backends of python-sat are made of: one class for each capability, and for each family's quirks.

They call its extension module, whose functions differ only in a prefix. The classes of `pysat.solvers` would
cost 20 ms to import and a Python call for every clause.
"""

import errno
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from typing import IO, Any, ClassVar

import pysolvers

from pqecheck import Backend, Clause, InputError
from pqecheck_backends.host import alarm_kept, hidden_environment, write_has_failed

# Tells python-sat to leave Ctrl-C alone: its handler jumps out of the solver and leaves it corrupt.
_NO_SIGNAL_HANDLER = 0
# CaDiCaL's options that choose binary DRAT among its forms of proof.
_BINARY_DRAT = {"binary": 1, "lrat": 0, "frat": 0, "veripb": 0, "idrup": 0, "lidrup": 0}
_INT_MAX = 2**31 - 1
# What a limited call of CaDiCaL or Kissat returns. Anything else means that it gave up.
_ANSWERS = {1: True, -1: False}


@cache
def _function(prefix: str, name: str) -> Any:
    """Return a function of the extension module, such as `minisat22_solve`."""
    return getattr(pysolvers, f"{prefix}_{name}")


class Native(Backend):
    """A solver in python-sat's extension module."""

    prefix: ClassVar[str]
    """What the names of its functions begin with, such as `minisat22`."""
    release: ClassVar[str]
    """Its name and version."""
    _solver: Any

    def model(self) -> Iterable[int]:
        return self._call("model") or ()

    @classmethod
    def version(cls) -> str:
        from importlib import metadata  # slow to import, and only `list` and `compare` ask

        return f"{cls.release}, python-sat {metadata.version('python-sat')}"

    def _add(self, clauses: Iterable[Clause]) -> None:
        add_clause = _function(self.prefix, "add_cl")
        solver = self._solver
        for clause in clauses:
            add_clause(solver, clause)

    def _call(self, name: str, *arguments: object) -> Any:
        """Call one of this solver's functions on it, and return the result."""
        return _function(self.prefix, name)(self._solver, *arguments)


class OneShot(Native):
    """A solver that can answer only once, like Kissat. Each call gets a new one."""

    def __init__(self) -> None:
        self._solver = None
        self._clauses: list[Clause] = []
        self._budget = 0  # no limit

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._clauses += clauses

    def limit(self, conflicts: int) -> None:
        self._budget = conflicts

    def solve(self) -> bool | None:
        self.close()
        with hidden_environment():
            self._solver = _function(self.prefix, "new")()
        self._add(self._clauses)
        if not self._budget:
            return bool(self._call("solve", _NO_SIGNAL_HANDLER))
        self._call("cbudget", self._budget)
        self._budget = 0
        return _ANSWERS.get(self._call("solve_lim", _NO_SIGNAL_HANDLER))

    def close(self) -> None:
        if self._solver is not None:
            self._call("del")
        self._solver = None


class Incremental(Native):
    """A solver with Minisat's interface, which has assumptions and cores."""

    _file: IO[bytes] | None = None
    """The file that the proof is written to, after `trace`."""

    def __init__(self) -> None:
        self._solver = _function(self.prefix, "new")()
        self._assumptions: list[int] = []  # for the next call
        self._assumed: list[int] = []  # in the last call
        self._limited = False
        self._calls = 0

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        self._add(clauses)

    def assume(self, literals: Sequence[int]) -> None:
        self._assumptions = list(literals)  # CaDiCaL's `core` takes no other sequence

    def solve(self) -> bool | None:
        self._assumed = self._assumptions
        self._assumptions = []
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
        expect_interrupt = 0
        answer: bool | None = self._call("solve_lim", self._assumed, _NO_SIGNAL_HANDLER, expect_interrupt)
        return answer

    def _delete(self) -> None:
        self._call("del")


class Phases(Incremental):
    """Adds the capability *phases*."""

    def prefer(self, literals: Sequence[int]) -> None:
        self._call("setphases", literals)


class Budgets(Incremental):
    """Adds the capability *budgets*."""

    def limit(self, conflicts: int) -> None:
        self._call("cbudget", conflicts)
        self._limited = True


class Proofs(Incremental):
    """Adds the capability *proofs*, for a solver that writes DRUP as text."""

    def trace(self) -> None:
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
        """Return all that the solver has written to its proof so far."""
        assert self._file, "trace comes before proof"
        pysolvers.flushpr(self._stream)
        if write_has_failed(self._stream):  # the solvers go on regardless, and leave a proof with a part missing
            raise OSError(errno.ENOSPC, "a proof could not be written whole")
        self._file.seek(0)
        return self._file.read()


class BinaryProofs(Proofs):
    """Adds the capability *proofs*, for a solver that writes binary DRAT."""

    def proof(self) -> Iterable[str]:
        # Each step is the letter `a` or `d`, then its literals, then a zero byte.
        steps = self._traced().split(b"\0")[:-1]
        if self._calls > 1 or self._assumed:
            # CaDiCaL takes eliminated clauses back without a line, and deletes the clause that refutes assumptions.
            steps = [step for step in steps if not step.startswith(b"d")]
        return map(_decoded, steps)


def _decoded(step: bytes) -> str:
    """Return a step of binary DRAT as a line of text.

    A literal is stored as twice its variable, plus one if it is negative. That number comes seven bits to a byte, the
    lowest first, and the top bit of a byte says that another follows.
    """
    words = ["d"] if step.startswith(b"d") else []
    number = shift = 0
    for byte in step[1:]:
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            variable = number >> 1
            words.append(str(-variable if number & 1 else variable))
            number = shift = 0
    words.append("0")
    return " ".join(words)


class BiereApi(Incremental):
    """Armin Biere's Lingeling and CaDiCaL, whose functions take other arguments than Minisat's."""

    def __init__(self) -> None:
        with hidden_environment():
            super().__init__()

    def core(self) -> Iterable[int]:
        return self._call("core", self._assumed) or ()

    def _solve_limited(self) -> bool | None:
        return _ANSWERS.get(self._call("solve_lim", self._assumed, _NO_SIGNAL_HANDLER))

    def _delete(self) -> None:
        self._call("del", self._file)


class Tunable(BiereApi, Phases, Budgets, BinaryProofs):
    """CaDiCaL since 1.5, whose options can be set."""

    refused: ClassVar[dict[str, str]] = {"checkfrozen": "CaDiCaL aborts when a later call uses a variable again"}
    """The options that must stay off, and what happens otherwise."""

    def __init__(self, settings: dict[str, int] | None = None) -> None:
        """Make a solver. `settings` are CaDiCaL's own options, such as `{elim: 0}`."""
        # Its "lucky" guesses come before the search, and ignore preferred phases.
        defaults = {"lucky": 0, "quiet": 1} | dict.fromkeys(self.refused, 0)
        settings = defaults | (settings or {})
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


class Lingeling(BiereApi, Phases, Proofs):
    """Lingeling, which may eliminate a variable that is in no clause yet, and aborts if a clause then has it.

    So each variable that is assumed or preferred is first put in a tautology.
    """

    def assume(self, literals: Sequence[int]) -> None:
        self._add([literal, -literal] for literal in literals)
        super().assume(literals)

    def prefer(self, literals: Sequence[int]) -> None:
        self._add([literal, -literal] for literal in literals)
        super().prefer(literals)


class Maple(Phases, Budgets):
    """MapleCOMSPS, which crashes if it has no variable."""

    def __init__(self) -> None:
        super().__init__()
        self._add([[1, -1]])


class KeepsAlarm(Phases, Budgets, Proofs):
    """The later MapleSATs, which take over SIGALRM in every call to change their heuristic after 2500 s.

    The caller's own alarm is restored afterwards.
    """

    def solve(self) -> bool | None:
        with alarm_kept():
            return super().solve()


class Ergo(Phases, Budgets):
    """Ergo, two of whose functions take one more argument than Minisat's."""

    def prefer(self, literals: Sequence[int]) -> None:
        self._call("setphases", literals, False)

    def _delete(self) -> None:
        self._call("del", self._file)

"""Give every variable of X a function of Y. This is the repair for all of G at once.

Variables get their functions one by one, much as in unit propagation. A clause forces its last open variable
wherever the rest of it is false. A variable that is always forced one way or the other is computed so, which
finds gates of any shape. So is one with a literal that only such clauses need. When there is neither, a
variable is decided: it has its value in the model, except where it is forced to the other.

Deciding the inputs of a circuit fixes them and recomputes the gates. Deciding its outputs fixes a way to
satisfy it, such as "c equals a", and computes the inputs from that. These orders take turns with two that do
not rely on recognising gates: by number, since encoders tend to begin with the inputs, and the busiest first.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from operator import neg
from random import Random

from pqecheck import Boundary, Formula, Gate, Repair, Strategy
from pqecheck_plugins.circuit import Circuit

_PATTERNS = 256
_ALL = 2**_PATTERNS - 1


class Skolem(Strategy):
    """Computes all of X from Y, for a large G that is taken out at once."""

    def __init__(self) -> None:
        self._start: _Start | None = None
        self._orders: list[list[int]] = []

    def repair(self, boundary: Boundary) -> Repair:
        formula = boundary.formula
        self._orders = self._orders or _orders(formula)
        if self._start is None or self._start.size != len(formula.clauses):
            self._start = _Start(formula)
        return _Derivation(self._start, boundary.model).repair(self._orders[boundary.plugs % len(self._orders)])


def _orders(formula: Formula) -> list[list[int]]:
    circuit, occurrences = Circuit(formula), formula.occurrences
    gates = circuit.fanout(formula.quantified)
    busiest = sorted(formula.quantified, key=lambda v: -len(occurrences[v]) - len(occurrences[-v]))
    inputs = [variable for variable in busiest if variable not in circuit.gates]
    return [inputs + gates, gates[::-1] + inputs, sorted(busiest), busiest]


class _Start:
    """What all repairs of one formula begin with."""

    def __init__(self, formula: Formula) -> None:
        self.size = len(formula.clauses)
        self.open = {*formula.quantified, *map(neg, formula.quantified)}
        self.clauses = {
            index: frozenset(clause)
            for index, clause in formula.clauses.items()
            if not self.open.isdisjoint(clause) and set(clause).isdisjoint(map(neg, clause))
        }
        self.counts = {index: len(clause & self.open) for index, clause in self.clauses.items()}
        self.occurrences: dict[int, list[int]] = {literal: [] for literal in self.open}
        for index, clause in self.clauses.items():
            for literal in clause & self.open:
                self.occurrences[literal].append(index)
        random = Random(0)
        self.patterns: dict[int, int] = {}
        """For each literal, the random assignments in which it is true, one to a bit."""
        for variable in set(map(abs, chain(self.open, *self.clauses.values()))):
            self.patterns[variable] = random.getrandbits(_PATTERNS)
            self.patterns[-variable] = _ALL ^ self.patterns[variable]


class _Derivation:
    """One repair in the making. Under the point's y it leads to `_model`, which stays a model throughout."""

    def __init__(self, start: _Start, model: Iterable[int]) -> None:
        self._clauses, self._occurrences = start.clauses, start.occurrences
        self._open, self._patterns, self._model = set(start.open), dict(start.patterns), set(model)
        self._counts = dict(start.counts)
        """For each clause, its open literals; below zero once a constant satisfies it."""
        self._needing = {literal: len(indices) for literal, indices in start.occurrences.items()}
        """For each literal, how many clauses hold it that no constant satisfies."""
        self._forcing: dict[int, list[int]] = defaultdict(list)
        """Those of them in which it is the last open one."""
        self._forced: dict[int, int] = defaultdict(int)
        """The random assignments in which one of those forces it."""
        self._changed = dict.fromkeys(map(abs, self._open))  # a set gets slow to pop from
        self._units: list[int] = []
        self._values: list[int] = []
        self._gates: list[Gate] = []
        for index, count in self._counts.items():
            if count == 1:
                self._notice(index)

    def repair(self, order: Iterable[int]) -> Repair:
        for decision in order:
            while self._changed or self._units:
                if self._units:
                    if (literal := self._units.pop()) in self._open:
                        self._fix(literal)
                elif (variable := self._changed.popitem()[0]) in self._open:
                    self._try(variable)
            if decision in self._open:
                self._prefer(decision if decision in self._model else -decision)
        return Repair(values=self._values, gates=self._gates)

    def _try(self, variable: int) -> None:
        forcing, needing = self._forcing, self._needing
        if len(forcing[variable]) == needing[variable]:
            self._prefer(-variable)
        elif len(forcing[-variable]) == needing[-variable]:
            self._prefer(variable)
        elif forcing[variable] and forcing[-variable] and self._forced[variable] | self._forced[-variable] == _ALL:
            self._prefer(variable if variable in self._model else -variable)

    def _prefer(self, literal: int) -> None:
        """Make the literal true wherever no clause forces its negation."""
        if rests := tuple(tuple(self._clauses[index] - {-literal}) for index in self._forcing[-literal]):
            self._gates.append(Gate(literal, rests))
            self._close(-literal if any(map(self._model.isdisjoint, rests)) else literal)
        else:
            self._fix(literal)

    def _fix(self, literal: int) -> None:
        self._values.append(literal)
        self._patterns[literal], self._patterns[-literal] = _ALL, 0
        for index in self._occurrences[literal]:
            if self._counts[index] > 1:
                for other in self._clauses[index] & self._open:
                    self._needing[other] -= 1
                    self._changed[abs(other)] = None
            self._counts[index] = -1
        self._close(literal)

    def _close(self, true: int) -> None:
        """The variable has its function, and this literal of it is true at the point."""
        self._model.discard(-true)
        self._model.add(true)
        self._open.remove(true)
        self._open.remove(-true)
        counts = self._counts
        for index in chain(self._occurrences[true], self._occurrences[-true]):
            counts[index] -= 1
            if counts[index] == 1:
                self._notice(index)

    def _notice(self, index: int) -> None:
        """The clause has one open literal left."""
        clause, patterns, forced = self._clauses[index], self._patterns, _ALL
        (literal,) = clause & self._open
        for other in clause:
            if other != literal:
                forced &= patterns[-other]
        self._forcing[literal].append(index)
        self._forced[literal] |= forced
        self._changed[abs(literal)] = None
        if forced == _ALL:
            self._units.append(literal)

"""Give every variable of X a function of Y. This is the repair for all of G at once.

Variables get their functions one by one, much as in unit propagation. A variable is open until it has one.
A clause forces its last open variable wherever the rest of it is false. A variable that is always forced one
way or the other is computed so, which finds gates of any shape. So is one with a literal that only such clauses need.
When there is neither, a variable is decided: it has its value in the model, except where it is forced to the other.

Deciding the inputs of a circuit fixes them and recomputes the gates. Deciding its outputs fixes a way to
satisfy it, such as "c equals a", and computes the inputs from that. These orders take turns with two that do
not rely on recognising gates: by number, since encoders tend to begin with the inputs, and the most frequent first.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from operator import neg
from random import Random

from pqecheck import Boundary, Formula, Gate, Repair, Strategy
from pqecheck_plugins.circuit import Circuit

_PATTERNS = 256
_ALL = (1 << _PATTERNS) - 1  # true in every pattern
_SATISFIED = -1  # stands for the count of open literals in a clause that a constant satisfies


class Skolem(Strategy):
    """Computes all of X from Y, for a large G that is taken out at once."""

    def __init__(self) -> None:
        self._index: _Index | None = None
        self._orders: list[list[int]] = []

    def repair(self, boundary: Boundary) -> Repair:
        formula = boundary.formula
        if not self._orders:
            self._orders = _decision_orders(formula)
        if self._index is None or self._index.indices != formula.clauses.keys():
            self._index = _Index(formula)
        order = self._orders[boundary.plugs % len(self._orders)]
        return _Derivation(self._index, boundary.model).repair(order)


def _decision_orders(formula: Formula) -> list[list[int]]:
    """Return four orders of X: inputs first, outputs first, by number, and the most frequent first."""
    occurrences = formula.occurrences
    circuit = Circuit(formula)
    gates = circuit.fanout(formula.quantified)
    by_frequency = sorted(formula.quantified, key=lambda v: len(occurrences[v]) + len(occurrences[-v]), reverse=True)
    inputs = [variable for variable in by_frequency if variable not in circuit.gates]
    return [inputs + gates, gates[::-1] + inputs, sorted(formula.quantified), by_frequency]


class _Index:
    """The clauses that have a variable of X, in the shape that every repair of one formula starts from."""

    def __init__(self, formula: Formula) -> None:
        self.indices = set(formula.clauses)
        """Those of all its clauses. Their number would not do: in `solve`, one may come while another goes."""
        self.literals = {*formula.quantified, *map(neg, formula.quantified)}
        """Both literals of each variable of X."""
        self.clauses: dict[int, frozenset[int]] = {}
        """The clauses with such a literal, without the tautologies."""
        self.counts: dict[int, int] = {}
        """How many such literals each has."""
        self.occurrences: dict[int, list[int]] = {literal: [] for literal in self.literals}
        for index, clause in formula.clauses.items():
            if self.literals.isdisjoint(clause):
                continue
            members = frozenset(clause)
            if not members.isdisjoint(map(neg, clause)):
                continue
            quantified = members & self.literals
            self.clauses[index] = members
            self.counts[index] = len(quantified)
            for literal in quantified:
                self.occurrences[literal].append(index)

        random = Random(0)
        self.patterns: dict[int, int] = {}
        """For each literal, the random assignments in which it is true, one to a bit."""
        for variable in {abs(literal) for literal in chain(self.literals, *self.clauses.values())}:
            self.patterns[variable] = random.getrandbits(_PATTERNS)
            self.patterns[-variable] = _ALL ^ self.patterns[variable]


class _Derivation:
    """One repair in the making. Under the point's y it leads to `_model`, which stays a model throughout."""

    def __init__(self, start: _Index, model: Iterable[int]) -> None:
        self._clauses = start.clauses
        self._occurrences = start.occurrences
        self._patterns = dict(start.patterns)
        self._model = set(model)
        self._open = set(start.literals)
        """Both literals of each variable that has no function yet."""
        self._counts = dict(start.counts)
        """For each clause, how many open literals it has. This is negative once a constant satisfies it."""
        self._needing = {literal: len(indices) for literal, indices in start.occurrences.items()}
        """For each literal, how many clauses hold it that no constant satisfies."""
        self._forcing: dict[int, list[int]] = defaultdict(list)
        """For each literal, the clauses in which it is the last open one."""
        self._forced: dict[int, int] = defaultdict(int)
        """For each literal, the random assignments in which one of those clauses forces it."""
        self._to_examine = dict.fromkeys(map(abs, self._open))
        """The variables whose clauses have changed. This is a dict because a set gets slow to pop from."""
        self._units: list[int] = []
        """The literals that are forced in all the random assignments."""
        self._values: list[int] = []
        self._gates: list[Gate] = []
        for index, count in self._counts.items():
            if count == 1:
                self._add_forcing_clause(index)

    def repair(self, order: Iterable[int]) -> Repair:
        """Give each variable a function, and return the repair. Decisions are taken in the given order."""
        for variable in order:
            if self._units or self._to_examine:
                self._propagate()
            if variable in self._open:
                self._decide(variable)
        return Repair(values=self._values, gates=self._gates)

    def _propagate(self) -> None:
        """Give a function to each variable that needs no decision. Constants go first."""
        while self._units or self._to_examine:
            if self._units:
                literal = self._units.pop()
                if literal in self._open:
                    self._set_constant(literal)
            else:
                variable, _ = self._to_examine.popitem()
                if variable in self._open:
                    self._define_if_determined(variable)

    def _define_if_determined(self, variable: int) -> None:
        """Give the variable a function if one of its literals is only in forcing clauses, or it is always forced."""
        forcing_true = self._forcing[variable]
        forcing_false = self._forcing[-variable]
        if len(forcing_true) == self._needing[variable]:
            self._prefer(-variable)
        elif len(forcing_false) == self._needing[-variable]:
            self._prefer(variable)
        elif forcing_true and forcing_false and self._forced[variable] | self._forced[-variable] == _ALL:
            self._decide(variable)

    def _decide(self, variable: int) -> None:
        """Give the variable its value in the model, wherever no clause forces the other."""
        self._prefer(variable if variable in self._model else -variable)

    def _prefer(self, literal: int) -> None:
        """Make the literal true wherever no clause forces its negation."""
        against = self._forcing[-literal]
        if not against:
            self._set_constant(literal)
            return
        rests = tuple(tuple(self._clauses[index] - {-literal}) for index in against)
        self._gates.append(Gate(literal, rests))
        is_forced_false = any(map(self._model.isdisjoint, rests))
        self._close(-literal if is_forced_false else literal)

    def _set_constant(self, literal: int) -> None:
        """Make the literal true everywhere, so that its clauses need no other."""
        self._values.append(literal)
        self._patterns[literal] = _ALL
        self._patterns[-literal] = 0
        for index in self._occurrences[literal]:
            if self._counts[index] > 1:
                for other in self._clauses[index] & self._open:
                    self._needing[other] -= 1
                    self._to_examine[abs(other)] = None
            self._counts[index] = _SATISFIED
        self._close(literal)

    def _close(self, literal: int) -> None:
        """Record that the literal's variable has its function, which makes the literal true at the point."""
        self._model.discard(-literal)
        self._model.add(literal)
        self._open.remove(literal)
        self._open.remove(-literal)
        counts = self._counts
        for index in chain(self._occurrences[literal], self._occurrences[-literal]):
            counts[index] -= 1
            if counts[index] == 1:
                self._add_forcing_clause(index)

    def _add_forcing_clause(self, index: int) -> None:
        """Record that the clause has one open literal left, and in which random assignments it forces that."""
        clause = self._clauses[index]
        (literal,) = clause & self._open
        patterns = self._patterns
        forced = _ALL
        for other in clause:
            if other != literal:
                forced &= patterns[-other]
        self._forcing[literal].append(index)
        self._forced[literal] |= forced
        self._to_examine[abs(literal)] = None
        if forced == _ALL:
            self._units.append(literal)

"""Recognises the gates that a CNF defines: AND and OR, XOR, ITE and equivalence, in any numbering.

Only the gates that a repair can reach are looked for, which on a large circuit is a small share of them.
Nothing here has to be trusted. A wrong gate makes a poor repair, and the engine checks every repair.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from pqecheck import Clause, Formula, Gate

_SAMPLE = 200

Readings = dict[frozenset[int], Gate]
"""The definitions of one variable, by the variables that each joins."""

GatesByOutput = dict[int, Gate]
"""The readings of one set of clauses, by output variable. An XOR has three, an equivalence two."""


class Circuit:
    """At most one gate for each quantified variable, with no cycles."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.gates: dict[int, Gate] = {}
        self.rank: dict[int, int] = {}
        """A gate ranks above the gates that it reads."""
        self.readers: dict[int, list[int]] = defaultdict(list)
        self._covered: set[int] = set()
        self._readings: dict[int, Readings] = {}

    @cached_property
    def share_of_gates(self) -> float:
        """About how much of X has a definition."""
        variables = sorted(self._formula.quantified)
        sample = variables[:: len(variables) // _SAMPLE + 1]
        return sum(map(bool, map(self._readings_of, sample))) / max(len(sample), 1)

    def cover(self, variables: Iterable[int]) -> None:
        """Find the gates of these variables and of all that they feed.

        What is covered already feeds nothing else, so the new gates rank below the old.
        """
        new = [variable for variable in variables if variable not in self._covered]
        self._covered.update(new)
        for variable in new if new and not self._covered >= self._formula.quantified else ():
            for neighbour in self._neighbours(variable) - self._covered:
                if any(variable in joined for joined in self._readings_of(neighbour)):
                    self._covered.add(neighbour)
                    new.append(neighbour)
        groups: dict[frozenset[int], GatesByOutput] = defaultdict(dict)
        for variable in sorted(new):
            for joined, gate in self._readings_of(variable).items():
                groups[joined][variable] = gate
        for gate in _outputs_first(groups):
            variable = abs(gate.output)
            self.gates[variable], self.rank[variable] = gate, -len(self.rank)
            for source in set(map(abs, chain(*gate.clauses))):
                self.readers[source].append(variable)

    def fanout(self, variables: Iterable[int]) -> list[int]:
        """The gates among these variables and all that they feed, in an order fit for computing them."""
        reached = set(variables)
        self.cover(reached)
        layer = reached
        while layer := set(chain.from_iterable(map(self.readers.__getitem__, layer))) - reached:
            reached |= layer
        return sorted(reached & self.gates.keys(), key=self.rank.__getitem__)

    def _clauses(self, literal: int) -> list[Clause]:
        return list(map(self._formula.clauses.__getitem__, self._formula.occurrences[literal]))

    def _neighbours(self, variable: int) -> set[int]:
        return set(map(abs, chain(*self._clauses(variable), *self._clauses(-variable))))

    def _readings_of(self, variable: int) -> Readings:
        if variable not in self._readings:
            self._readings[variable] = readings = {}
            quantified = self._formula.quantified
            if variable in quantified:
                positive, negative = self._clauses(variable), self._clauses(-variable)
                for gate in chain(
                    _conjunctions(variable, positive, negative),
                    _conjunctions(-variable, negative, positive),
                    _if_then_elses(variable, positive, negative),
                ):
                    inputs = frozenset(map(abs, chain(*gate.clauses)))
                    # A copy of a free variable never changes, unless another gate drives it.
                    if variable not in inputs and (len(inputs) > 1 or (inputs and quantified >= inputs)):
                        readings[inputs | {variable}] = gate
        return self._readings[variable]


def _conjunctions(output: int, setting: Sequence[Clause], clearing: Sequence[Clause]) -> Iterator[Gate]:
    allowed = {-literal for clause in clearing if len(clause) == 2 for literal in clause}
    for clause in filter(allowed.issuperset, setting):
        yield Gate(output, tuple((-literal,) for literal in clause if literal != output))


def _if_then_elses(output: int, positive: Sequence[Clause], negative: Sequence[Clause]) -> Iterator[Gate]:
    """XOR is among them, as ITE(a, ¬b, b)."""
    known = {frozenset(clause) for clause in positive if len(clause) == 3}
    branches = defaultdict(set)  # for s, each t that equals the output wherever s holds
    for clause in negative if len(known) > 1 else ():
        if len(rest := [literal for literal in clause if literal != -output]) == 2:
            for not_s, t in (rest, rest[::-1]):
                if frozenset((output, not_s, -t)) in known:
                    branches[-not_s].add(t)
    for s, thens in branches.items():
        if s > 0 and (elses := branches.get(-s)):
            # An XOR explains both branches. Pairing one of them with another gate's would invent a gate.
            pairs = [(t, -t) for t in thens if -t in elses] or [(min(thens), min(elses))]
            yield from (Gate(output, ((-s, t), (s, e))) for t, e in pairs)


def _outputs_first(groups: dict[frozenset[int], GatesByOutput]) -> list[Gate]:
    """Peel the circuit from its outputs: a variable in only one group is read by no gate, so it comes last."""
    member: dict[int, set[frozenset[int]]] = defaultdict(set)
    for variables in groups:
        for variable in variables:
            member[variable].add(variables)
    # When nothing peels there is a cycle, or a group is a mere constraint. Ambiguous groups go first.
    victims = sorted(
        groups, key=lambda variables: (len(groups[variables]) > 1, len(variables - groups[variables].keys()))
    )
    ready = [variable for variable in member if len(member[variable]) == 1]
    order = []
    while victims:
        if not ready:
            variables = victims.pop()
        elif len(member[variable := ready.pop()]) == 1:
            (variables,) = member[variable]
            if variable not in groups[variables]:
                continue
            order.append(groups[variables][variable])
        else:
            continue
        if groups.pop(variables, None):
            for variable in variables:
                member[variable].remove(variables)
                if len(member[variable]) == 1:
                    ready.append(variable)
    return order

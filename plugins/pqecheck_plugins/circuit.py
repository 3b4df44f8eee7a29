"""Recognises the gates that a CNF defines: AND and OR, XOR, ITE and equivalence, in any numbering.

Only the gates that a repair can reach are looked for, which on a large circuit is a small share of them.
Nothing here has to be trusted. A wrong gate makes a poor repair, and the engine checks every repair.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from pqecheck import Clause, Formula, Gate

_SAMPLE_SIZE = 200

Group = frozenset[int]
"""The variables of the clauses that define a gate: its output and its inputs.

The clauses do not always say which is the output. An XOR can be read in three ways, and an equivalence in two.
"""


class Circuit:
    """At most one gate for each quantified variable, with no cycles."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.gates: dict[int, Gate] = {}
        """The gates that have been found so far, by output variable."""
        self.rank: dict[int, int] = {}
        """A topological order: each gate ranks above the gates that it reads."""
        self.readers: dict[int, list[int]] = defaultdict(list)
        """For each variable, the output variables of the gates that read it."""
        self._covered: set[int] = set()
        self._known_definitions: dict[int, dict[Group, Gate]] = {}

    @cached_property
    def share_of_gates(self) -> float:
        """The share of X that has a definition, estimated from a sample."""
        variables = sorted(self._formula.quantified)
        if not variables:
            return 0.0
        sample = variables[:: len(variables) // _SAMPLE_SIZE + 1]
        defined = [variable for variable in sample if self._definitions(variable)]
        return len(defined) / len(sample)

    def cover(self, variables: Iterable[int]) -> None:
        """Find the gates of these variables and of all that they feed.

        What is covered already feeds nothing else, so the new gates rank below the old.
        """
        groups: dict[Group, dict[int, Gate]] = defaultdict(dict)
        for variable in sorted(self._extend_cover(variables)):
            for group, gate in self._definitions(variable).items():
                groups[group][variable] = gate
        for gate in _outputs_first(groups):
            output = abs(gate.output)
            self.gates[output] = gate
            self.rank[output] = -len(self.rank)
            for source in _inputs_of(gate):
                self.readers[source].append(output)

    def fanout(self, variables: Iterable[int]) -> list[int]:
        """Return the gates among these variables and all that they feed, in an order fit for computing them."""
        reached = set(variables)
        self.cover(reached)
        readers = self.readers
        layer = reached
        while layer:
            layer = {reader for variable in layer for reader in readers[variable]} - reached
            reached |= layer
        return sorted(reached & self.gates.keys(), key=self.rank.__getitem__)

    def _extend_cover(self, variables: Iterable[int]) -> list[int]:
        """Mark these variables as covered, and all that they may feed. Return those that were not covered before."""
        new = [variable for variable in variables if variable not in self._covered]
        self._covered.update(new)
        if not new or self._covered >= self._formula.quantified:
            return new
        for variable in new:  # the list grows as it is read
            for neighbour in self._neighbours(variable) - self._covered:
                if any(variable in group for group in self._definitions(neighbour)):
                    self._covered.add(neighbour)
                    new.append(neighbour)
        return new

    def _clauses_with(self, literal: int) -> list[Clause]:
        clauses = self._formula.clauses
        return [clauses[index] for index in self._formula.occurrences[literal]]

    def _neighbours(self, variable: int) -> set[int]:
        """Return the variables that share a clause with this one."""
        clauses = self._clauses_with(variable) + self._clauses_with(-variable)
        return {abs(literal) for clause in clauses for literal in clause}

    def _definitions(self, variable: int) -> dict[Group, Gate]:
        """Return each gate that could have this variable as its output. A variable of Y has none."""
        if variable in self._known_definitions:
            return self._known_definitions[variable]
        definitions = {}
        quantified = self._formula.quantified
        if variable in quantified:
            positive = self._clauses_with(variable)
            negative = self._clauses_with(-variable)
            candidates = [
                *_conjunctions(variable, positive, negative),
                *_conjunctions(-variable, negative, positive),
                *_if_then_elses(variable, positive, negative),
            ]
            for gate in candidates:
                inputs = _inputs_of(gate)
                # A copy of a free variable never changes, unless another gate drives it.
                can_change = len(inputs) > 1 or (len(inputs) == 1 and quantified >= inputs)
                if can_change and variable not in inputs:
                    definitions[inputs | {variable}] = gate
        self._known_definitions[variable] = definitions
        return definitions


def _inputs_of(gate: Gate) -> frozenset[int]:
    return frozenset([abs(literal) for clause in gate.clauses for literal in clause])


def _conjunctions(output: int, with_output: Sequence[Clause], with_negation: Sequence[Clause]) -> Iterator[Gate]:
    """Yield the gates output = a ∧ b ∧ …, from the clauses (output ∨ ¬a ∨ ¬b ∨ …), (¬output ∨ a), (¬output ∨ b), …"""
    allowed = {-literal for clause in with_negation if len(clause) == 2 for literal in clause}
    for clause in with_output:
        if allowed.issuperset(clause):
            yield Gate(output, tuple((-literal,) for literal in clause if literal != output))


def _if_then_elses(output: int, with_output: Sequence[Clause], with_negation: Sequence[Clause]) -> Iterator[Gate]:
    """Yield the gates output = ITE(s, t, e). XOR is among them, as ITE(a, ¬b, b).

    The clauses (¬output ∨ ¬s ∨ t) and (output ∨ ¬s ∨ ¬t) make one branch, and a like pair for ¬s makes the other.
    """
    ternary = {frozenset(clause) for clause in with_output if len(clause) == 3}
    if len(ternary) < 2:
        return
    branches = defaultdict(set)  # for s, each t that equals the output wherever s holds
    for clause in with_negation:
        rest = [literal for literal in clause if literal != -output]
        if len(rest) == 2:
            for not_s, t in (rest, rest[::-1]):
                if frozenset((output, not_s, -t)) in ternary:
                    branches[-not_s].add(t)
    for s, thens in branches.items():
        if s < 0 or -s not in branches:
            continue
        elses = branches[-s]
        # An XOR explains both branches. Pairing one of them with another gate's would invent a gate.
        pairs = [(t, -t) for t in thens if -t in elses]
        if not pairs:
            pairs = [(min(thens), min(elses))]
        for t, e in pairs:
            yield Gate(output, ((-s, t), (s, e)))


def _outputs_first(groups: dict[Group, dict[int, Gate]]) -> list[Gate]:
    """Choose at most one gate of each group, and return them so that each comes before those that it reads.

    `groups` has the possible gates by output variable, and is emptied. The circuit is peeled from its outputs: a
    variable that is in only one group is read by no gate, so it can be that group's output.
    """
    groups_of: dict[int, set[Group]] = defaultdict(set)
    for group in groups:
        for variable in group:
            groups_of[variable].add(group)
    # When nothing can be peeled, there is a cycle or a group is a mere constraint. The last of this list is then
    # given up. Those that can be read in several ways stand last.
    to_give_up = sorted(groups, key=lambda group: (len(groups[group]) > 1, len(group) - len(groups[group])))
    ready = [variable for variable in groups_of if len(groups_of[variable]) == 1]
    order = []
    while to_give_up:
        if ready:
            output = ready.pop()
            if len(groups_of[output]) != 1:
                continue
            (group,) = groups_of[output]
            if output not in groups[group]:
                continue
            order.append(groups[group][output])
        else:
            group = to_give_up.pop()
            if group not in groups:
                continue
        del groups[group]
        for variable in group:
            groups_of[variable].remove(group)
            if len(groups_of[variable]) == 1:
                ready.append(variable)
    return order

"""Recognises the gates that a CNF defines: AND and OR, XOR, ITE and equivalence, in any numbering.

Nothing here has to be trusted. A wrong gate makes a poor repair, and the engine checks every repair.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, permutations

from pqecheck.strategy import Formula, Gate

Group = dict[int, Gate]
"""The readings of one set of clauses, by output variable. An XOR has three, an equivalence two."""


class Circuit:
    """At most one gate for each quantified variable, with no cycles."""

    def __init__(self, formula: Formula) -> None:
        order = _orient(_groups(formula))
        self.gates = {abs(gate.output): gate for gate in order}
        self.rank = {variable: rank for rank, variable in enumerate(self.gates)}
        """A gate ranks above the gates that it reads."""
        self.readers: dict[int, list[int]] = defaultdict(list)
        for variable, gate in self.gates.items():
            for source in set(map(abs, chain(*gate.clauses))):
                self.readers[source].append(variable)

    def fanout(self, variables: Iterable[int]) -> list[int]:
        """The gates among these variables and all that they feed, in an order fit for computing them."""
        reached = set(variables)
        layer = reached
        while layer := set(chain.from_iterable(map(self.readers.__getitem__, layer))) - reached:
            reached |= layer
        return sorted(reached & self.gates.keys(), key=self.rank.__getitem__)


def _groups(formula: Formula) -> dict[frozenset[int], Group]:
    """Every definition of a quantified variable, grouped by the variables that it joins."""
    clauses = [set(clause) for clause in formula.clauses.values()]
    implies: dict[int, set[int]] = defaultdict(set)
    for a, b in (clause for clause in clauses if len(clause) == 2):
        implies[-a].add(b)
        implies[-b].add(a)
    groups: dict[frozenset[int], Group] = defaultdict(dict)
    others = []
    for clause in clauses:
        outputs = [o for o in clause if o in implies and all(x == o or -x in implies[o] for x in clause)]
        variables = frozenset(map(abs, clause))
        if len(variables) < max(2, len(clause)):
            continue
        if len(clause) == 3 and not outputs:
            others.append(clause)
        if len(clause) == 2 and not formula.quantified >= variables:
            continue  # a copy of a free variable never changes, unless another gate drives it
        for output in outputs:
            if abs(output) in formula.quantified:
                groups[variables][abs(output)] = Gate(output, tuple((-x,) for x in clause if x != output))
    for gate in _if_then_elses(others):
        if gate.output in formula.quantified:
            groups[frozenset(map(abs, chain([gate.output], *gate.clauses)))][gate.output] = gate
    return groups


def _if_then_elses(ternary: list[set[int]]) -> Iterator[Gate]:
    """XOR is among them, as ITE(a, ¬b, b)."""
    known = set(map(frozenset, ternary))
    branches = defaultdict(set)  # for (o, s), each t that equals o wherever s holds
    for clause in ternary:
        for not_o, not_s, t in permutations(clause):
            if not_o < 0 and frozenset((-not_o, not_s, -t)) in known:
                branches[-not_o, -not_s].add(t)
    for (o, s), thens in branches.items():
        if s > 0 and (elses := branches.get((o, -s))):
            # An XOR explains both branches. Pairing one of them with another gate's would invent a gate.
            pairs = [(t, -t) for t in thens if -t in elses] or [(min(thens), min(elses))]
            yield from (Gate(o, ((-s, t), (s, e))) for t, e in pairs)


def _orient(groups: dict[frozenset[int], Group]) -> list[Gate]:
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
    return order[::-1]

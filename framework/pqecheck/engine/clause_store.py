"""The claim that the passes rewrite: wherever the premises have a model, they and the goals have one with the same y.

At first the premises are H and F∖G, and the goals are G. This file only keeps them, and the record of the
rewrites for a certificate.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from itertools import chain
from operator import neg
from sys import maxsize

from pqecheck.engine.evidence import Rewrite
from pqecheck.problem import Clause

Literals = frozenset[int]
"""A clause that is no tautology."""


def as_sets(clauses: Iterable[Clause]) -> list[Literals]:
    return [clause for clause in map(frozenset, clauses) if clause.isdisjoint(map(neg, clause))]


class Store:
    def __init__(self, goals: Iterable[Literals], premises: Iterable[Literals], x: Set[int], variables: int) -> None:
        """New variables come after the first `variables`."""
        self.goals: dict[Literals, int] = {}
        self.premises: dict[Literals, int] = {}
        """Both map a clause to the literal under which `watches` has it."""
        self.occurrences: dict[int, set[Literals]] = defaultdict(set)
        self.watches: dict[int, set[Literals]] = defaultdict(set)
        """Each clause under just one of its literals, a rare one, or the empty one under 0."""
        self.variables = variables
        self.rewrites: list[Rewrite] = []
        self.touched: set[int] = set()
        """The literals of the clauses that have left."""
        self._before: dict[Literals, dict[Literals, int] | None] = {}
        """Where each clause that has changed was at the last commit."""
        self._committed = 0
        for clauses, kind in ((premises, self.premises), (goals, self.goals)):
            for clause in clauses:
                if clause not in self.premises and clause not in kind:
                    self._insert(clause, kind)
        self.quantified = set(filter(x.__contains__, map(abs, self.occurrences)))

    def __contains__(self, clause: Literals) -> bool:
        return clause in self.goals or clause in self.premises

    def sizes(self) -> dict[str, int]:
        return {"goals": len(self.goals), "premises": len(self.premises), "quantified": len(self.quantified)}

    def clauses_of(self, variable: int) -> Iterator[Literals]:
        return chain(self.occurrences[variable], self.occurrences[-variable])

    def hidden(self) -> set[int]:
        """The literals of X."""
        return {*self.quantified, *map(neg, self.quantified)}

    def record(self, rule: str, variable: int, clauses: Iterable[Literals]) -> None:
        self.rewrites.append(Rewrite(rule, variable, tuple(map(tuple, clauses))))

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_goal(self, clause: Literals) -> None:
        """The clause must be new."""
        self._before.setdefault(clause, None)
        self._insert(clause, self.goals)

    def add_premise(self, clause: Literals) -> None:
        if clause in self.goals:
            self._before.setdefault(clause, self.goals)
            self.premises[clause] = self.goals.pop(clause)
        elif clause not in self.premises:
            self._before.setdefault(clause, None)
            self._insert(clause, self.premises)

    def remove(self, clause: Literals) -> None:
        kind = self.goals if clause in self.goals else self.premises
        if self._before.setdefault(clause, kind) is None:
            del self._before[clause]
        self._delete(clause, kind)
        self.touched |= clause

    def commit(self) -> None:
        self._before.clear()
        self._committed = len(self.rewrites)

    def undo(self) -> None:
        """Return to the last commit."""
        for clause, kind in self._before.items():
            if clause in self:
                self._delete(clause, self.goals if clause in self.goals else self.premises)
            if kind is not None:
                self._insert(clause, kind)
        self._before.clear()
        del self.rewrites[self._committed :]

    def _insert(self, clause: Literals, kind: dict[Literals, int]) -> None:
        occurrences, rarest, fewest = self.occurrences, 0, maxsize
        for literal in clause:
            (others := occurrences[literal]).add(clause)
            if len(others) < fewest:
                rarest, fewest = literal, len(others)
        kind[clause] = rarest
        self.watches[rarest].add(clause)

    def _delete(self, clause: Literals, kind: dict[Literals, int]) -> None:
        occurrences = self.occurrences
        self.watches[kind.pop(clause)].remove(clause)
        for literal in clause:
            occurrences[literal].remove(clause)

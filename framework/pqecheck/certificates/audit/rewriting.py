"""Replays the reduction of a large G.

The claim is that wherever the premises have a model, they and the goals have one with the same y. After
each rule it implies what it was before. More goals only make it stronger, so adding one needs no check.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Set
from functools import partial
from itertools import chain
from operator import neg
from typing import Any

from pqecheck.certificates.audit.encoding import Budget, literals, require
from pqecheck.problem import Claim, Problem

Literals = frozenset[int]


def reduced(claim: Claim, reduction: Any, budget: Budget, y: Set[int] | None = None) -> Claim:
    """The claim that the certificate goes on with, once it is seen to imply this one.

    With `y`, the caller quantifies every other variable. Each rule stays right, since it holds for all their values.
    """
    state = _State(claim, budget)
    rules = {"subsume": state.subsume, "define": state.define, "resolve": state.resolve}
    if y is not None:
        rules["block"] = partial(state.block, y)
    for rule, variable, clauses in reduction["rewrites"]:
        require(type(variable) is int and variable >= 0, "expected a variable")
        clauses = [frozenset(literals(clause)) for clause in clauses]
        require(not any(map(_tautology, clauses)), "a rewrite has a tautology")
        rules[rule](variable, clauses)
    goals, bound, free = (list(map(literals, reduction[key])) for key in ("goals", "bound", "free"))
    quantified = {premise for premise in state.premises if not state.x.isdisjoint(map(abs, premise))}
    require(state.goals.issubset(map(frozenset, goals)), "the reduced claim lacks a goal")
    require(quantified == set(map(frozenset, bound)), "the reduced claim has other premises with X")
    new = set(map(frozenset, free)) - (state.premises - quantified)
    require(all(map(_tautology, new)), "the reduced claim has a new premise")
    require(y is None or state.premises.issubset(map(frozenset, bound + free)), "the reduced claim lacks a premise")
    return Claim(Problem(goals + bound, state.x, range(1, len(goals) + 1)), free, 0)


class _State:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        (f, x, take), h, _ = claim
        self._budget, self._held = budget, 0
        self.x, self.goals, self.premises = set(x), set[Literals](), set[Literals]()
        self._occurrences: dict[int, set[Literals]] = defaultdict(set)
        self._present: dict[Literals, Literals] = {}
        taken = set(take)
        for position, clause in enumerate(map(frozenset, chain(f, h)), 1):
            if not _tautology(clause):
                self._add(clause, premise=position not in taken)
        self._named = set(map(abs, self._occurrences)) | self.x

    def subsume(self, _: int, clauses: list[Literals]) -> None:
        """Each clause takes the place of the goals that contain it."""
        for clause in clauses:
            rarest = min(map(self._occurrences.__getitem__, clause), key=len, default=self.goals)
            self._budget.spend(len(rarest) // 8)
            # An intersection would walk the smaller set, whose table is still as large as it ever was.
            for goal in [goal for goal in rarest if goal in self.goals and clause <= goal]:
                self._remove(goal)
            self._add(clause, premise=False)
            self._named.update(map(abs, clause))

    def define(self, variable: int, clauses: list[Literals]) -> None:
        """Clauses that some value of the variable satisfies, whatever Y is, become premises, and it joins Y."""
        require(variable in self.x or variable not in self._named, "a definition is for a variable of Y")
        require(self.premises.isdisjoint(self._clauses_of(variable)), "a defined variable is in a premise")
        self.x.discard(variable)
        variables = set(map(abs, chain([variable], *clauses)))
        require(self.x.isdisjoint(variables), "a definition reads a variable of X")
        positive, negative = _sides(variable, clauses)
        require(not self._resolvents(variable, positive, negative), "a definition may have no value")
        self._named |= variables
        for clause in clauses:
            self._add(clause, premise=True)

    def resolve(self, variable: int, gate: list[Literals]) -> None:
        """The variable's clauses give way to their resolvents; given a gate, to those with one of its clauses."""
        require(variable in self.x, "a resolved variable is not in X")
        require(
            not gate or _contradictory([c - {variable, -variable} for c in gate]), "a gate does not force its variable"
        )
        for clause in gate:
            self._add(clause, premise=False)
            self._named.update(map(abs, clause))
        clauses = self._clauses_of(variable)
        positive, negative = _sides(variable, clauses)
        setting, clearing = _sides(variable, gate) if gate else (positive, [])
        goals = self._resolvents(variable, setting, negative) | self._resolvents(variable, positive, clearing)
        premises = self._resolvents(variable, *_sides(variable, clauses & self.premises))
        for clause in clauses:
            self._remove(clause)
        for clause in goals | premises:
            self._add(clause, premise=clause in premises)

    def block(self, y: Set[int], variable: int, clauses: list[Literals]) -> None:
        """A goal goes if flipping a variable outside Y mends it and harms no other clause."""
        require(variable not in y, "a clause is blocked on a variable of Y")
        for clause in self.goals.intersection(clauses):
            (pivot,) = clause & {variable, -variable}
            require(not self._resolvents(pivot, [clause], list(self._occurrences[-pivot])), "a clause is not blocked")
            self._remove(clause)

    def _resolvents(self, variable: int, positive: Iterable[Literals], negative: list[Literals]) -> set[Literals]:
        """Those that are no tautologies."""
        resolvents, size = set[Literals](), 0
        for clause in positive:
            others = list(filter(set(map(neg, clause - {variable})).isdisjoint, negative))
            size += (more := len(others) * len(clause) + sum(map(len, others)))
            self._budget.spend(len(negative) + more, self._held + size)
            resolvents |= {(clause | other) - {variable, -variable} for other in others}
        return resolvents

    def _clauses_of(self, variable: int) -> set[Literals]:
        return self._occurrences[variable] | self._occurrences[-variable]

    def _add(self, clause: Literals, premise: bool) -> None:
        if clause not in self._present:
            self._present[clause] = clause
            self._held += len(clause)
            for literal in clause:
                self._occurrences[literal].add(clause)
        if premise:
            self.goals.discard(clause)
            self.premises.add(clause)
        elif clause not in self.premises:
            self.goals.add(clause)

    def _remove(self, clause: Literals) -> None:
        clause = self._present.pop(clause)  # an equal copy would be compared in full for each literal
        self._held -= len(clause)
        self.goals.discard(clause)
        self.premises.discard(clause)
        for literal in clause:
            self._occurrences[literal].remove(clause)


def _tautology(clause: Literals) -> bool:
    return not clause.isdisjoint(map(neg, clause))


def _sides(variable: int, clauses: Collection[Literals]) -> tuple[list[Literals], list[Literals]]:
    positive, negative = [c for c in clauses if variable in c], [c for c in clauses if -variable in c]
    require(len(positive) + len(negative) == len(clauses), "a clause of a rewrite lacks its variable")
    return positive, negative


def _contradictory(clauses: list[Literals], splits: int = 3) -> bool:
    """Whether a few case splits show it. An AND needs none, and an ITE one."""
    if not all(clauses) or not clauses:
        return bool(clauses)
    units = {literal for clause in clauses if len(clause) == 1 for literal in clause}
    cases = [units] if units else [{min(clauses[0])}, {-min(clauses[0])}]
    return bool(units or splits) and all(
        _contradictory([c.difference(false) for c in clauses if c.isdisjoint(true - false)], splits - (not units))
        for true, false in ((case, set(map(neg, case))) for case in cases)
    )

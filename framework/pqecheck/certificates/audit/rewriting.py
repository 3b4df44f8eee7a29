"""Replays the reduction of a large G.

The claim is that wherever the premises have a model, they and the goals have one with the same y. After
each rule it implies what it was before. More goals only make it stronger, so adding one needs no check.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Set
from itertools import chain
from operator import neg

from pqecheck.certificates.audit.format import Reduction
from pqecheck.certificates.audit.rejection import Budget, Rejected, require
from pqecheck.problem import Claim, Problem

Literals = frozenset[int]

_MOST_SPLITS = 3


def reduced(claim: Claim, reduction: Reduction, budget: Budget, y: Set[int] | None = None) -> Claim:
    """Replay the rewrites, and return the claim that the certificate goes on with. It implies the given one.

    With `y`, the caller quantifies every other variable. Each rule stays right, since it holds for all their values.
    """
    state = _State(claim, budget)
    for rule, variable, listed in reduction.rewrites:
        clauses = [frozenset(clause) for clause in listed]
        require(not any(map(_tautology, clauses)), "a rewrite has a tautology")
        if rule == "subsume":
            state.subsume(clauses)
        elif rule == "define":
            state.define(variable, clauses)
        elif rule == "resolve":
            state.resolve(variable, clauses)
        elif rule == "block" and y is not None:
            state.block(y, variable, clauses)
        else:
            raise Rejected(f"the certificate is malformed: this claim has no rule {rule!r}")

    bound = set(map(frozenset, reduction.bound))
    free = set(map(frozenset, reduction.free))
    with_x = {premise for premise in state.premises if not state.x.isdisjoint(map(abs, premise))}
    require(state.goals.issubset(map(frozenset, reduction.goals)), "the reduced claim lacks a goal")
    require(bound == with_x, "the reduced claim has other premises with X")
    require(all(map(_tautology, free - (state.premises - with_x))), "the reduced claim has a new premise")
    require(y is None or state.premises <= bound | free, "the reduced claim lacks a premise")
    problem = Problem([*reduction.goals, *reduction.bound], state.x, range(1, len(reduction.goals) + 1))
    return Claim(problem, reduction.free, 0)


class _State:
    """The premises, the goals and X, with a method for each rule. No clause is both a premise and a goal."""

    def __init__(self, claim: Claim, budget: Budget) -> None:
        self.x = set(claim.problem.quantified)
        self.goals: set[Literals] = set()
        self.premises: set[Literals] = set()
        self._budget = budget
        self._held = 0  # literals
        self._occurrences: dict[int, set[Literals]] = defaultdict(set)
        self._stored: dict[Literals, Literals] = {}
        taken = set(claim.problem.take)
        for position, clause in enumerate(map(frozenset, chain(claim.problem.clauses, claim.solution)), 1):
            if not _tautology(clause):
                self._add(clause, premise=position not in taken)
        self._seen = set(map(abs, self._occurrences)) | self.x  # any other variable is new

    def subsume(self, clauses: list[Literals]) -> None:
        """Let each clause take the place of the goals that contain it."""
        for clause in clauses:
            candidates = min((self._occurrences[literal] for literal in clause), key=len, default=self.goals)
            self._budget.spend(len(candidates) // 8)
            # An intersection would walk the smaller set, whose table is still as large as it ever was.
            subsumed = [goal for goal in candidates if goal in self.goals and clause <= goal]
            for goal in subsumed:
                self._remove(goal)
            self._add(clause, premise=False)
            self._seen.update(map(abs, clause))

    def define(self, variable: int, clauses: list[Literals]) -> None:
        """Move the variable to Y. Its clauses become premises, as some value of it satisfies them, whatever Y is."""
        require(variable in self.x or variable not in self._seen, "a definition is for a variable of Y")
        require(self.premises.isdisjoint(self._clauses_of(variable)), "a defined variable is in a premise")
        self.x.discard(variable)
        variables = set(map(abs, chain([variable], *clauses)))
        require(self.x.isdisjoint(variables), "a definition reads a variable of X")
        require(not self._resolvents(variable, *_by_sign(variable, clauses)), "a definition may have no value")
        self._seen |= variables
        for clause in clauses:
            self._add(clause, premise=True)

    def resolve(self, variable: int, gate: list[Literals]) -> None:
        """Replace the variable's clauses with their resolvents; given a gate, with those on one of its clauses."""
        require(variable in self.x, "a resolved variable is not in X")
        if gate:
            rest = [clause - {variable, -variable} for clause in gate]
            require(_contradictory(rest), "a gate does not force its variable")
        for clause in gate:
            self._add(clause, premise=False)
            self._seen.update(map(abs, clause))
        clauses = self._clauses_of(variable)
        positive, negative = _by_sign(variable, clauses)
        if gate:
            setting, clearing = _by_sign(variable, gate)
            goals = self._resolvents(variable, setting, negative) | self._resolvents(variable, positive, clearing)
        else:
            goals = self._resolvents(variable, positive, negative)
        premises = self._resolvents(variable, *_by_sign(variable, clauses & self.premises))
        for clause in clauses:
            self._remove(clause)
        for clause in goals | premises:
            self._add(clause, premise=clause in premises)

    def block(self, y: Set[int], variable: int, clauses: list[Literals]) -> None:
        """Remove goals that are mended by flipping a variable outside Y, which harms no other clause."""
        require(variable not in y, "a clause is blocked on a variable of Y")
        for clause in self.goals.intersection(clauses):
            pivot = variable if variable in clause else -variable
            require(pivot in clause, "a clause of a rewrite lacks its variable")
            require(not self._resolvents(pivot, [clause], list(self._occurrences[-pivot])), "a clause is not blocked")
            self._remove(clause)

    def _resolvents(self, pivot: int, positive: Iterable[Literals], negative: list[Literals]) -> set[Literals]:
        """Return the resolvents that are no tautologies."""
        resolvents: set[Literals] = set()
        total_size = 0
        for clause in positive:
            clashing = set(map(neg, clause - {pivot}))
            partners = [other for other in negative if clashing.isdisjoint(other)]
            size = len(partners) * len(clause) + sum(map(len, partners))
            total_size += size
            self._budget.spend(len(negative) + size, held=self._held + total_size)
            resolvents |= {(clause | other) - {pivot, -pivot} for other in partners}
        return resolvents

    def _clauses_of(self, variable: int) -> set[Literals]:
        return self._occurrences[variable] | self._occurrences[-variable]

    def _add(self, clause: Literals, premise: bool) -> None:
        if clause not in self._stored:
            self._stored[clause] = clause
            self._held += len(clause)
            for literal in clause:
                self._occurrences[literal].add(clause)
        if premise:
            self.goals.discard(clause)
            self.premises.add(clause)
        elif clause not in self.premises:
            self.goals.add(clause)

    def _remove(self, clause: Literals) -> None:
        clause = self._stored.pop(clause)  # an equal copy would be compared in full for each literal
        self._held -= len(clause)
        self.goals.discard(clause)
        self.premises.discard(clause)
        for literal in clause:
            self._occurrences[literal].remove(clause)


def _tautology(clause: Literals) -> bool:
    return not clause.isdisjoint(map(neg, clause))


def _by_sign(variable: int, clauses: Collection[Literals]) -> tuple[list[Literals], list[Literals]]:
    """Return the clauses that hold the variable, and those that hold its negation. There may be no others."""
    positive = [clause for clause in clauses if variable in clause]
    negative = [clause for clause in clauses if -variable in clause]
    require(len(positive) + len(negative) == len(clauses), "a clause of a rewrite lacks its variable")
    return positive, negative


def _contradictory(clauses: list[Literals], splits: int = _MOST_SPLITS) -> bool:
    """Return whether unit propagation and a few case splits refute the clauses. An AND needs none, and an ITE one."""
    if frozenset() in clauses:
        return True
    units = {literal for clause in clauses if len(clause) == 1 for literal in clause}
    if units:
        return _contradictory(_assuming(units, clauses), splits)
    if not clauses or splits == 0:
        return False
    literal = min(clauses[0])
    return all(_contradictory(_assuming({case}, clauses), splits - 1) for case in (literal, -literal))


def _assuming(literals: set[int], clauses: list[Literals]) -> list[Literals]:
    """Return what is left of the clauses if the literals are true. Two opposite literals both count as false."""
    false = set(map(neg, literals))
    true = literals - false
    return [clause - false for clause in clauses if clause.isdisjoint(true)]

"""Splitting: a formula is shown to imply the root of a large NNF or BDD by following the graph's own decisions.

A solver that holds the whole graph propagates each input through thousands of gates. This one holds only the formula,
and is asked about one literal at a time, on a path from the root. Each gate keeps the core of the path that showed it,
and another path that has this core ends there. A definition only forces its first literal, so this is sound for any
clauses. Where it gives up, a solver gets the whole.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from operator import neg
from typing import Any

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.passes.bulk_implication import not_implied
from pqecheck.engine.passes.known_gates import halves
from pqecheck.problem import Assignment, Clause, Renumbering, rename

_Core = int
"""Literals of the path, a bit for each, under which the formula implies something."""
_Proof = Generator[int, _Core, _Core]
"""Yields each literal that it needs, and is sent the core of that."""


class _Stuck(Exception):
    """Its arguments are the literals of a model in which the path has failed, if that is why."""


def not_implied_by_gates(
    premises: Sequence[Clause], definitions: int, goals: Sequence[Clause], context: Context
) -> Iterator[tuple[list[int], Assignment]]:
    """As `not_implied`, where the last so many premises define gates."""
    first, able = len(premises) - definitions, {"assumptions", "cores"} <= context.backend.cls.capabilities()
    wanted = able and "splitting" in context.passes and [len(goal) for goal in goals] == [1]
    needed = halves(premises, definitions, goals)[first:] if wanted and definitions >= effort.SPLITTING_COUNT else []
    if needed and len(needed) >= effort.SPLITTING_COUNT:
        with context.progress.step("splitting"), closing(context.solver()) as sat:
            try:
                _Walk(premises[:first], [premises[index] for index in needed], sat).show(goals[0][0])
                return
            except _Stuck as stuck:
                model = stuck.args
        # The root is false in that model, unless the cases of a gate overlap.
        for failure in not_implied(premises, [[*goals[0], *map(neg, model)]], context) if model else ():
            yield failure
            return
    yield from not_implied(premises, goals, context)


class _Walk:
    def __init__(self, formula: Sequence[Clause], definitions: Sequence[Clause], sat: GuardedBackend) -> None:
        self._sat, self._numbers, self._work = sat, Renumbering(), effort.SPLITTING_WORK * len(definitions)
        sat.add(map(self._numbers.of, formula))
        self._cases = defaultdict[int, list[list[int]]](list)
        """For the literal of a gate, the conjunctions that force it."""
        for first, *rest in definitions:
            self._cases[first].append([-literal for literal in rest])
        self._cores, self._bits = defaultdict[int, list[_Core]](list), dict[int, int]()
        self._path, self._on_path = list[int](), 0

    def show(self, root: int) -> None:
        """With a stack of its own, since a graph may be deep."""
        stack = [self._proof(root)]
        core: Any = None  # which starts a proof
        while stack:
            try:
                literal = stack[-1].send(core)
            except StopIteration as end:
                stack.pop()
                core = end.value
            else:
                if (core := self._known(literal)) is None:
                    stack.append(self._proof(literal))

    def _known(self, literal: int) -> _Core | None:
        off_path = ~self._on_path
        for core in reversed(self._cores[literal]):
            self._work -= 1
            if not core & off_path:
                return core
        return None

    def _proof(self, literal: int) -> _Proof:
        self._work -= 1
        if self._work < 0:
            raise _Stuck
        cases = self._cases.get(literal)
        core = (yield from self._one_of(cases)) if cases else self._refutation(-literal)
        self._cores[literal].append(core)
        return core

    def _one_of(self, cases: list[list[int]]) -> _Proof:
        """An ITE has three cases, of which the last has no decision."""
        if len(cases) == 1:
            return (yield from self._all_of(cases[0]))
        ones, others = self._guards(cases[0]), set(self._guards(cases[1]))
        if not (decision := next((literal for literal in ones if -literal in others), 0)):
            raise _Stuck
        core, on_path = 0, self._on_path
        for literal, case in zip((decision, -decision), cases, strict=False):
            bit = self._enter(literal)
            core |= ~bit & (yield from self._all_of(case))
            self._path.pop()
            self._on_path = on_path
        return core

    def _all_of(self, literals: list[int]) -> _Proof:
        """An input joins the path once it is shown. The cores of the gates below then fit more paths."""
        depth, on_path, core, reasons = len(self._path), self._on_path, 0, []
        for literal in literals:
            if literal not in self._cases:
                core |= (bit := self._bit(literal))
                if not bit & self._on_path:
                    reasons.append((bit, (yield literal)))
                    self._enter(literal)
        for literal in filter(self._cases.__contains__, literals):
            core |= yield literal
        for bit, reason in reversed(reasons):
            core = core & ~bit | reason
        del self._path[depth:]
        self._on_path = on_path
        return core

    def _guards(self, case: list[int]) -> list[int]:
        """The inputs that it needs, through two levels of AND."""
        for _ in range(2):
            case = [y for x in case for y in (self._cases[x][0] if len(self._cases.get(x, ())) == 1 else [x])]
        return [literal for literal in case if literal not in self._cases]

    def _refutation(self, denied: int) -> _Core:
        """The end of the path comes first, since a solver blames the assumptions that it meets first."""
        self._work, names = self._work - len(self._path), self._numbers.names
        if self._sat.solve(self._numbers.of([denied, *reversed(self._path)])):
            raise _Stuck(*rename(self._sat.model(len(names) - 1), names))
        return sum(self._bit(x) for x in rename(self._sat.core(), names) if x != denied)

    def _enter(self, literal: int) -> int:
        self._path.append(literal)
        self._on_path |= (bit := self._bit(literal))
        return bit

    def _bit(self, literal: int) -> int:
        return self._bits.get(literal) or self._bits.setdefault(literal, 1 << len(self._bits))

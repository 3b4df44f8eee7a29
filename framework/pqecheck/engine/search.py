"""The two SAT solvers of ChkRed over one formula: one finds boundary points, the other models.

Both hold the formula once, however many clauses are taken out. Every model that they give is evaluated.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.plugs import BadRepair, Plugs, assigned, frozen
from pqecheck.engine.selectors import Selectors
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Clause
from pqecheck.strategy import Boundary, Repair, Strategy


class Search:
    """Takes the clauses `taken` out of a formula in order: the next one alone, or all of them at once."""

    def __init__(self, formula: IndexedFormula, taken: Sequence[int], context: Context) -> None:
        self.formula, self.taken, self.context = formula, taken, context
        self.step = range(0)
        """The places in `taken` of the clauses under test."""
        self.plugs = 0
        """How many the clauses under test have had."""
        self.repairs: list[Repair] = []
        self.evidence = Evidence(formula.origins, self.repairs, formula.names)
        self._points = context.solver(formula.variables)
        large = "simplification" in context.passes and len(formula.all_clauses) >= effort.LARGE_F
        self._patience = list(effort.PATIENCE) if large else []
        self._points.keeps_clauses |= large
        self._selectors = Selectors([formula.all_clauses[index] for index in taken], self._points)
        self._switched = self._selectors.switched(formula.all_clauses, taken)
        self._points.add(self._switched)
        self._goal: list[int] = []
        self._seen: set[int] = set()

    @property
    def under_test(self) -> Sequence[int]:
        """The indices of the clauses of this step."""
        return self.taken[self.step.start : self.step.stop]

    @property
    def loaded(self) -> bool:
        return self._points.calls > 0

    @property
    def warm(self) -> bool:
        """Whether both solvers are loaded, so that one more boundary point is cheap."""
        return "_models" in vars(self)

    def sizes(self) -> dict[str, int]:
        return {"clauses": len(self.formula.all_clauses) - len(self.formula.removed), "under test": len(self.step)}

    def falsify(self, clause: Clause) -> Assignment | None:
        """A model of the formula that falsifies the clause."""
        found = self._solve([self._selectors.kept[0], *(-literal for literal in clause)])
        return self._points.model(self.formula.variables) if found else None

    def add(self, clause: Clause) -> None:
        """Add a clause of H."""
        self.formula.add(clause)
        self._points.add([clause])

    def begin(self, step: range) -> None:
        self.step, self.plugs = step, 0
        self._goal = self._selectors.boundary(step)
        self._seen.clear()
        if step.start == len(self.taken) - 1:  # nothing follows, and solvers do more with units
            self._points.add([literal] for literal in self._goal)
            self._goal = []

    def has_boundary_point(self, budget: int | None = None, near: Sequence[int] = ()) -> bool | None:
        """Whether a point satisfies the plugs and the other clauses, and falsifies one under test."""
        if budget or len(self.step) > 1:  # a large G has had its resolution
            return self._points.solve(self._goal, near, budget)
        return self._solve(self._goal, near)

    def boundary_point(self) -> Assignment:
        point = self._points.model(self.formula.variables)
        broken = self.formula.falsified(point)
        if not broken or not set(self.under_test).issuperset(broken):
            raise self._points.fault("gave a wrong model: it is no boundary point")
        fingerprint = hash(tuple(point))  # a set's own hash is linear in its members, and collides
        if fingerprint in self._seen:
            raise self._points.fault("gave a wrong model: it has been excluded already")
        self._seen.add(fingerprint)
        return point

    def values(self, variables: Iterable[int]) -> list[int]:
        """In the boundary point just found. Unlike the whole point, a few are quick to read, and are not checked."""
        return self._points.values(variables)

    def model(self, point: Assignment) -> Assignment | None:
        """A model of the formula with the point's y."""
        y = list(filter(point.__contains__, self._free_literals))
        near = list(point) if self._strategy.near else ()
        if not self._models.solve([self._selectors.kept[self.step.start], *y], near):
            return None
        model = self._models.model(self.formula.variables)
        if not model.issuperset(y) or self.formula.falsified(model):
            raise self._models.fault("gave a wrong model: it falsifies a clause or an assumption")
        # The point's y includes the variables that are in no clause, which are not worth assuming.
        return (model - self._unused) | (self._unused & point) if self._unused else model

    def core(self) -> list[int]:
        """After a refutation: those of the literals that it needed."""
        return [literal for literal in self._models.core() if abs(literal) <= self.formula.variables]

    def refutes(self, literals: Sequence[int], budget: int | None = None) -> bool:
        """Whether the formula is seen to have no model with these literals. If so, `core` follows."""
        return self._models.solve([self._selectors.kept[self.step.start], *literals], budget=budget) is False

    def propagates(self, literals: Sequence[int]) -> bool:
        """Likewise, with no search."""
        return self._models.propagates([self._selectors.kept[self.step.start], *literals])

    def plug(self, point: Assignment, model: Assignment) -> None:
        """Ask the strategy for a repair, check it, and exclude the points that it mends."""
        progress, plugin = self.context.progress, self.context.strategy
        self.formula.view.under_test = tuple(self.under_test)
        boundary = Boundary(self.formula.view, point, self.formula.falsified(point), model, self.plugs)
        proposal = plugin.call(self._strategy.repair, boundary)
        try:
            repair = frozen(proposal)
            self._plugs.check(repair, boundary)
        except BadRepair as error:
            raise Fault(f"{plugin} gave a bad repair: {error}") from None
        self.exclude(repair)
        progress.add("plugs")

    def exclude(self, repair: Repair) -> None:
        """Add the plug of a checked repair, for the clauses under test and, with `reuse`, for later ones."""
        places = range(self.step.start, len(self.taken)) if "reuse" in self.context.passes else self.step
        touched = self._selectors.touched(assigned(repair), places)
        way_out = self._selectors.another_is_false if len(self.step) > 1 else self._selectors.another_is_tested
        self._points.add([self._plugs.plug(repair, map(self.taken.__getitem__, touched)) + way_out(touched)])
        self.repairs.append(repair)
        self.plugs += 1

    def remove_step(self) -> None:
        """The clauses under test are redundant."""
        if self.step.stop < len(self.taken):  # after the last, nobody looks
            self._selectors.remove(self.step)
            for index in self.under_test:
                self.formula.remove(index)

    def hand_over(self) -> GuardedBackend:
        """The solver that finds models, for other work on what is left of the formula. This ends the search."""
        self._models.add([[self._selectors.kept[self.step.start]]])
        return self._models

    def close(self) -> None:
        self._points.close()
        if self.warm:
            self._models.close()

    def _solve(self, assumptions: Sequence[int], near: Sequence[int] = ()) -> bool:
        """A search that takes long goes to a simplified copy."""
        if (found := self._points.solve(assumptions, near, next(iter(self._patience), None))) is not None:
            return found
        from pqecheck.engine.passes.simplification import solved_by_a_copy  # few runs get here

        del self._patience[0]
        with self.context.progress.step("simplification"):
            return solved_by_a_copy(self._points, assumptions, self.context)

    @cached_property
    def _models(self) -> GuardedBackend:
        # It does without the clauses of H that were added: the point's y satisfies them already.
        sat = self.context.solver(self._selectors.kept[-1])
        sat.add(self._switched)
        return sat

    @cached_property
    def _strategy(self) -> Strategy:
        return self.context.strategy.call(self.context.strategy.create)

    @cached_property
    def _plugs(self) -> Plugs:
        return Plugs(self.formula, self._points)

    @cached_property
    def _free_literals(self) -> list[int]:
        return [literal for variable in sorted(self.formula.free) for literal in (variable, -variable)]

    @cached_property
    def _unused(self) -> frozenset[int]:
        variables = set(range(1, self.formula.variables + 1)) - self.formula.free - self.formula.quantified
        return frozenset([*variables, *(-variable for variable in variables)])

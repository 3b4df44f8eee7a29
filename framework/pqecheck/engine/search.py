"""The state of VerPQE on one task: the formula, the plugs, and two SAT solvers.

One solver finds boundary points, and the other finds models. Both load the formula once, however many goals are taken
out. Every model that they give is evaluated.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, TakenOut
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.guarded_backend import GuardedBackend
from pqecheck.engine.plugs import BadRepair, Plugs, assigned, frozen
from pqecheck.engine.selectors import Selectors
from pqecheck.engine.task import Task
from pqecheck.errors import Fault
from pqecheck.problem import Assignment, Clause, Renumbering, rename
from pqecheck.strategy import Boundary, Repair, Strategy


class Search:
    """Takes the goals out of F in their order: the next one alone, or all of them at once.

    Its points and clauses are in a numbering with few gaps, which `in_task` translates back.
    """

    def __init__(self, task: Task, context: Context, names: Sequence[int] | None = None) -> None:
        """Prepare the search. `names` gives the user's number for each variable of a task that has been renumbered."""
        f, self.h, hidden = task.f, task.h, task.hidden
        if names is None and task.variables > 2 * len(task.origins) + 100:  # a solver gives a value to every number
            numbers = Renumbering()
            f = [numbers.of(clause) for clause in task.f]
            self.h = [numbers.of(clause) for clause in task.h]
            hidden = set(numbers.of(numbers.keys() & task.hidden))
            names = numbers.names
        self.context = context
        self.formula = IndexedFormula(f, hidden, names or range(task.variables + 1), task.origins)
        self.size_of_f = len(f)
        self.goals = task.goals
        self.tested = range(0)
        """The places in `goals` of the clauses under test."""
        self.plugs = 0
        """How many plugs the clauses under test have had."""
        self.repairs: list[Repair] = []
        self.evidence = Evidence(task.origins, self.repairs, self.formula.names)
        self.steps: list[TakenOut] = []
        """The goals that have left F so far."""

        self._points = context.solver(self.formula.variables)
        self._selectors = Selectors([f[index] for index in self.goals], self._points)
        self._switched = self._selectors.switched(f, self.goals)
        self._points.add(self._switched)
        self._models: GuardedBackend | None = None
        self._counted = task.counted
        self._has_h = False
        self._next = 0  # the place of the first goal that is still in F
        self._boundary: list[int] = []  # the assumptions that ask for a boundary point
        self._seen: set[int] = set()

    @property
    def has_goals(self) -> bool:
        """Whether a goal is still in F."""
        return self._next < len(self.goals)

    @property
    def next_goal(self) -> range:
        """The place of the first goal that is still in F, as a value for `tested`."""
        return range(self._next, self._next + 1)

    @property
    def under_test(self) -> Sequence[int]:
        """The indices in F of the clauses under test."""
        return self.goals[self.tested.start : self.tested.stop]

    @property
    def loaded_solvers(self) -> int:
        """How many of the two solvers hold the formula by now."""
        if self._models is not None:
            return 2
        return 1 if self._points.calls else 0

    def sizes(self) -> dict[str, int]:
        """Return the figures that `--verbose` shows."""
        return {"clauses": len(self.formula.all_clauses) - len(self.formula.removed), "under test": len(self.tested)}

    def in_task(self, point: Assignment) -> set[int]:
        """Return the point in the numbering of the task."""
        return set(rename(point, self.formula.names))

    def falsify(self, clause: Clause) -> Assignment | None:
        """Return a model of F that falsifies the clause, if there is one."""
        assert not self._has_h, "H may not help to imply itself"
        with self.context.progress.step("implication"):
            if self._points.solve([self._selectors.kept[0], *_descending(-literal for literal in clause)]):
                return self._points.model(self.formula.variables)
        return None

    def conjoin_h(self) -> None:
        """Add H to the formula, unless that has been done."""
        if not self._has_h:
            self._has_h = True
            for clause in self.h:
                self.add_to_h(clause)

    def add_to_h(self, clause: Clause) -> None:
        """Add a clause over the free variables. Only boundary points need it, since a model shares their y."""
        self.formula.add(clause)
        self._points.add([clause])

    def test_next_goal(self) -> None:
        """Put the first goal that is still in F under test."""
        self._test(self.next_goal)

    def test_all_goals(self) -> None:
        """Put all of G under test."""
        assert self._next == 0
        self._test(range(len(self.goals)))

    def remove_tested(self, evidence: Evidence) -> None:
        """Take the clauses under test out of F, since the evidence shows them redundant."""
        assert self.tested.start == self._next < self.tested.stop
        self.steps.append(TakenOut([self.formula.origins[index] for index in self.under_test], evidence))
        self._next = self.tested.stop
        if self._counted:
            self.context.progress.add("redundant", len(self.tested))
        if self.has_goals:  # after the last one, nobody looks at the formula
            self._selectors.remove(self.tested)
            for index in self.under_test:
                self.formula.remove(index)

    def has_boundary_point(self, conflicts: int | None = None) -> bool | None:
        """Return whether there is a boundary point, or None if that takes more than so many conflicts."""
        return self._points.solve(self._boundary, budget=conflicts)

    def boundary_point(self) -> Assignment | None:
        """Return a point that falsifies a clause under test, and satisfies the other clauses and the plugs."""
        if not self.has_boundary_point():
            return None
        point = self._points.model(self.formula.variables)
        broken = self.formula.falsified(point)
        if not broken or not set(self.under_test).issuperset(broken):
            raise self._points.fault("gave a wrong model: it is no boundary point")
        return point

    def model(self, point: Assignment) -> Assignment | None:
        """Return a model of F with the point's y, if there is one."""
        y = [literal for literal in self._free_literals if literal in point]
        near = list(point) if self._strategy.near else ()
        models = self.model_solver()
        if not models.solve([self.whole_formula, *y], near):
            return None
        model = models.model(self.formula.variables)
        if not model.issuperset(y) or self.formula.falsified(model):
            raise models.fault("gave a wrong model: it falsifies a clause or an assumption")
        if self._unused:  # these are in the point's y too, but were not worth assuming
            return (model - self._unused) | (self._unused & point)
        return model

    def model_solver(self) -> GuardedBackend:
        """Return the solver that finds models. It holds what is left of F where `whole_formula` is assumed."""
        if self._models is None:
            self._models = self.context.solver(self._selectors.kept[-1])
            self._models.add(self._switched)
        return self._models

    @property
    def whole_formula(self) -> int:
        """The selector that switches on the goals that are still in F."""
        return self._selectors.kept[self._next]

    def checked_repair(self, point: Assignment, model: Assignment) -> Repair:
        """Ask the strategy for a repair of the boundary point, and return it once it is seen to be right."""
        fingerprint = hash(tuple(point))  # the hash of a set is linear in its members, and often collides
        if fingerprint in self._seen:
            raise self._points.fault("gave a wrong model: it has been excluded already")
        self._seen.add(fingerprint)

        plugin = self.context.strategy
        self.formula.view.under_test = tuple(self.under_test)
        boundary = Boundary(self.formula.view, point, self.formula.falsified(point), model, self.plugs)
        proposal = plugin.call(self._strategy.repair, boundary)
        try:
            repair = frozen(proposal)
            self._plugs.check(repair, boundary)
        except BadRepair as error:
            raise Fault(f"{plugin} gave a bad repair: {error}") from None
        return repair

    def plug_of(self, repair: Repair) -> Clause:
        """Return the plug of a checked repair, and keep the repair as evidence."""
        self.repairs.append(repair)
        touched = self._selectors.touched(assigned(repair), self.tested)
        plug = self._plugs.plug(repair, [self.goals[place] for place in touched])
        return plug + self._selectors.escape(self.tested, touched)

    def add_plug(self, plug: Clause) -> None:
        """Exclude the points that falsify the plug from the search for boundary points."""
        self._points.add([plug])
        self.plugs += 1

    def close(self) -> None:
        """Free the solvers."""
        self._points.close()
        if self._models is not None:
            self._models.close()

    def _test(self, places: range) -> None:
        if places == self.tested:
            return
        self.tested = places
        self.plugs = 0
        self._seen.clear()
        self._boundary = self._selectors.boundary(places)
        if places.start == len(self.goals) - 1:  # no goal follows, and solvers do more with units than assumptions
            self._points.add([literal] for literal in self._boundary)
            self._boundary = []

    @cached_property
    def _strategy(self) -> Strategy:
        return self.context.strategy.call(self.context.strategy.create)

    @cached_property
    def _plugs(self) -> Plugs:
        return Plugs(self.formula, self._points)

    @cached_property
    def _free_literals(self) -> list[int]:
        return [literal for variable in _descending(self.formula.free) for literal in (variable, -variable)]

    @cached_property
    def _unused(self) -> frozenset[int]:
        """The literals of the free variables that are in no clause."""
        variables = set(range(1, self.formula.variables + 1)) - self.formula.free - self.formula.quantified
        return frozenset([*variables, *(-variable for variable in variables)])


def _descending(literals: Iterable[int]) -> list[int]:
    """Return the literals in the order in which to assume them.

    Minisat watches the lowest variables of a clause. If those came first, it would scan a wide clause once for each.
    """
    return sorted(literals, key=abs, reverse=True)

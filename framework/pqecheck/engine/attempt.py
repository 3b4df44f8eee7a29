"""Takes out the goal side under one matching, in two stages.

First the premise side's hidden variables count as free. That is stronger, and a full elimination with the premise
side for H, which the steps for a large G are good at. It fails where a tool has removed clauses that are not
implied. Those goals stay, all hidden variables are quantified, and the paper's algorithm takes them out. What the
first stage did holds for each value of these variables, and so for the quantified claim.
"""

from collections.abc import Iterator, Set
from contextlib import closing

from pqecheck.engine import effort, reduced_claim
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Removable, Success, TakenOut
from pqecheck.engine.passes import PROBING, REDUCING
from pqecheck.engine.passes.blocked_clauses import remove_blocked
from pqecheck.engine.passes.independent_parts import Part
from pqecheck.engine.passes.known_gates import assumed
from pqecheck.engine.passes.matching import Matching, image_of, renamed
from pqecheck.engine.reduction import indexed, reduced
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim, Problem, Side, variables_in


class Attempt:
    def __init__(self, premise: Side, goal: Side, matching: Matching, context: Context) -> None:
        image = image_of(premise, goal, matching)
        goals = renamed(goal.clauses, image)
        unmatched = {literal for literal in image.values() if literal > premise.variables}
        problem = Problem(goals, unmatched, range(1, len(goals) + 1))
        self.claim = Claim(problem, premise.clauses, premise.variables + goal.variables)
        self.matching, self._y, self._context = matching, set(premise.shown), context
        self._definitions = [side.definitions * ("gates" in context.passes) for side in (premise, goal)]
        self.blamed: set[int] = set()
        """The variables of the goals that the first stage left, unless those were too many."""

    def run(self) -> Iterator[Removable | Success]:
        """A point for each stage that fails, and a success unless the last does."""
        reduction, unchanged = self._reduction()
        reduced, steps, failures = reduction.claim, list[TakenOut](), 0
        postponed: list[Removable] = []
        for outcome in reduced_claim.take_out(
            reduction, self.claim, self._context, bool(self._definitions[0]), unchanged
        ):
            if isinstance(outcome, TakenOut):
                steps.append(outcome)
                continue
            if not failures:
                postponed = [outcome]
                # To complete and confirm a point on a very large pair takes longer than the second stage.
                if len(self.claim.solution) < effort.DEAR_MODEL:
                    yield postponed.pop()
            if (failures := failures + 1) > effort.SECOND_STAGE or not self.matching:
                yield from postponed
                return
        left = sorted(set(range(len(reduced.problem.take))).difference(*(step.taken for step in steps)))
        if len(left) > effort.SECOND_STAGE:
            yield from postponed
            return
        self.blamed = variables_in(map(reduced.problem.clauses.__getitem__, left))
        for outcome in self._second_stage(reduced, left) if left else ():
            if isinstance(outcome, Removable):
                yield outcome
                return
            steps.append(outcome)
        yield Success(reduction, steps)

    def _reduction(self) -> tuple[Reduction, int]:
        """With the number of the goal side's definitions, if they are all premises and still in their order."""
        (in_premise, in_goal), shared = self._definitions, set(map(abs, self.matching.values()))
        first = self._context.step("gates", assumed, self.claim, in_goal) if in_goal else Reduction([], self.claim)
        # Gates as premises subsume no goal, and would only have to be indexed.
        aside = first.claim.solution if in_premise and not shared else []
        _, x, take = first.claim.problem
        rewrites, claim = _rewritten(first.claim._replace(solution=[]) if aside else first.claim, shared, self._context)
        reduction = Reduction(first.rewrites + rewrites, claim._replace(solution=[*aside, *claim.solution]))
        return reduction, 0 if x or len(take) > 1 else in_goal

    def _second_stage(self, reduced: Claim, left: list[int]) -> Iterator[TakenOut | Removable]:
        everything = [*reduced.problem.clauses, *reduced.solution]
        origins = [*left, *range(len(reduced.problem.take), len(everything))]
        clauses = list(map(everything.__getitem__, origins))
        variables = variables_in(clauses)
        claim = Claim(Problem(clauses, variables - self._y, range(1, len(left) + 1)), [], reduced.variables)
        free = variables & self._y
        with closing(VerPQE(Part(claim, origins), self._context)) as engine:
            for outcome in engine.take_out():
                yield (
                    outcome
                    if isinstance(outcome, TakenOut)
                    else Removable({x for x in outcome.point if abs(x) in free})
                )


def _rewritten(claim: Claim, shared: Set[int], context: Context) -> Reduction:
    """In an order that retraces what preprocessors do. `shared` are the hidden variables that both sides have."""
    (f, x, _), h, variables = claim
    if f == h and "shared" in context.passes:
        return Reduction([], Claim(Problem([], set(), []), h, variables))
    if not (shared or x):
        return Reduction([], claim)
    context = context.without("retracing")  # the premises are always many, and the matching says more
    store, blocking = indexed(claim, context), bool(shared) and "blocked" in context.passes
    # Where few variables were eliminated, resolution would only hide that a clause is blocked.
    if blocking and len(shared) >= len(x) > 0:
        context.step("blocked", remove_blocked, store, {*shared, *x})
    if probing := len(store.quantified()) >= effort.PROBING_COUNT:
        context.run(PROBING, store)
    # Resolvents tend to be the premise side's own clauses. After definitions, a solver would have to find that out.
    if resolving := bool(shared and "resolution" in context.passes and store.quantified()):
        context.without("definitions")._replace(effort=effort.FIRST_EFFORT).run(REDUCING, store)
    if probing and resolving and len(store.quantified()) > effort.FEW_LEFT:  # what is left gets a closer look
        context.run(PROBING, store)
    if len(store.quantified()) > (effort.FEW_LEFT if resolving else 0):
        context.run(REDUCING, store)
    if blocking and store.goals:
        context.step("blocked", remove_blocked, store, shared)
    return reduced(store, context)

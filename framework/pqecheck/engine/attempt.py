"""Takes out the goal side under one matching, in two stages.

First the premise side's hidden variables count as free. That is stronger, and a full elimination with the premise
side for H, which the steps for a large G are good at. It fails where a tool has removed clauses that are not
implied. Those goals stay, all hidden variables are quantified, and the paper's algorithm takes them out. What the
first stage did holds for each value of these variables, and so for the quantified claim.
"""

from collections.abc import Iterator, Set
from contextlib import closing
from operator import neg

from pqecheck.engine import effort, reduced_claim
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Key, Reduction, Removable, Rewrite, Success, TakenOut
from pqecheck.engine.passes import PROBING
from pqecheck.engine.passes.blocked_clauses import without_blocked
from pqecheck.engine.passes.bucket_elimination import retraced
from pqecheck.engine.passes.independent_parts import Part
from pqecheck.engine.passes.known_gates import assumed
from pqecheck.engine.passes.matching import Matching, image_of, inverse, renamed
from pqecheck.engine.passes.shared_clauses import keys, without_shared
from pqecheck.engine.reduction import reduce
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim, Problem, Side, variables_in


class Attempt:
    def __init__(self, premise: Side, goal: Side, matching: Matching, context: Context) -> None:
        self._image = image = image_of(premise, goal, matching)
        goals = renamed(goal.clauses, image)
        unmatched = {literal for literal in image.values() if literal > premise.variables}
        problem = Problem(goals, unmatched, range(1, len(goals) + 1))
        self.claim = Claim(problem, premise.clauses, premise.variables + goal.variables)
        self.matching, self._y, self._context = matching, set(premise.shown), context
        self._definitions = [side.definitions * ("gates" in context.passes) for side in (premise, goal)]
        self.blamed: set[int] = set()
        """The variables of the goals that the first stage left, unless those were too many."""

    def lemmas(self, success: Success) -> Set[Key]:
        """Clauses that the goal side has been seen to imply, in its own numbers."""
        lemmas, unmatched = success.reduction.lemmas if success.reduction else (), self.claim.problem.quantified
        shared = list(filter({*unmatched, *map(neg, unmatched)}.isdisjoint, lemmas)) if lemmas else []
        back = inverse({old: new for old, new in self._image.items() if new not in unmatched}) if shared else {}
        return set(keys(renamed(shared, back)) if back else shared)

    def run(self, lemmas: Set[Key]) -> Iterator[Removable | Success]:
        """A point for each stage that fails, and a success unless the last does. `lemmas` are the premise side's."""
        reduction, unchanged = self._reduction(bool(lemmas))
        reduced, steps, failures = reduction.claim, list[TakenOut](), 0
        postponed: list[Removable] = []
        for outcome in reduced_claim.take_out(
            reduction, self.claim, self._context, bool(self._definitions[0]), unchanged, lemmas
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

    def _reduction(self, with_lemmas: bool) -> tuple[Reduction, int]:
        """With the number of the goal side's definitions, if they are all premises and still in their order."""
        (in_premise, in_goal), shared = self._definitions, set(map(abs, self.matching.values()))
        first = self._context.step("gates", assumed, self.claim, in_goal) if in_goal else Reduction([], self.claim)
        # Gates as premises subsume no goal, and would only have to be indexed.
        aside = first.claim.solution if in_premise and not shared else []
        # With no X, all goals are looked up among the lemmas, which are fewer than the premises and hold more of them.
        _, x, take = first.claim.problem
        context = self._context.without("shared") if with_lemmas and not x else self._context
        rewrites, claim, lemmas = _rewritten(
            first.claim._replace(solution=[]) if aside else first.claim, shared, context
        )
        reduction = Reduction(first.rewrites + rewrites, claim._replace(solution=[*aside, *claim.solution]), lemmas)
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
    rewrites, blocking = list[Rewrite](), bool(shared) and "blocked" in context.passes

    def then(reduction: Reduction) -> Claim:
        rewrites.extend(reduction.rewrites)
        return reduction.claim

    unshared = claim.problem.quantified
    if shared and "shared" in context.passes and len(shared) >= len(unshared):
        claim = then(context.step("shared", without_shared, claim))
    # Where few variables were eliminated, resolution would only hide that a clause is blocked.
    if blocking and len(shared) >= len(unshared) > 0:
        claim = then(context.step("blocked", without_blocked, claim, {*shared, *unshared}))
    for probe in context.stage(PROBING):
        claim = then(probe(claim))
    quick = context.step("buckets", retraced, claim) if shared and "buckets" in context.passes else Reduction([], claim)
    claim = then(quick)
    # Resolvents tend to be the premise side's own clauses. After definitions, a solver would have to find that out.
    if resolving := bool(shared and "resolution" in context.passes and _left(claim)):
        claim = then(reduce(claim, context.without("definitions")._replace(effort=effort.FIRST_EFFORT)))
    if len(_left(claim)) > (effort.FEW_LEFT if resolving else 0):
        claim = then(reduce(claim, context))
    if blocking and claim.problem.take:
        claim = then(context.step("blocked", without_blocked, claim, shared))
    return Reduction(rewrites, claim, quick.lemmas)


def _left(claim: Claim) -> Set[int]:
    f, quantified, _ = claim.problem
    return quantified and quantified & variables_in(f)

"""Takes out the goal side under one matching, in two stages.

First the premise side's hidden variables count as free. That is stronger, and a full elimination with the premise
side for H, which the steps for a large G are good at. It fails where a tool has removed clauses that are not
implied. Those goals stay, all hidden variables are quantified, and the paper's algorithm takes them out. What the
first stage did holds for each value of these variables, and so for the quantified claim.
"""

from collections.abc import Iterator
from contextlib import closing

from pqecheck.engine import bounds, remainder
from pqecheck.engine.equivalence.matching import Matching, image_of
from pqecheck.engine.equivalence.rewriting import rewritten
from pqecheck.engine.parts import Part
from pqecheck.engine.steps import Removable, Step, Success
from pqecheck.engine.tools import Tools
from pqecheck.engine.verpqe import VerPQE
from pqecheck.problem import Claim, Problem, Side, variables_in


class Attempt:
    def __init__(self, premise: Side, goal: Side, matching: Matching, tools: Tools) -> None:
        image = image_of(premise, goal, matching)
        goals = [list(map(image.__getitem__, clause)) for clause in goal.clauses]
        unmatched = {literal for literal in image.values() if literal > premise.variables}
        problem = Problem(goals, unmatched, range(1, len(goals) + 1))
        self.claim = Claim(problem, premise.clauses, premise.variables + goal.variables)
        self.matching, self._y, self._tools = matching, set(premise.shown), tools
        self.blamed: set[int] = set()
        """The variables of the goals that the first stage left, unless those were too many."""

    def run(self) -> Iterator[Removable | Success]:
        """A point for each stage that fails, and a success unless the last one does."""
        reduction = rewritten(self.claim, set(map(abs, self.matching.values())), self._tools)
        reduced, steps, failures = reduction.claim, list[Step](), 0
        for outcome in remainder.take_out(reduced, self.claim, self._tools):
            if isinstance(outcome, Step):
                steps.append(outcome)
                continue
            if not failures:
                yield outcome
            if (failures := failures + 1) > bounds.SECOND_STAGE or not self.matching:
                return
        left = sorted(set(range(len(reduced.problem.take))).difference(*(step.taken for step in steps)))
        if len(left) > bounds.SECOND_STAGE:
            return
        self.blamed = variables_in(map(reduced.problem.clauses.__getitem__, left))
        for outcome in self._second_stage(reduced, left) if left else ():
            if isinstance(outcome, Removable):
                yield outcome
                return
            steps.append(outcome)
        yield Success(reduction, steps)

    def _second_stage(self, reduced: Claim, left: list[int]) -> Iterator[Step | Removable]:
        everything = [*reduced.problem.clauses, *reduced.solution]
        origins = [*left, *range(len(reduced.problem.take), len(everything))]
        clauses = list(map(everything.__getitem__, origins))
        variables = variables_in(clauses)
        claim = Claim(Problem(clauses, variables - self._y, range(1, len(left) + 1)), [], reduced.variables)
        free = variables & self._y
        with closing(VerPQE(Part(claim, origins), self._tools)) as engine:
            for outcome in engine.take_out():
                yield outcome if isinstance(outcome, Step) else Removable({x for x in outcome.point if abs(x) in free})

"""Known gates: a side that was read as a graph comes with its definitions, so nobody has to search for them.

As goals, they become premises at once, as in the pass `definitions`. To show the root true, a solver then needs only
the half of each definition that can force it so, as in the encoding of Plaisted and Greenbaum. If those halves have a
model in which the root is false, the root is false for that model's inputs.

As premises, one sweep over them is unit propagation from the inputs to the root. With a bit for each goal it shows
many goals implied at once, and for a decomposable graph it misses none.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import NotImplied, Reduction, Rewrite
from pqecheck.engine.implication import Implication
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass
from pqecheck.problem import Clause

SWEEP_WIDTH = 4096  # goals in one sweep; each gate holds a bit for all of them


def assume(task: Task, context: Context) -> Reduction:
    """Make the gates among the goals premises. A gate that reads a hidden variable stays a goal."""
    hidden = set(task.hidden)
    rewrites = []
    goals: list[Clause] = []
    definitions: list[Clause] = []
    for gate, group in groupby(task.f[: task.goal_gates], lambda clause: abs(clause[0])):
        clauses = list(group)
        if gate in hidden and hidden.isdisjoint([abs(literal) for clause in clauses for literal in clause[1:]]):
            hidden.remove(gate)
            rewrites.append(Rewrite("define", gate, clauses))
            definitions += clauses
        else:
            goals += clauses
    goals += task.f[task.goal_gates :]
    reduced = replace(
        Task.with_goals_first(goals, [], [*task.h, *definitions], hidden, task.variables),
        has_premise_gates=task.has_premise_gates,
        root_gates=len(definitions),
        shares_hidden=task.shares_hidden,
    )
    return Reduction(rewrites, reduced)


def halve(implication: Implication, context: Context) -> Iterator[NotImplied]:
    """Leave out of the premises the halves of gates that cannot make an open clause true."""
    gates = implication.root_gates
    wanted = set(chain.from_iterable(implication.clauses_at(implication.open)))
    needed = []
    for index in reversed(gates):
        output, *rest = implication.formula[index]
        if output in wanted:
            needed.append(index)
            wanted.update(-literal for literal in rest)
    implication.premises = [index for index in implication.premises if index not in gates] + needed[::-1]
    yield from ()


def sweep(implication: Implication, context: Context) -> Iterator[NotImplied]:
    """Settle the open clauses whose negation propagates through the premises, in their order, to a conflict."""
    premises = [clause for clause in implication.clauses_at(implication.premises) if clause]
    still_open = []
    for start in range(0, len(implication.open), SWEEP_WIDTH):
        context.progress.check_time()
        indices = implication.open[start : start + SWEEP_WIDTH]
        refuted = _refuted(premises, implication.clauses_at(indices))
        still_open += [index for place, index in enumerate(indices) if not refuted >> place & 1]
    implication.leave_open(still_open)
    yield from ()


def _refuted(premises: Sequence[Clause], goals: Sequence[Clause]) -> int:
    """Return a bit for each goal whose negation gives a conflict, if each premise may force its first literal."""
    false: dict[int, int] = defaultdict(int)  # for a literal, the goals under whose negation it is false
    for place, goal in enumerate(goals):
        for literal in goal:
            false[literal] |= 1 << place
    all_goals = (1 << len(goals)) - 1
    refuted = 0
    for first, *rest in premises:
        forced = all_goals
        for literal in rest:
            forced &= false[literal]
            if not forced:
                break
        if forced:
            false[-first] |= forced
            refuted |= forced & false[first]
    return refuted


def _has_goal_gates(task: Task, context: Context) -> bool:
    return task.goal_gates > 0


def _has_root_gates(implication: Implication, context: Context) -> bool:
    return bool(implication.open and implication.root_gates)


def _has_premise_gates(implication: Implication, context: Context) -> bool:
    return bool(implication.open and implication.has_premise_gates)


_PURPOSE = "Use the gates of a file that is no CNF as they are, and propagate through them for many clauses at once."
ASSUME = Pass("gates", _PURPOSE, assume, _has_goal_gates)
HALVE = Pass("gates", _PURPOSE, halve, _has_root_gates)
SWEEP = Pass("gates", _PURPOSE, sweep, _has_premise_gates)

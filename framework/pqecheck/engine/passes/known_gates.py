"""Known gates: a side that was read as a graph comes with its definitions, so nobody has to search for them.

As goals, they become premises at once, as in the pass `definitions`. As premises, one sweep over them in their order
is unit propagation from the inputs to the root. With a bit for each goal it shows many implied at once, and
for a decomposable graph it misses none. It is sound for any clauses, since it only propagates.

To show a gate true, a solver needs only the half of each definition that can force it so, as in the encoding of
Plaisted and Greenbaum. A model of those halves in which it is false has inputs under which it is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from operator import neg

from pqecheck.engine import effort
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Reduction, Rewrite
from pqecheck.problem import Claim, Clause, Problem


def assumed(claim: Claim, definitions: int, context: Context) -> Reduction:
    """G starts with so many clauses that define gates, each with its gate first. One that reads X stays a goal."""
    (f, quantified, _), h, variables = claim
    x, rewrites, goals, premises = set(quantified), [], list[Clause](), list(h)
    for gate, group in groupby(f[:definitions], lambda clause: abs(clause[0])):
        clauses = list(group)
        if gate in x and x.isdisjoint([abs(literal) for clause in clauses for literal in clause[1:]]):
            x.remove(gate)
            rewrites.append(Rewrite("define", gate, clauses))
            premises += clauses
        else:
            goals += clauses
    goals += f[definitions:]
    return Reduction(rewrites, Claim(Problem(goals, x, range(1, len(goals) + 1)), premises, variables))


def halves(premises: Sequence[Clause], definitions: int, goals: Sequence[Clause]) -> list[int]:
    """The indices of the premises that matter for these goals, if the last so many are definitions in their order."""
    first, wanted, indices = len(premises) - definitions, set(chain.from_iterable(goals)), []
    for index in range(len(premises) - 1, first - 1, -1):
        if premises[index][0] in wanted:
            indices.append(index)
            wanted.update(map(neg, premises[index][1:]))
    return [*range(first), *reversed(indices)]


def swept(premises: Sequence[Clause], goals: Sequence[Clause], context: Context) -> Iterator[int]:
    """The indices of the goals whose negation propagates to a conflict, if each premise forces its first literal."""
    for start in range(0, len(goals), effort.SWEEP_WIDTH):
        context.progress.check_time()
        chunk, false = goals[start : start + effort.SWEEP_WIDTH], defaultdict[int, int](int)
        for index, goal in enumerate(chunk):
            for literal in goal:
                false[literal] |= 1 << index
        everywhere, refuted = (1 << len(chunk)) - 1, 0
        for first, *rest in filter(None, premises):
            forced = everywhere
            for literal in rest:
                if not (forced := forced & false[literal]):
                    break
            else:
                false[-first] |= forced
                refuted |= forced & false[first]
        yield from (start + index for index in range(len(chunk)) if refuted >> index & 1)

"""Independent parts: G is split into groups that share no hidden variable, and each is checked by itself.

With y fixed, the parts have no variable in common. So F has a model with that y exactly if each part has one, and a
repair of one part touches no clause of another. The plugs of the parts then add up, where they would multiply.
The premises outside a part still say which y matter. They go along as its H, and their variables count as free there.
"""

from collections.abc import Iterator

from pqecheck.engine.context import Context
from pqecheck.engine.task import Task
from pqecheck.engine.technique import Pass
from pqecheck.engine.union_find import components


def parts(task: Task, context: Context) -> Iterator[Task]:
    """Yield the parts that have a goal, the smallest first. The clauses with no hidden variable make up one part."""
    goals = set(task.goals)
    hidden_literals = [task.hidden_literals.intersection(clause) for clause in task.f]
    groups = [group for group in components(hidden_literals) if not goals.isdisjoint(group)]
    connected = components(task.clauses)
    component_of = {index: number for number, component in enumerate(connected) for index in component}
    for own in sorted(groups, key=len):
        reached = {index for number in {component_of[index] for index in own} for index in connected[number]}
        around = sorted(reached.difference(own) - goals)
        hidden = {abs(literal) for index in own for literal in hidden_literals[index]}
        context.progress.add("parts")
        yield task.part(own, goals, hidden, around)


PASS = Pass(
    "parts",
    "Split a large G into groups that share no quantified variable, and check each group by itself.",
    parts,
    counters=("parts",),
)

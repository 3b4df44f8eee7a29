"""A reference PQE solver. It runs the verifier's steps, and adds a clause to H wherever the verifier would reject H."""

from collections.abc import Iterator
from contextlib import closing

from pqecheck.engine import schedules
from pqecheck.engine.context import Context
from pqecheck.engine.cores import Refuter, short_core
from pqecheck.engine.driver import is_large, rewrite, run_ver_pqe, split
from pqecheck.engine.search import Search
from pqecheck.engine.task import Task
from pqecheck.errors import Fault
from pqecheck.problem import Claim, Clause, rename, variables_in


def solve(claim: Claim, context: Context) -> Iterator[list[int]]:
    """Yield the clauses of a solution. F implies each one, so they are of use even if the rest never come."""
    task = Task.of(claim)
    clauses = _for_large_g(task, context) if is_large(task, schedules.SOLVE, context) else _by_plugs(task, context)
    for clause in clauses:
        context.progress.add("solution_clauses")
        context.progress.add("implied")
        yield sorted(clause, key=abs)
    context.progress.set("redundant", len(task.goals))


def _for_large_g(task: Task, context: Context) -> Iterator[Clause]:
    """Yield the goals that the rewrites leave with no hidden variable, and then what each part needs."""
    if reduction := rewrite(task, schedules.SOLVE, context):
        task = reduction.task
    free = task.free_goals()
    for index in free:
        yield task.f[index]
    for part in split(task.without_goals(set(free)), schedules.SOLVE, context):
        yield from _by_plugs(part, context)


def _by_plugs(task: Task, context: Context) -> Iterator[Clause]:
    """Yield, against each removable point, a short clause that F implies and that the point's y falsifies."""
    with closing(Search(task, context)) as search:
        names = search.formula.names
        # H is not in the formula yet. Its variables may be hidden ones of another part.
        free = sorted(variables_in(search.formula.all_clauses) - search.formula.quantified)
        while removable := run_ver_pqe(search, schedules.SOLVE):
            y = [variable if names[variable] in removable.point else -variable for variable in free]
            with context.progress.step("shortening"):
                refuter = Refuter(search.model_solver(), [search.whole_formula])
                core = refuter.core_of(y)
                if core is None:
                    raise Fault(f"{context.backend} finds a model for a y that had none")
                clause = [-literal for literal in short_core(refuter, y, core)]
            search.add_to_h(clause)
            yield rename(clause, names)

"""Enumeration: a large part that reads few free variables is solved once for each of their values that can occur.

This is ChkRed with the paper's plugs, where the point needs no x: if all the clauses with a hidden variable are goals,
every y that the premises allow is worth a look. So one solver holds only the premises, the other only the goals, and
a plug costs a tenth as much. CADET does the same on the interface of what it has not determined.
"""

from contextlib import closing

from pqecheck.engine.budget import Budget
from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, Removable
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.search import Search
from pqecheck.engine.technique import Pass
from pqecheck.engine.verpqe import Redundancy, chk_red
from pqecheck.problem import Clause, Renumbering, rename, variables_in
from pqecheck.strategy import Repair

GOALS = 2000  # from here on, an ordinary plug is expensive
INTERFACE = 16  # free variables that the goals may read
FIRST_PLUGS = 1 / 512  # ordinary ones for each value of those variables, since a good strategy may need few


def enumerate_interface(search: Search, context: Context) -> Redundancy:
    """Settle all of G."""
    interface = _interface(search)
    search.test_all_goals()
    outcome = chk_red(search, Budget(FIRST_PLUGS * 2 ** len(interface)))
    if outcome is None:
        outcome = _enumerated(search.formula, _goals(search), _premises(search), interface, context)
    return outcome


def _applies(search: Search, context: Context) -> bool:
    if search.tested or len(search.goals) < max(GOALS, 2) or len(_interface(search)) > INTERFACE:
        return False
    return search.formula.quantified.isdisjoint(variables_in(_premises(search)))


PASS = Pass(
    "enumeration",
    "Solve a large part once for each value of its free variables, if those are few.",
    enumerate_interface,
    _applies,
    requires="joint",
)


def _goals(search: Search) -> list[Clause]:
    return [search.formula.all_clauses[index] for index in search.goals]


def _premises(search: Search) -> list[Clause]:
    goals = set(search.goals)
    return [clause for index, clause in enumerate(search.formula.all_clauses) if index not in goals]


def _interface(search: Search) -> list[int]:
    """Return the free variables that the goals read."""
    return sorted(variables_in(_goals(search)) - search.formula.quantified)


def _enumerated(
    formula: IndexedFormula, goals: list[Clause], premises: list[Clause], interface: list[int], context: Context
) -> Evidence | Removable:
    """Find a model of the goals for each value of the interface, or a value that the premises allow and has none."""
    numbers = Renumbering()
    shown = numbers.of(interface)  # these come first, so that their values can be read alone
    shown_literals = {*shown, *(-variable for variable in shown)}
    goals = [numbers.of(clause) for clause in goals]
    goal_variables = len(numbers.names) - 1
    premises = [numbers.of(clause) for clause in premises]
    evaluator = IndexedFormula(goals, set(), numbers.names, ())
    border = [clause for clause in goals if not shown_literals.isdisjoint(clause)]
    repairs: list[Repair] = []

    with closing(context.solver()) as points, closing(context.solver()) as models:
        models.add(goals)
        while points.solve():
            y = points.model(len(shown))
            if not models.solve(sorted(y)):
                if not premises:
                    return Removable(set(rename(points.model(len(numbers.names) - 1), numbers.names)))
                points.add(premises)  # only now, since they make each point more expensive
                premises = []
                continue
            model = models.model(goal_variables)
            if not model.issuperset(y) or evaluator.falsified(model):
                raise models.fault("gave a wrong model: it falsifies a clause or an assumption")
            if len(repairs) >= 2 ** len(shown):
                raise points.fault("gave a wrong model: it has been excluded already")
            x = model - y
            needed = {min(y.intersection(clause)) for clause in border if x.isdisjoint(clause)}
            points.add([[-literal for literal in needed]])
            repairs.append(Repair(tuple(x)))
            context.progress.add("plugs")
    return Evidence(formula.origins, repairs, rename(numbers.names, formula.names))

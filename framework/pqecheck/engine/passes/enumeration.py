"""Enumeration: a large part that reads few free variables is solved once for each of their values that can occur.

This is ChkRed with the paper's plugs, where the point needs no x: if all the clauses of X are goals, every y that the
premises allow is worth a look. So one solver holds only the premises, the other only the part, and a plug costs a
tenth. CADET does the same on the interface of what it has not determined.
"""

from contextlib import closing
from itertools import filterfalse
from operator import neg

from pqecheck.engine.context import Context
from pqecheck.engine.evidence import Evidence, Redundancy, Redundant, Removable
from pqecheck.engine.formula import IndexedFormula
from pqecheck.engine.search import Search
from pqecheck.problem import Renumbering, rename, variables_in
from pqecheck.strategy import Repair


def interface(search: Search) -> set[int] | None:
    """The free variables of G, if no other clause has a variable of X."""
    formula, taken = search.formula, set(search.taken)
    if formula.quantified & variables_in(c for index, c in enumerate(formula.all_clauses) if index not in taken):
        return None
    return variables_in(map(formula.all_clauses.__getitem__, taken)) - formula.quantified


def enumerated(search: Search, free: set[int], context: Context) -> Redundancy:
    formula, taken, numbers, repairs = search.formula, set(search.taken), Renumbering(), list[Repair]()
    shown = {*numbers.of(sorted(free)), *numbers.of(map(neg, free))}  # first, so that a point can be read alone
    goals, variables = [numbers.of(formula.all_clauses[index]) for index in search.taken], len(numbers.names) - 1
    premises = [numbers.of(clause) for index, clause in enumerate(formula.all_clauses) if index not in taken]
    part = IndexedFormula(goals, set(), numbers.names, search.taken)
    border, asking = list(filterfalse(shown.isdisjoint, goals)), not premises
    with closing(context.solver()) as points, closing(context.solver()) as models:
        models.add(goals)
        while points.solve():
            if models.solve(sorted(y := points.model(len(free)))):
                model = models.model(variables)
                if not model >= y or part.falsified(model):
                    raise models.fault("gave a wrong model: it falsifies a clause or an assumption")
                if len(repairs) >> len(free):
                    raise points.fault("gave a wrong model: it has been excluded already")
                x = model - y
                points.add([list({-min(y.intersection(clause)) for clause in filter(x.isdisjoint, border)})])
                repairs.append(Repair(tuple(x)))
                context.progress.add("plugs")
            elif asking:
                return Removable(set(rename(points.model(len(numbers.names) - 1), numbers.names)))
            else:  # only now, since they make each point dearer
                points.add(premises)
                asking = True
    return Redundant(Evidence(formula.origins, repairs, rename(numbers.names, formula.names)))

"""Formulas, problems and claims as text."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count

from pqecheck.formats.names import spelled
from pqecheck.formats.phrases import printable
from pqecheck.problem import Claim, Clause, Problem, Side, largest_variable, variables_in

_LONGEST_ARGUMENT = 2**17 - 1000  # Linux allows 2**17 bytes, and there may be a flag in front


def line_of(literals: Iterable[int], lead: str = "") -> str:
    """Return a line of DIMACS: any leading words, the literals, and the closing 0."""
    return " ".join([*lead.split(), *map(str, literals), "0\n"])


def format_cnf(clauses: Iterable[Clause], prefix: Iterable[tuple[str, Iterable[int]]] = ()) -> str:
    """Return DIMACS, or QDIMACS if there is a prefix. That is a list of pairs of `a` or `e`, and variables."""
    clauses = list(clauses)
    blocks = [(kind, sorted(block)) for kind, block in prefix]
    variables = largest_variable(chain(clauses, (block for _, block in blocks)))
    lines = [f"p cnf {variables} {len(clauses)}\n"]
    lines += [line_of(block, kind) for kind, block in blocks]
    lines += [line_of(clause) for clause in clauses]
    return "".join(lines)


def format_problem(problem: Problem, comments: Sequence[str] = ()) -> str:
    """Return a problem as QDIMACS with a `c take` line, after these comment lines."""
    notes = "".join(" ".join(comment.split()) + "\n" for comment in comments)
    return notes + line_of(problem.take, "c take") + format_cnf(problem.clauses, [("e", problem.quantified)])


def format_solution(clauses: Sequence[Clause], names: Mapping[int, str], partial: bool = False) -> str:
    """Return a solution as DIMACS. Each clause that has a named variable comes after a comment that spells it out."""
    lines = []
    if partial:
        lines.append("s PARTIAL\n")  # no reader of DIMACS takes this for a header or a comment
        lines.append("c This is not a whole solution: F implies these clauses, and more may be needed.\n")
    lines.append(f"p cnf {largest_variable(clauses)} {len(clauses)}\n")
    for clause in clauses:
        if names and any(abs(literal) in names for literal in clause):
            lines.append(f"c by name: {printable(' | '.join(spelled(clause, names)))}\n")
        lines.append(line_of(clause))
    return "".join(lines)


def format_side(side: Side) -> str:
    """Return a side of `equiv` as DIMACS, with Y as model counters write it."""
    header = f"p cnf {side.variables} {len(side.clauses)}\n"
    return header + line_of(side.shown, "c p show") + "".join(line_of(clause) for clause in side.clauses)


def format_take(positions: Sequence[int]) -> str:
    """Return the positions as `--take` reads them.

    Fewer programs can read ranges, so those are used only where the plain list is too long for an argument.
    """
    text = ",".join(map(str, positions)) or "none"
    if len(text) < _LONGEST_ARGUMENT:
        return text
    runs: list[list[int]] = []
    for position in positions:
        if runs and position == runs[-1][-1] + 1:
            runs[-1].append(position)
        else:
            runs.append([position])
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def format_qbf(claim: Claim) -> str:
    """Return a 2QBF in QDIMACS that is true exactly if the claim is, for a second opinion.

        ∀X,Y ∃X′ [(F(X,Y) → H(Y)) ∧ (H(Y) ∧ (F∖G)(X,Y) → F(X′,Y))]

    Each implication is one clause: either some clause of its premise is false, or its conclusion holds. Each of these
    cases has a selector variable. There is no empty block, empty clause or tautology, since solvers differ on those.
    """
    clauses, quantified, take = claim.problem
    solution = claim.solution
    if not variables_in(solution).isdisjoint(quantified):
        return "c H holds a variable of X\n" + format_cnf([[1], [-1]], [("e", [1])])

    variables = sorted(variables_in(chain(clauses, solution)))
    fresh = count(1)
    universal = {variable: next(fresh) for variable in variables}
    primed = {variable: next(fresh) if variable in quantified else universal[variable] for variable in variables}
    matrix: list[Clause] = []

    def require(selector: int, clause: Clause, numbers: dict[int, int]) -> None:
        """Make the selector imply the clause, with its variables renumbered."""
        literals = {numbers[x] if x > 0 else -numbers[-x] for x in clause}
        if not any(-literal in literals for literal in literals):
            matrix.append([-selector, *sorted(literals, key=abs)])

    def falsifier(clause: Clause) -> int:
        """Return a new selector that implies that the clause is false."""
        selector = next(fresh)
        for literal in set(clause):
            require(selector, [-literal], universal)
        return selector

    f_is_false = [falsifier(clause) for clause in clauses]
    h_is_false = [falsifier(clause) for clause in solution]
    taken = set(take)
    rest_is_false = [selector for position, selector in enumerate(f_is_false, 1) if position not in taken]
    h_holds = next(fresh)
    for clause in solution:
        require(h_holds, clause, universal)
    primed_f_holds = next(fresh)
    for clause in clauses:
        require(primed_f_holds, clause, primed)
    matrix.append([*f_is_false, h_holds])
    matrix.append([*h_is_false, *rest_is_false, primed_f_holds])

    outer = set(universal.values())
    inner = variables_in(matrix) - outer
    prefix = [(kind, block) for kind, block in (("a", outer), ("e", inner)) if block]
    return "c true exactly if H is a solution\n" + format_cnf(matrix, prefix)

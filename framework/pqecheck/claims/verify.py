"""From a problem and its supposed solution to the claim of `verify`."""

from typing import NamedTuple

from pqecheck.claims.encoding import encode
from pqecheck.claims.options import Options, ProblemSource, SolutionSource
from pqecheck.claims.pairing import Pairing, generated, pair, unpaired
from pqecheck.claims.problems import SWAPPED, ProblemReading, read_problem
from pqecheck.claims.sources import CnfSource, GraphSource, Source, load_answer, root_of
from pqecheck.errors import InputError
from pqecheck.formats.dialects import QUANTIFIERS
from pqecheck.formats.forms.graph import Graph
from pqecheck.problem import Claim, largest_variable, renamed


class VerifyReading(NamedTuple):
    claim: Claim
    problem: ProblemReading
    why: str = ""
    """How the solution was paired, if not simply by number."""
    own: Claim | None = None
    """The problem as the user knows it, if H is a graph. Its gates then follow F in `claim`, and count as free."""


def read_verify(given_problem: ProblemSource, given_solution: SolutionSource, options: Options) -> VerifyReading:
    """Read both files, and put the solution into the problem's numbers."""
    problem = read_problem(given_problem, options)
    answer = load_answer(given_solution, "the solution", options, partial=not problem.problem.take)
    if isinstance(answer, Graph):
        return _with_graph(problem, GraphSource(answer, [root_of(answer, options.root)]), options)
    if options.root is not None:
        raise InputError("--root is for a solution with several outputs, and this one is a CNF")
    return _with_clauses(problem, answer, options)


def _with_clauses(problem: ProblemReading, answer: CnfSource, options: Options) -> VerifyReading:
    for listing in answer.file.lists if answer.file else ():
        if listing.keyword in QUANTIFIERS:
            raise InputError(f"{answer.name}:{listing.line}: a solution has no quantifiers; {SWAPPED}")
    pairing = _paired(problem, answer, options)
    if pairing.literals is None:
        claim = Claim(problem.problem, answer.clauses, max(problem.source.variables, answer.variables))
        return VerifyReading(claim, problem)
    h = renamed(answer.clauses, pairing.literals)
    claim = Claim(problem.problem, h, max(problem.source.variables, largest_variable(h)))
    return VerifyReading(claim, problem, f"H is paired {pairing.rule}")


def _with_graph(problem: ProblemReading, answer: GraphSource, options: Options) -> VerifyReading:
    """Each y gives the gates exactly one value. So their definitions can join F, and H is the root alone."""
    pairing = _paired(problem, answer, options)
    literals = {edge: pairing.partner(answer.literals[edge]) for edge in answer.used_edges}
    inputs = set(map(abs, literals.values()))
    own = Claim(problem.problem, [], max([problem.source.variables, *inputs]))
    if quantified := inputs & problem.problem.quantified:
        claim = own._replace(solution=[[min(quantified)]])
    else:
        definitions, [root], gates = encode(answer.graph, answer.roots, literals, max([problem.above(), *inputs]))
        f = [*problem.problem.clauses, *definitions]
        claim = Claim(problem.problem._replace(clauses=f), [[root]], gates[-1])
    return VerifyReading(claim, problem, f"H is {answer.description}, with its inputs paired {pairing.rule}", own)


def _paired(problem: ProblemReading, answer: Source, options: Options) -> Pairing:
    """A solution has no variables of its own, so each that it uses needs a partner."""
    pairing = pair(problem.source, answer, problem.y(), options)
    for variable in unpaired(answer, pairing):
        word = answer.word_for(variable)
        if variable in generated(answer):
            cause = f"H still has the variable {word!r}, which its tool has added"
            raise answer.error(variable, f"{cause}; have the tool eliminate it, or check the answer with `equiv`")
        cause = f"{word!r} is paired with no variable of {problem.source.name}"
        raise answer.error(variable, f"{cause}; mend the name, or give --map with a line like `{word} 12`")
    return pairing

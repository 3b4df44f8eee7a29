"""A solution that has names or a map, or is no CNF, as clauses in the numbers of its problem."""

from typing import NamedTuple

from pqecheck.claims.encoding import encode
from pqecheck.claims.graph_source import GraphSource, root_of
from pqecheck.claims.options import Options
from pqecheck.claims.pairing import Pairing, generated, pair, unpaired
from pqecheck.claims.problems import ProblemReading
from pqecheck.claims.projection import y_of
from pqecheck.claims.sources import CnfSource, Source
from pqecheck.formats.forms.graph import Graph
from pqecheck.problem import Claim, largest_variable, renamed


class PairedSolution(NamedTuple):
    """The fields mean the same as in `VerifyReading`."""

    claim: Claim
    why: str = ""
    own: Claim | None = None


def pair_solution(problem: ProblemReading, answer: CnfSource | Graph, options: Options) -> PairedSolution:
    """Pair the solution's variables with the problem's, and return the claim."""
    if isinstance(answer, Graph):
        return _with_graph(problem, GraphSource(answer, [root_of(answer, options.root)]), options)
    pairing = _paired(problem, answer, options)
    if pairing.literals is None:
        return PairedSolution(Claim(problem.problem, answer.clauses, max(problem.source.variables, answer.variables)))
    h = renamed(answer.clauses, pairing.literals)
    claim = Claim(problem.problem, h, max(problem.source.variables, largest_variable(h)))
    return PairedSolution(claim, f"H is paired {pairing.rule}")


def _with_graph(problem: ProblemReading, answer: GraphSource, options: Options) -> PairedSolution:
    """Return the claim for a graph. Each y gives its gates one value, so they can join F, and H is the root."""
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
    return PairedSolution(claim, f"H is {answer.description}, with its inputs paired {pairing.rule}", own)


def _paired(problem: ProblemReading, answer: Source, options: Options) -> Pairing:
    """Return the pairing. A solution has no variables of its own, so one that has no partner is refused."""
    pairing = pair(problem.source, answer, y_of(problem), options)
    strays = unpaired(answer, pairing)
    if not strays:
        return pairing

    variable = strays[0]
    word = answer.word_for(variable)
    if variable in generated(answer):
        cause = f"H still has the variable {word!r}, which its tool has added"
        raise answer.error(variable, f"{cause}; have the tool eliminate it, or check the answer with `equiv`")
    cause = f"{word!r} is paired with no variable of {problem.source.name}"
    raise answer.error(variable, f"{cause}; mend the name, or give --map with a line like `{word} 12`")

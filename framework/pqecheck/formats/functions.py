"""From a problem and its Skolem functions to one direction of a pair.

The premise side is F, or with `total` nothing, and the goal side is F with the functions put in. Both count the
functions' gates as part of Y, which the premise side defines, so the claim is the same.
"""

import os
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.answers import words_of
from pqecheck.formats.forms.encoding import encode, support
from pqecheck.formats.forms.graph import Graph, Input
from pqecheck.formats.forms.ports import paired, prefix_of
from pqecheck.formats.inputs import ClaimReader, ProblemSource
from pqecheck.formats.maps import Map, read_map
from pqecheck.formats.names import Naming, believable, names_of, plain
from pqecheck.formats.sources import FORM_NAMES, load
from pqecheck.formats.text import Path, counted
from pqecheck.limits import Limits
from pqecheck.problem import Pair, Problem, Side, variables_in


class SkolemReading(NamedTuple):
    claim: Pair
    problem: Problem
    y: Sequence[int]
    names: dict[int, str]
    why: str
    definitions: int
    """How many clauses the functions have become."""


class SkolemReader(NamedTuple):
    problem: ProblemSource
    functions: Path
    strict: bool = False
    quantified: Sequence[int] | None = None
    total: bool = False
    format: str | None = None
    map: Map | None = None

    def read(self, limits: Limits) -> SkolemReading:
        problem, other = ClaimReader(self.problem, [], self.quantified, "none", self.strict).variables(limits)
        graph, (f, x, _) = load(self.functions, "the functions", self.format, self.strict, limits), problem
        if not isinstance(graph, Graph) or graph.form not in ("aiger", "smtlib", "dddmp"):
            name = os.fspath(self.functions) if isinstance(self.functions, str | os.PathLike) else "the functions"
            raise InputError(f"{name}: expected functions, as the outputs of an AIGER circuit or as `define-fun`s")
        # An output's edge is its place here, after all the nodes, since two may have one function.
        outputs = [Input(edge, name, None, 1) for edge, name in enumerate(graph.roots, len(graph.nodes))]
        roots, used = dict(zip((port.edge for port in outputs), graph.roots.values(), strict=True)), variables_in(f)
        if self.map:
            found, how = read_map(self.map, words_of(graph, outputs), other.words, limits), "by the map"
        else:
            ports = _function_ports(graph, outputs, other.namings)
            orders = sorted(x), sorted(x & used)
            found, how = paired(graph, ports, ports, other._replace(orders=orders, bounded=False))
        chosen = {
            found[port.edge]: roots[port.edge] for port in outputs if 0 < abs(found.get(port.edge, 0)) <= other.above
        }
        for variable in sorted(set(map(abs, chosen)) - x)[:1]:
            raise graph.error(1, f"an output stands for variable {variable}, which is not in X; give --map")
        inputs = support(graph, chosen.values())
        literals, by = (found, how) if self.map else paired(graph, graph.inputs, inputs, other)
        for port in (port for port in inputs if abs(literals.get(port.edge, 0)) in x or port.edge not in literals):
            raise graph.error(port.line, f"a function reads {port.name or port.number!r}, which is no variable of Y")
        if left := (x & used) - set(map(abs, chosen)):
            graph.doubt(
                1,
                f"{counted(len(left), 'variable')} of X, from {min(left)} on, had no function, and stay quantified",
            )

        y = sorted(used.union(abs(literals[port.edge]) for port in inputs) - x)
        definitions, values, gates = encode(graph, list(chosen.values()), literals, max([other.above, *y]))
        image = {
            sign * literal: sign * value for literal, value in zip(chosen, values, strict=True) for sign in (1, -1)
        }
        goal = Side([list(map(image.get, clause, clause)) for clause in f], [*y, *gates], gates[-1])
        premise = goal._replace(clauses=definitions if self.total else [*f, *definitions])
        why = f"FUNCTIONS is {FORM_NAMES[graph.form]}, with its inputs paired {by}"
        why += f", and {counted(len(chosen), 'output')} {how}"
        if over := [port.name for port in outputs if found.get(port.edge) not in chosen]:
            why += f"; passed over, as they name no variable: {', '.join(map(repr, over[:5]))}{', …' * (len(over) > 5)}"
        why += "; the claim is for every y" * self.total
        return SkolemReading(
            Pair(premise, goal), problem, y, names_of(believable(other.namings)), why, len(definitions)
        )


def _function_ports(graph: Graph, outputs: list[Input], namings: Sequence[Naming]) -> list[Input]:
    """The outputs that may name a variable. Others, such as a flag or a helper, would spoil the rules."""
    if all(port.name in (f"o{index}", str(index)) for index, port in enumerate(outputs)):
        return [port._replace(name=None) for port in outputs]
    known = {name for naming in namings for name in (naming.name, naming.written)}
    prefixes = Counter(prefix_of(port.name) for port in outputs)
    del prefixes[None]
    numbered = [prefix for prefix in {prefix_of(port.name) for port in graph.inputs} if prefix in prefixes] or prefixes
    named = [port for port in outputs if plain(port.name or "") in known]
    return max(named, [port for port in outputs if prefix_of(port.name) in numbered], key=len) or outputs

"""The encoding, the count and the pass for known gates against truth tables, with no solver and no file.

A table is an integer: bit r is the value where variable v has bit v − 1 of r.
"""

from collections import Counter
from functools import reduce
from hashlib import sha256
from itertools import combinations, groupby
from operator import and_, or_
from random import Random

import pytest

from pqecheck.claims import encoding
from pqecheck.claims.counting import count_models
from pqecheck.claims.encoding import encode
from pqecheck.formats.forms import parse
from pqecheck.formats.forms.graph import AND, INPUT, ITE, OR, TRUE, Graph
from pqecheck.limits import DEFAULT_LIMITS
from pqecheck.problem import variables_in
from support import SEEDS, random_clause

pytestmark = pytest.mark.soundness

VARIABLES, ALL = [1, 2, 3, 4, 5], 2**32 - 1
COLUMNS = {s * v: sum(1 << r for r in range(32) if r >> v - 1 & 1 == (s > 0)) for v in VARIABLES for s in (1, -1)}


def meet(tables):
    return reduce(and_, tables, ALL)


def join(tables):
    return reduce(or_, tables, 0)


def exists(table, variables):
    for v in variables:
        low = (table & COLUMNS[-v]) | (table & COLUMNS[v]) >> 2 ** (v - 1)
        table = low | low << 2 ** (v - 1)
    return table


def some_graph(random, decomposable=False):
    """With shared nodes, constants and negated edges, and with inputs that share a variable or are its negation."""
    graph = Graph("f", "nnf", True, DEFAULT_LIMITS)
    variables = random.sample([*VARIABLES, random.choice(VARIABLES)], 6)
    literals = {graph.input(None, v, 0): v * random.choice((1, -1)) for v in variables}
    reads = {TRUE: set()} | {edge: {abs(literal)} for edge, literal in literals.items()}
    for number in range(1, random.randint(2, 10)):
        kind, children, seen = random.choice((AND, OR, ITE)), [], set()
        for place in range(3 if kind == ITE else random.choice((0, 1, 2, 2, 2, 2, 3, 3))):
            nodes = [n for n in reads if not (decomposable and reads[n] & seen)]
            node = random.choice(random.choice((nodes, nodes[-3:])))
            signed = not decomposable or node in literals
            children.append(node * random.choice((1, -1)) if signed else node)
            seen |= reads[node] if kind == AND or (kind == ITE and not place) else set()
        if decomposable and kind == ITE and abs(children[0]) not in literals:
            kind = OR
        root = graph.gate(kind, children, 100 + number, number)
        reads[root] = set().union(*(reads[abs(child)] for child in children))
    return graph, root if decomposable else root * random.choice((1, -1)), literals, reads


def tables_of(graph, literals):
    tables = {}
    for node, (kind, children) in enumerate(graph.nodes[1:], 1):
        below = [tables[child] for child in children]
        if kind == ITE:
            tables[node] = below[0] & below[1] | ~below[0] & below[2]
        else:
            tables[node] = COLUMNS[literals[node]] if kind == INPUT else {AND: meet, OR: join}[kind](below)
        tables[-node] = ALL ^ tables[node]
    return tables


def solved(definitions):
    """The table of each literal. For all inputs, the clauses of each gate have to force it, and only one way."""
    tables = dict(COLUMNS)
    for gate, clauses in groupby(definitions, lambda clause: abs(clause[0])):
        forced = {gate: 0, -gate: 0}
        for first, *rest in clauses:
            forced[first] |= meet(tables[-literal] for literal in rest)
        assert gate not in tables and forced[gate] ^ forced[-gate] == ALL
        tables |= forced
    return tables


def test_the_clauses_define_each_root():
    for random in map(Random, range(SEEDS)):
        graph, root, literals, reads = some_graph(random)
        roots = [root, *random_clause(random, list(reads), 0, 1, 3)][: random.randint(0, 9)]
        above = random.randint(5, 7)
        definitions, encoded, gates = encode(graph, roots, literals, above)
        found, expected = solved(definitions), tables_of(graph, literals)
        assert [found[literal] for literal in encoded] == [expected[edge] for edge in roots]
        assert list(gates) == [v for v in found if v > 5] and definitions[0] == [above + 1]
        used = {literals[entry.edge] for entry in encoding.support(graph, roots)}
        assert set(map(abs, used)) == set().union(*(reads[abs(edge)] for edge in roots))


@pytest.mark.parametrize("decomposable", [False, True])
def test_hidden_inputs_keep_the_projection(decomposable):
    changed = 0
    for random in map(Random, range(4 * SEEDS)):
        graph, root, literals, _ = some_graph(random, decomposable)
        x = random.sample(VARIABLES, random.randint(1, 4))
        hidden = [edge for edge, literal in literals.items() if abs(literal) in x]
        definitions, [encoded], _ = encode(graph, [root], literals, 5, hidden)
        found, expected = solved(definitions)[encoded], tables_of(graph, literals)[root]
        assert exists(found, x) == exists(expected, x)
        assert not decomposable or variables_in([*definitions, [encoded]]).isdisjoint(x)
        changed += found != expected
    assert changed > SEEDS / 2


def test_the_clauses_and_numbers_that_certificates_rest_on_stay():
    """If this fails, the certificates that users have stored are no longer accepted."""
    digest = sha256()
    for seed in range(400):
        graph, root, literals, _ = some_graph(Random(seed), seed % 4 == 0)
        hidden = [edge for edge, literal in literals.items() if abs(literal) <= seed % 3]
        definitions, roots, gates = encode(graph, [root], literals, 5, hidden)
        counted = count_models(graph, root, literals, set(VARIABLES[seed % 3 :]), 5)
        claim = () if counted.shared else (counted.determinism.problem.clauses, counted.determinism.solution)
        digest.update(repr([definitions, roots, list(gates), claim]).encode())
    assert digest.hexdigest()[:16] == "254c1d6f0441278f"


def branches(graph, root):
    """Each gate below the root with its branches, as lists of edges, once negations are pushed to the inputs."""
    kind, children = graph.nodes[abs(root)]
    signed = [child if root > 0 else -child for child in children]
    if kind == ITE:
        own = [[children[0], signed[1]], [-children[0], signed[2]]]
    else:
        own = [signed] if kind in (INPUT, AND if root > 0 else OR) else [[child] for child in signed]
    return reduce(or_, (branches(graph, edge) for branch in own for edge in branch), {root: own})


@pytest.mark.parametrize("decomposable", [False, True])
def test_the_count_has_the_count_and_each_flaw(decomposable):
    outcomes = Counter()
    for random in map(Random, range(3 * SEEDS)):
        graph, root, literals, reads = some_graph(random, decomposable)
        x = random.sample(VARIABLES, random.randint(0, 3))
        total, shared, claim, places = count_models(graph, root, literals, {*VARIABLES, 6} - set(x), 6)
        tables, shareds, overlaps = tables_of(graph, literals), set(), {}
        for edge, own in branches(graph, root).items():
            place = graph.places[abs(edge)]
            pairs = [pair for branch in own for pair in combinations(branch, 2)]
            shareds |= {(place, v) for a, b in pairs for v in reads[abs(a)] & reads[abs(b)]}
            projections = [exists(meet(map(tables.get, branch)), x) for branch in own]
            overlaps[place] = overlaps.get(place, 0) | join(a & b for a, b in combinations(projections, 2))
        if shareds:
            assert shared in shareds
            outcomes["shared"] += 1
            continue
        found, failures = solved(claim.problem.clauses), dict.fromkeys(overlaps, 0)
        for place, [literal] in zip(places, claim.solution, strict=True):
            failures[place] |= found[-literal]
        assert (shared, failures) == (None, overlaps)
        assert (claim.problem[1:], claim.variables) == ((set(), []), max(found))
        if not (overlap := any(overlaps.values())):
            assert total == 2 * exists(tables[root], x).bit_count() >> len(x)
        outcomes[overlap] += 1
    assert len(outcomes) == 3 - decomposable and min(outcomes.values()) > SEEDS / 10


def counted(written, form):
    graph = parse(written.encode(), "f", form, True, DEFAULT_LIMITS)
    return count_models(graph, graph.whole, {entry.edge: entry.number for entry in graph.inputs}, {1, 2, 3}, 5)


def test_literals_that_separate_branches_leave_nothing_to_prove():
    nested = "o 1 0\no 2 0\nt 3 0\n2 3 1 -2 3 0\n2 3 1 -2 -3 0\n1 2 0\n1 3 -1 0\n1 3 1 2 0\n"
    for found in counted(nested, "nnf"), counted("p dnf 3 4\n1 0\n-1 2 0\n-1 -2 3 0\n-3 -2 -1 0\n", "cubes"):
        assert (found.total, found.shared, found.determinism.solution) == (8, None, [])


def test_a_count_has_no_limit_of_its_own():
    found = counted("p dnf 3 200\n" + "1 2 0\n" * 200, "cubes")
    assert len(found.places) == 199


@pytest.mark.parametrize("later", ["2 3 0", "2 0", "-2 0", "4 0", "0"])
def test_an_overlap_of_cubes_is_at_the_later_one(later):
    assert counted(f"p dnf 4 2\n1 0\n{later}\n", "cubes").places == [(3, 2)]

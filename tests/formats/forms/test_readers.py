"""Each reader against truth tables. A table is an integer: bit r is the value where variable v has bit v − 1 of r."""

import gzip
import re
import shutil
import subprocess
import sys
from functools import reduce
from importlib.util import find_spec
from itertools import combinations, count, pairwise
from operator import and_, or_, xor
from random import Random

import pytest
from pysat import formula as pysat

import pqecheck
import support
from pqecheck.errors import InputError, InputWarning
from pqecheck.formats.forms import form_of, parse
from pqecheck.formats.forms.graph import AND, INPUT, ITE, OR
from pqecheck.formats.forms.pysat_formula import graph_of
from pqecheck.formats.text import read_bytes
from pqecheck.limits import DEFAULT_LIMITS, Limits
from support import require, write

soundness = pytest.mark.soundness
VARIABLES = [1, 2, 3, 4]
ALL = 2**16 - 1
COLUMNS = {v: sum(1 << row for row in range(16) if row >> v - 1 & 1) for v in VARIABLES}


def column(literal):
    return COLUMNS[literal] if literal > 0 else ALL ^ COLUMNS[-literal]


def meet(tables):
    return reduce(and_, tables, ALL)


def join(tables):
    return reduce(or_, tables, 0)


def ite(condition, then, otherwise):
    return condition & then | ~condition & otherwise


def read(data, form=None, limits=DEFAULT_LIMITS, strict=True):
    data = data.encode() if isinstance(data, str) else data
    return parse(data, "f", form, strict, limits)


def table(graph, root=None):
    """An input is the variable that its name ends in, or else that of its number."""
    variables = {i.edge: int(re.search(r"\d+$", i.name)[0]) if i.name else i.number for i in graph.inputs}
    values = {}
    for node, (kind, children) in enumerate(graph.nodes[1:], 1):
        below = [values[child] for child in children]
        operation = {AND: meet, OR: join, ITE: lambda three: ite(*three)}.get(kind)
        values[node] = COLUMNS[variables[node]] if kind == INPUT else operation(below)
        values[-node] = ALL ^ values[node]
    return values[graph.whole if root is None else graph.roots[root]]


def some_literals(random):
    return support.random_clause(random, VARIABLES, 0, 1, 2, 2, 3, 4)


def text(*lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def c2d(random):
    lines, tables = [], []
    for _ in range(random.randint(1, 16)):
        if random.random() < 0.4:
            literal = random.choice(VARIABLES) * random.choice((1, -1))
            lines.append(["L", literal])
            tables.append(column(literal))
        else:
            children = random.sample(range(len(lines)), min(len(lines), random.choice((0, 1, 2, 2, 2, 3))))
            kind, operation = random.choice([("A", meet), ("O 0", join), ("O 3", join)])
            lines.append([kind, len(children), *children])
            tables.append(operation(tables[child] for child in children))
    return text(["c a comment"], ["nnf", len(lines), 9, 4], *lines), tables[-1]


def d4(random):
    """In d4's order: a node, then each child with its arc, under a root that has one arc."""
    lines, tables, numbers = [], {}, count(1)

    def node(depth):
        if tables and random.random() < 0.2:
            return random.choice(list(tables))
        number, kind = next(numbers), random.choice("ttttf" if depth == 3 else "aoo" if depth else "o")
        lines.append([kind, number, 0])
        arcs = []
        for _ in range(0 if kind in "tf" else random.randint(1, 3) if depth else 1):
            child, guard = node(depth + 1), some_literals(random)[: random.randint(0, 2)]
            lines.append([number, child, *guard, 0])
            arcs.append(meet([tables[child], *map(column, guard)]))
        tables[number] = meet(arcs) if kind in "at" else join(arcs)
        return number

    node(0)
    return text(*lines), tables[1]


def sdd(random):
    """Any OR of pairs, since the reader does not rely on the primes to be a partition."""
    ids, lines, tables = random.sample(range(40), random.randint(1, 14)), [], {}
    for node in ids:
        if tables and random.random() < 0.6:
            children = random.choices(list(tables), k=2 * random.randint(1, 3))
            lines.append(["D", node, 3, len(children) // 2, *children])
            tables[node] = join(tables[p] & tables[s] for p, s in zip(children[::2], children[1::2], strict=True))
        else:
            literal = random.choice(VARIABLES) * random.choice((1, -1))
            leaves = [(["L", node, 0, literal], column(literal))] * 4 + [(["T", node], ALL), (["F", node], 0)]
            line, tables[node] = random.choice(leaves)
            lines.append(line)
    return text(["c a comment"], ["sdd", len(ids)], *lines), tables[ids[-1]]


def dnf(random):
    cubes = [some_literals(random) for _ in range(random.randint(0, 5))]
    body = "".join(f"{word}{random.choice(' ' * 3 + chr(10))}" for cube in cubes for word in [*cube, 0])
    return f"c a comment\np dnf 4 {len(cubes)}\n{body}", join(meet(map(column, cube)) for cube in cubes)


def models(random):
    cubes, lines = [some_literals(random) for _ in range(random.randint(2, 12))], []
    for cube in cubes:
        cut = random.randint(0, len(cube))
        lines += [[random.choice(["s SATISFIABLE", "c Answer: 1"])], *[["v", *cube[:cut]]] * bool(cut)]
        lines.append(["v", *cube[cut:], 0])
    end = random.choice([f"s SOLUTIONS {len(cubes)}", f"s SATISFIABLE\nc Models   : {len(cubes)}", "s UNSATISFIABLE"])
    return text(*lines, [end]), join(meet(map(column, cube)) for cube in cubes)


def aiger(random, binary=False):
    size = random.randint(4, 14)
    own = [0, *(range(1, size + 1) if binary or random.random() < 0.5 else random.sample(range(1, 80), size))]
    order = random.sample(VARIABLES, 4)
    tables, gates = [0, ALL, *(column(sign * v) for v in order for sign in (1, -1))], []

    def literal(index):
        return 2 * own[index // 2] + index % 2

    for index in range(10, 2 * size + 2, 2):
        right, left = sorted(random.choices(range(index), k=2))
        gates.append([literal(index), literal(left), literal(right)])
        tables += [tables[left] & tables[right], ALL ^ tables[left] & tables[right]]
    output = random.randrange(len(tables))
    header = [max(own), 4, 0, *random.choice([[1, len(gates)], [0, len(gates), 1]])]
    symbols = text(*([f"i{index} v{v}"] for index, v in enumerate(order)), ["c"], ["1 2 3"])
    if binary:
        deltas = "".join(chr(gate - left) + chr(left - right) for gate, left, right in gates)
        return text(["aig", *header], [literal(output)]) + deltas + symbols, tables[output]
    gates = random.choice([gates, random.sample(gates, len(gates)), [["", *gate] for gate in gates]])
    return text(["aag", *header], *([2 * v] for v in own[1:5]), [literal(output)], *gates) + symbols, tables[output]


def aig(random):
    return aiger(random, binary=True)


def dddmp(random):
    by_index, by_level = random.sample(VARIABLES, 4), random.sample(VARIABLES, 4)
    used = random.sample(VARIABLES, random.randint(0, 4))
    ranked, supported = ([v for v in order if v in used] for order in (by_level, by_index))
    names = [f"v{v}" for v in supported]
    lists = [[*map(by_index.index, supported)], [*map(by_level.index, supported)], [7 * v for v in supported], names]
    info, terminals = random.randrange(5), random.choice([["T 1"], ["T 0", "T 1"], ["T"], ["F", "T"]])
    nodes = [[number, terminal, 0, 0] for number, terminal in enumerate(terminals, 1)]
    tables = {len(nodes) - 1: 0, 1 - len(nodes): ALL, len(nodes): ALL, -len(nodes): 0}
    tables.pop(0, None)
    for v in reversed(ranked):
        for _ in range(random.randint(1, 2)):
            number, (then, otherwise) = len(nodes) + 1, random.choices(list(tables), k=2)
            added = [lists[info][supported.index(v)]] if info < 4 else []
            nodes.append([number, *added, ranked.index(v), then, otherwise])
            tables[number] = ite(column(v), tables[then], tables[otherwise])
            tables[-number] = ALL ^ tables[number]
    root, ordered = len(nodes) * random.choice((1, -1)), [".orderedvarnames", *(f"v{v}" for v in by_level)]
    naming = [[ordered], [[".suppvarnames", *names], ordered], [[".varnames", *(f"v{v}" for v in by_index)], ordered]]
    header = [[".ver DDDMP-2.0"], [".mode A"], [".varinfo", info], [".nnodes", len(nodes)], [".nvars 4"]]
    header += [[".nsuppvars", len(used)], *random.choice(naming), [".ids", *lists[0]], [".permids\n", *lists[1]]]
    header += [[".auxids", *lists[2]], [".nroots 1"], [".rootids", root], [".nodes"]]
    return text(["# a comment"], *header, *nodes, [".end"]), tables[root]


OPERATORS = [
    ("not", [1], lambda t: ALL ^ t[0]),
    ("and", [0, 1, 2, 3], meet),
    ("or", [0, 1, 2, 3], join),
    ("ite", [3], lambda t: ite(*t)),
    ("xor", [2, 3, 4], lambda t: reduce(xor, t)),
    ("=>", [2, 3], lambda t: reduce(lambda then, premise: ALL ^ premise | then, t[::-1])),
    ("=", [2, 3], lambda t: meet(ALL ^ a ^ b for a, b in pairwise(t))),
    ("iff", [2], lambda t: ALL ^ t[0] ^ t[1]),
    ("distinct", [2, 3], lambda t: meet(a ^ b for a, b in combinations(t, 2))),
]
GLOBALS = {f"v{v}": COLUMNS[v] for v in VARIABLES}


def term(random, names, operators=OPERATORS, depth=3):
    """The text, and its table as a function of the tables of the names."""
    if not depth:
        name = random.choice([*names, *names, "true", "false"])
        spelling = f"|{name}|" if name in names and random.random() < 0.2 else name
        return spelling, lambda scope: {"true": ALL, "false": 0, **scope}[name]
    if random.random() < 0.3:
        bound = {name: term(random, names, operators, depth - 1) for name in random.sample(["v1", "v2", "$x"], 2)}
        body, meaning = term(random, list(dict.fromkeys([*names, *bound])), operators, depth - 1)
        bindings = " ".join(f"({name} {value})" for name, (value, _) in bound.items())
        return f"(let ({bindings}) ; (\n{body})", lambda s: meaning(s | {n: f(s) for n, (_, f) in bound.items()})
    name, arities, operation = random.choice(operators)
    parts = [term(random, names, operators, random.randrange(depth)) for _ in range(random.choice(arities))]
    written = random.choice(["{}", "{}", "(! {} :note 1)"]).format(f"({' '.join([name, *(p for p, _ in parts)])})")
    return written, lambda scope: operation([meaning(scope) for _, meaning in parts])


def bare_term(random):
    written, meaning = term(random, list(GLOBALS))
    return written + "\n", meaning(GLOBALS)


def goals(random):
    terms = [[bare_term(random) for _ in range(random.randint(0, 2))] for _ in range(random.randint(0, 2))]
    written = "".join(f"(goal {''.join(part for part, _ in goal)} :precision precise :depth 1)\n" for goal in terms)
    return f"(goals\n{written})\n", join(meet(value for _, value in goal) for goal in terms)


def script(random):
    body, macro = term(random, [*GLOBALS, "p"], depth=2)
    call = ("m", [2], lambda t: macro(GLOBALS | {"p": t[0], "v1": t[1]}))
    constant, value = bare_term(random)
    claims = [term(random, [*GLOBALS, "k"], [*OPERATORS, call, call], 2) for _ in range(random.randint(1, 2))]
    lines = ['(set-info :source "a ; "" )")', "(declare-fun v1 () Bool)"]
    lines += [f"(declare-const v{v} Bool)" for v in (2, 3, 4)]
    lines += [f"(define-fun m ((p Bool) (v1 Bool)) Bool {body})", f"(define-const k Bool {constant})"]
    lines += [*(f"(assert {claim})" for claim, _ in claims), "(check-sat)", "(exit)", "(assert false)"]
    return "\n".join(lines), meet(meaning(GLOBALS | {"k": value}) for _, meaning in claims)


def model(random):
    written, value = bare_term(random)
    parameters = " ".join(f"({name} Bool)" for name in random.sample(list(GLOBALS), 4))
    return f"sat\n({random.choice(['', 'model'])}\n(define-fun f ({parameters}) Bool {written}))\n", value


WRITERS = {
    c2d: "nnf",
    d4: "nnf",
    sdd: "sdd",
    dnf: "cubes",
    models: "cubes",
    aiger: "aiger",
    aig: "aiger",
    dddmp: "dddmp",
}
WRITERS |= dict.fromkeys([bare_term, goals, script, model], "smtlib")


@soundness
@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_reads_as_its_function(writer):
    for seed in range(support.SEEDS // 2):
        written, expected = writer(Random(seed))
        graph = read(written)
        assert all(type(child) is int for _, children in graph.nodes for child in children)
        assert (graph.form, table(graph)) == (WRITERS[writer], expected), written


@soundness
@pytest.mark.parametrize("writer", WRITERS)
def test_no_prefix_passes_for_another_function(writer):
    for seed in range(max(3, support.SEEDS // 100)):
        written, expected = writer(Random(seed))
        whole = read(written)
        for end in range(len(written)):
            if writer is script and written[:end].rstrip().endswith(")") and "(check-sat)" not in written[:end]:
                continue  # nothing marks the end of a script, so a cut between two commands cannot be seen
            try:
                graph = read(written[:end], whole.form)
            except InputError as error:
                assert re.match(r"f:\d+: ", str(error))
                continue
            if whole.form == "aiger":  # symbols are optional, so they may be lost or cut
                assert all(b.name.startswith(a.name or "") for a, b in zip(graph.inputs, whole.inputs, strict=True))
                graph.inputs = whole.inputs
            if writer is not model or end > len("sat"):  # or else it is a bare symbol
                assert table(graph) == expected, written[:end]


@soundness
@pytest.mark.parametrize("writer", [writer for writer in WRITERS if writer is not aig])
def test_a_file_reads_as_people_save_it(writer, tmp_path):
    written, expected = writer(Random(5))
    windows = written.replace("\n", "\r\n")
    for data in (windows.encode("utf-8-sig"), windows.encode("utf-16"), gzip.compress(written.encode("utf-16-be"))):
        assert table(read(read_bytes(write(tmp_path / "f", data), DEFAULT_LIMITS))) == expected


@soundness
def test_binary_aiger_is_not_taken_for_text():
    """The deltas are a carriage return, a line feed, and DOS's end-of-file mark."""
    graph = read(b"aig 15 13 0 1 2\n30\n\r\n\x02\x1a")
    assert graph.nodes[-2:] == [(AND, (-8, -3)), (AND, (15, 2))]
    assert read(b"aig 1 1 0 1 0\n2\nc\n" + b"\0x" * 50 + b"\0").whole == 2


def formula(random, depth=3):
    if not depth:
        v, clauses = random.choice(VARIABLES), [some_literals(random) for _ in range(random.randint(0, 2))]
        cnf = pysat.CNF(from_clauses=clauses), meet(join(map(column, clause)) for clause in clauses)
        atoms = [(pysat.Atom(v), column(v)), (pysat.Atom(f"v{v}"), column(v))]
        return random.choice([*atoms * 3, cnf, (pysat.PYSAT_TRUE, ALL), (pysat.PYSAT_FALSE, 0)])
    kinds = [pysat.Neg, pysat.And, pysat.Or, pysat.ITE, pysat.XOr, pysat.Implies, pysat.Equals]
    kind, (_, arities, operation) = random.choice(list(zip(kinds, OPERATORS, strict=False)))
    arity = 2 if kind is pysat.Implies else random.choice(arities) or 2
    parts = [formula(random, random.randrange(depth)) for _ in range(arity)]
    return kind(*(part for part, _ in parts)), operation([value for _, value in parts])


@pytest.fixture
def context():
    pysat.Formula.set_context("readers")
    yield
    pysat.Formula.cleanup("readers")
    pysat.Formula.set_context("default")


@soundness
def test_a_formula_of_pysat_reads_as_its_function(context):
    for seed in range(support.SEEDS // 2):
        built, expected = formula(Random(seed))
        before = dict(pysat.Formula.export_vpool().obj2id), built.name
        assert table(graph_of(built, "h", DEFAULT_LIMITS)) == expected
        assert (pysat.Formula.export_vpool().obj2id, built.name) == before


@soundness
def test_the_atoms_of_pysat(context):
    graph = graph_of(pysat.Or(pysat.Atom(7), pysat.Atom("7"), pysat.CNF(from_clauses=[[-7]])), "h", DEFAULT_LIMITS)
    assert (graph.form, {(i.name, i.number) for i in graph.inputs}) == ("pysat", {(None, 7), ("7", None)})
    assert len(graph.inputs) == 2
    odd = graph_of(pysat.Or(pysat.Atom(1), pysat.Atom(10**3), pysat.CNF(from_clauses=[[int("1000")]])), "h", Limits())
    assert sorted((i.name, i.number) for i in odd.inputs) == [(None, 1), (None, 1000)]
    cardinality, cycle = pysat.CNFPlus(), pysat.Neg(pysat.Atom("cycle"))
    cardinality.append([[1, 2], 1], is_atmost=True)
    cycle.subformula = cycle
    for built, cause in [
        (pysat.And(pysat.Atom(1.5), pysat.Atom("1.5")), "two atoms have the name"),
        (cardinality, "cardinality"),
        (cycle, "the formula contains itself"),
        (pysat.Atom(9), "past the limit variables=8"),
        ([[1]], "expected a PySAT formula, found list"),
    ]:
        with pytest.raises(InputError, match=f"^h: {cause}"):
            graph_of(built, "h", Limits(variables=8))
    cycle.subformula = pysat.Atom("cycle")


def bdd(nodes="1 T 1 0 0\n2 0 0 1 -1\n.end\n", **changes):
    """Its header has ten lines, unless a change adds to them."""
    header = {"ver": "DDDMP-2.0", "mode": "A", "varinfo": 0, "nnodes": 2, "nvars": 2, "nsuppvars": 1, "ids": 0}
    header |= {"permids": 0, "nroots": 1, "rootids": 2} | changes
    return text(*([f".{key}", value] for key, value in header.items() if value is not None), [".nodes"]) + nodes


@soundness
def test_gates_stay_as_the_file_has_them():
    def shape(written):
        graph = read(written)
        return [(kind, list(below), *place) for (kind, below), place in zip(graph.nodes, graph.places, strict=True)][3:]

    assert shape("o 1 0\nt 7 0\n1 7 -3 0\n1 7 0\n") == [(AND, [-2, 1], 3, 1), (OR, [3, 1], 1, 1)]
    assert shape("nnf 3 3 3\nL 3\nA 2 0 0\nO 0 1 1\n") == [(AND, [2, 2], 3, 1), (OR, [3], 4, 2)]
    assert shape("p dnf 3 2\n3\n-3 0\n0\n") == [(AND, [2, -2], 2, 1), (AND, [], 4, 2), (OR, [3, 4], 1, 0)]
    assert shape("p dnf 3 2\n3 0 -3\n0\n") == [(AND, [2], 2, 1), (AND, [-2], 2, 2), (OR, [3, 4], 1, 0)]
    assert shape("o 1 0\no 2 0\nt 3 0\n2 3 3 0\n1 2 0\n1 2 0\n")[1:] == [(OR, [3], 2, 2), (OR, [4, 4], 1, 1)]
    assert shape("aag 2 1 0 1 1\n2\n4\n4 3 1\n") == [(AND, [-2, 1], 4, 4)]
    assert shape(bdd(nvars=1)) == [(ITE, [2, 1, -1], 13, 2)]


@soundness
@pytest.mark.parametrize(
    ("written", "inputs", "roots"),
    [
        ("aag 3 2 0 2 0\n6\n2\n7\n2\ni1 a b\no1 f\n", [(None, 6), ("a b", 2)], {"o0": -2, "f": 3}),
        ("aag 1 1 0 0 0 2\n2\n3\n0\nb0 bad\n", [(None, 2)], {"bad": -2, "o1": -1}),
        (bdd(nroots=2, rootids="-2 1"), [(None, 0), (None, 1)], {"0": -4, "1": 1}),
        (bdd(nroots=2, rootids="2 1", rootnames="f g", varnames="a"), [("a", 0), (None, 1)], {"f": 4, "g": 1}),
        (bdd(nroots=2, rootids="2 2", permids=1, orderedvarnames="b a"), [("a", 0), ("b", 1)], {"0": 4, "1": 4}),
        (
            "((define-fun f () Bool (g |1|)) (define-fun g ((|1| Bool)) Bool (not |1|)))",
            [("1", None)],
            {"f": -2, "g": -2},
        ),
        (
            "(declare-const b Bool) (declare-const a Bool) (define-fun m ((p Bool)) Bool p)"
            "(define-fun f ((a Bool)) Bool (m a))",
            [("b", None), ("a", None)],
            {"f": 3},
        ),
    ],
)
def test_inputs_and_several_roots(written, inputs, roots):
    graph = read(written)
    assert ([(i.name, i.number) for i in graph.inputs], graph.roots, graph.whole) == (inputs, roots, None)


@soundness
@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("true\n", ALL),
        ("false", 0),
        ("(set-info :status unknown)\n(check-sat)\n", ALL),
        ("(assert (or (! v1 :named n) v2)) (assert (not n))", column(-1) & column(2)),
        ("(goal (implies v1 v2) (if v3 v1 true))", (column(-1) | column(2)) & (column(-3) | column(1))),
        ("success\nsuccess\n(or v1)", column(1)),
        ("(assert (! v1 :weight 2 :named n)) (assert (= n v2))", column(1) & column(2)),
        ("(let ((v1 v2)) (and (let ((v1 v3)) v1) v1))", column(2) & column(3)),
        ("(define-fun |a b| ((p Bool)) Bool (not p)) (assert (|a b| v1))", column(-1)),
        ("(define-fun X ((p Bool)) Bool (not p)) (assert (X v1))", column(-1)),
        ("(define-fun implies ((p Bool) (q Bool)) Bool (and p q)) (assert (implies v1 v2))", column(1) & column(2)),
        ("(model (define-fun f () Bool v1))\n(assert (not f))", column(-1)),
        ("p dnf 3 1\n1\n2\n3 0\n", column(1) & column(2) & column(3)),
        ("v 1\nv 2\nv 3 0\nv 4 0\ns SOLUTIONS 2\n", column(1) & column(2) & column(3) | column(4)),
        (bdd(varinfo=None, varnames="v1", nodes="1 T 0 0\n2 0 1 -1\n.end\n"), column(1)),
        (bdd(orderedvarnames="v3\nv4"), column(3)),
        (bdd(ver="DDDMP-1.0", nsuppvars=2, ids="1 0", permids="1 0", varnames="v3 v4"), column(4)),
        (bdd("1 T 1 0 0\n.end\n", nnodes=1, nvars=0, nsuppvars=0, ids="", permids="", rootids=-1), 0),
        ("t 1 0\n", ALL),
        ("f 1 0\n", 0),
        ("a 1 0\nt 2 0\n1 2 -4 0\n", column(-4)),
    ],
)
def test_small_files(written, expected):
    assert table(read(written)) == expected


@soundness
@pytest.mark.parametrize("written", ["s UNSATISFIABLE\n", "s SOLUTIONS 0\n", "s UNSATISFIABLE\nc Models : 0\n"])
def test_no_model_is_false(written):
    assert table(read(written, "cubes")) == 0


@soundness
@pytest.mark.parametrize(
    "written",
    [
        "",
        "copyright (c) module\n1 2 0\n",
        "c nnf 1 0 1\n" * 1000 + "p cnf 1 0\n",
        "c p dnf 1 1\n-1 0\n",
        "a 1 0\ne 2 0\n1 2 0\n",
        "vp 1 0\nvp 2 0\n1 2 0\n",
        "s UNSATISFIABLE\n",
        "o 12\n",
        "p cnf 1 1\n1 0\nv 1 0\nv -1 0\n",
        "#QCIR-G14\nexists(1)\n",
    ],
)
def test_what_is_not_plainly_another_form_is_cnf(written):
    assert form_of(written.encode(), "f") == "cnf"


def test_telling_the_form_imports_no_reader():
    code = "import sys, pqecheck.formats.forms as f; f.form_of(b'1 0', ''); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {f"pqecheck.formats.forms.{form}" for form in WRITERS.values()}.intersection(modules)


@soundness
@pytest.mark.parametrize(
    ("written", "line", "cause"),
    [
        ("aag 1 0 1 1 0\n2 3\n2\n", 1, "has latches"),
        ("aag 1 1 0 1 0 0 1\n2\n2\n2\n", 1, "has constraints"),
        ("aag 1 1 0 1 0 0 0 0 1\n2\n2\n2\n", 1, "has justice or fairness"),
        ("aag 1 1 0 1 0 0 0 1\n2\n2\n1\n2\n", 1, "has justice or fairness"),
        ("aag 1 1 0 0 0\n2\n", 1, "no output"),
        ("aag 1 0 0 1 1\n2\n2 3 1\n", 3, "cycles"),
        ("aag 1 0 0 1 1\n2\n2 2 1\n", 3, "cycles"),
        ("aag 1 0 0 1 1\n2\n2 1 2\n", 3, "cycles"),
        ("aag 1 1 0 1 0\n2\n2\nl0 a\n", 4, "there is no l0"),
        ("aag 2 0 0 1 1\n2\n2 4 1\n", 3, "literal 4 is not"),
        ("aag 2 0 0 1 1\n4\n2 1 1\n", 2, "literal 4 is not"),
        ("aag 1 0 0 1 2\n2\n2 1 1\n2 0 0\n", 4, "cannot be defined"),
        ("aag 1 1 0 1 1\n2\n2\n3 1 1\n", 4, "cannot be defined"),
        ("aag 1 0 0 1 1\n1\n4 1 1\n", 3, "cannot be defined"),
        ("aag 2 0 0 1 2\n2\n2 1\n1 4 1 1\n", 3, "expected an AND gate"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 a\n", 6, "two inputs have the name 'a'"),
        ("aag 0 0 0 2 0\n0\n1\no1 o0\n", 4, "two outputs have the name 'o0'"),
        ("aag 1 1 0 1 0\n2\n2\ni1 a\n", 4, "there is no i1"),
        ("aag 1 1 0 1 0\n2\n2\ni0 a\ni0 b\n", 5, "a name already"),
        ("nnf 1 0\n", 1, "expected `nnf"),
        ("nnf 1 x 1\nL 1\n", 1, "expected a number"),
        ("nnf 1 0 1\nX 2\nL 1\n", 2, "expected `L LITERAL`"),
        ("nnf 0 0 1\n", 1, "no root"),
        ("nnf 2 0 1\nL 1\n", 2, "2 nodes and the file 1"),
        ("nnf 1 0 1\nL 1\nL -1\n", 3, "1 node and the file 2"),
        ("nnf 1 1 1\nA 1 0\n", 2, "no earlier node"),
        ("nnf 2 1 1\nL 1\nO 0 2 0\n", 3, "with N children"),
        ("nnf 1 0 1\nL 0\n", 2, "expected a literal"),
        ("nnf 1 0 1\nL 1 2\n", 2, "expected `L LITERAL`"),
        ("o 1 0\n", 1, "node 1 has no arc"),
        ("o 1 0\nt 2 0\nf 3 0\n1 2 0\n", 3, "does not reach node '3'"),
        ("o 1 0\na 2 0\n1 2 0\n2 1 0\n", 4, "cycle"),
        ("o 1 0\na 2 0\na 3 0\n1 2 0\n2 3 0\n3 2 0\n", 6, "cycle"),
        ("o 1 0\nt 2 3 0\n1 2 0\n", 2, "one number"),
        ("o 1 0\nt x 0\n1 x 0\n", 2, "expected a number"),
        ("o 1 0\nt 1 0\n", 2, "declared twice"),
        ("o 1 0\n1 2 0\n", 2, "declared node"),
        ("t 1 0\nt 2 0\n1 2 0\n", 3, "declared AND or OR"),
        ("t 2 0\n", 1, "no node 1"),
        ("o 1 0\nt 2 0\n1 2 3 0 1 2 0\n", 3, "expected a literal"),
        ("o 1 0\nt 2 0\n1 2 1_0 0\n", 3, "expected a literal"),
        ("o 1 1 5 0\nt 2 0\n1 2 2 3 0\n", 1, "certificate"),
        ("p dnf 2 2\n1 0\n", 1, "states 2 cubes and the file has 1"),
        ("p dnf 2 1\n1 0\n2", 3, "neither a closing 0"),
        ("p dnf 2 1\np dnf 2 1\n1 0\n", 2, "the literals of a cube"),
        ("p dnf 2 2\n1 0\nc Models : 1\n", 1, "states 2 cubes"),
        ("p dnf 2 1\n1 0\nX 2 0\n", 3, "the literals of a cube"),
        ("v 1 0\nv 2 0\np dnf 2 2\n", 3, "the literals of a cube"),
        ("v 1\np dnf 2 2\nv 0\nv 2 0\n", 2, "the literals of a cube"),
        ("p dnf x 0\n", 1, "expected a number"),
        ("p dnf 2 x\n", 1, "expected a number"),
        ("v 1 0\nv -1 0\no 3\n", 3, "the literals of a cube"),
        (bdd(mode="B"), 2, "binary"),
        (bdd(zdd=""), 11, "ZDD"),
        (bdd(colour="red"), 11, "header"),
        (bdd(nvars="x"), 5, "expected a number"),
        (bdd(ids="x"), 7, "expected a number"),
        (bdd("x T 1 0 0\n"), 12, "expected a number"),
        (bdd("1 T 1 0 0\n2 0 0 0 1\n.end\n"), 13, "no earlier node"),
        (bdd(varinfo=5), 3, "from 0 to 4"),
        (bdd(ids=None), 10, "no `.ids`"),
        (bdd(ids="0 1"), 7, "has 2 entries"),
        (bdd(ids=2), 7, "not below"),
        (bdd(nsuppvars=2, ids="0 1", permids="1 1"), 8, "repeated"),
        (bdd(nnodes=3), 14, "3 nodes and the file 2"),
        (bdd(rootids=3), 10, "no node"),
        (bdd(orderedvarnames="a a"), 11, "two variables have the name"),
        (bdd(orderedvarnames="a b", suppvarnames="b"), 12, "contradicts"),
        (bdd(nroots=2, rootids="1 2", rootnames="f f"), 11, "two roots have the name"),
        (bdd("1 E 0 0\n"), 12, "ZDD"),
        (bdd("1 T 2.5 0 0\n", add=""), 13, "ADD"),
        (bdd("1 T 1 0 0\n1 T 0 0 0\n"), 13, "a new node"),
        (bdd("1 T 1 0 0\n2 0 0 1 2\n"), 13, "no earlier node"),
        (bdd("1 T 1 0 0\n2 1 0 1 -1\n"), 13, "no variable"),
        (bdd("1 T 1 0 0\n2 0 0 1 -1\n"), 13, "no `.end`"),
        (bdd() * 2, 15, "after `.end`"),
        ("(assert (not\n(exists ((x Bool)) x)))", 2, "quantifier `exists`"),
        ("(declare-const |a\nb| Bool)\n(declare-const x Int)", 3, "not `Int`"),
        ("(define-fun f ((x (_ BitVec 8))) Bool true)", 1, "not `(_ BitVec 8)`"),
        ("(define-fun f () Real 1.0)", 1, "not `Real`"),
        ("(declare-fun f (Bool) Bool)", 1, "uninterpreted"),
        ("(and |1|\n(= a 1))", 2, "found `1`"),
        ("(or a\n(<= x y))", 2, "found `(<= x y)`"),
        ("(or a ())", 1, "found `()`"),
        ("(not a b)", 1, "wrong number"),
        ("(=> a)", 1, "wrong number"),
        ("(define-fun f ((x Bool)) Bool x)\n(assert f)", 2, "wrong number"),
        ("(define-fun f ((x Bool)) Bool\n(f (not x)))", 2, "cyclic"),
        ("(declare-const a Bool)\n(assert b)", 2, "not declared"),
        ("(declare-const a Bool)\n(define-const a Bool true)", 2, "taken"),
        ("(define-const a Bool true)\n(define-const a Bool false)", 2, "`a` is taken"),
        ("(declare-const a Bool)\n(declare-const true Bool)", 2, "`true` is taken"),
        ("(or a\n|b)", 2, "no partner"),
        ('(set-info :source ")\n(assert a)', 1, "no partner"),
        ("(let ((a b c)) a)", 1, "pairs"),
        ("(let (ab) a)", 1, "pairs"),
        ("(forall ((x Bool)) x)", 1, "quantifier `forall`"),
        ("(goal a :precision)", 1, "precision"),
        ("(model\n(define-fun f () Int 1))", 2, "not `Int`"),
        ("(declare-const a Bool)", 1, "no term"),
        ("(declare-const a Bool) (define-fun f ((p Bool)) Bool p)", 1, "no assertion"),
        ("(let ((a b) (a c)) a)", 1, "bound twice"),
        ("(let (a b) a)", 1, "pairs"),
        ("(assert a)\n(get-qe b)", 2, "second question"),
        ("(assert a)\n(apply qe)\n(assert b)", 3, "no part of the question"),
        ("v 1 0\nv 2 0\nc Models : 2+\n", 3, "unfinished"),
        ("v 1 0\nv 2 0\ns UNKNOWN\nc Models : 2\n", 3, "unfinished"),
        ("v 1 0\nv 2 0\n*** Info : (clasp): INTERRUPTED by signal!\ns SOLUTIONS 2\n", 3, "unfinished"),
        ("v 1 0\nv 2 0\nc TIME LIMIT : 1\ns SOLUTIONS 2\n", 3, "unfinished"),
        ("v 1 0\nv 2 0\ns SOLUTIONS 3\ns UNSATISFIABLE\n", 3, "states 3 cubes"),
        ("SAT\n1 0\nSAT\n2 0\n", 4, "nothing says"),
        ("v 1 0\ns SATISFIABLE\n", 2, "nothing says"),
        ("nnf 1 0 12\nL 1", 2, "may be cut short"),
        ("aag 12 1 0 1 0\n2\n2", 3, "may be cut short"),
        ("\n\naag 1 1 0 1 0\n2\nx\n", 5, "found 'x'"),
        ("nnf 1 0 1\nL 1\nL -1\n", 3, "the header is too small"),
        ("sdd\n", 1, "expected `sdd NODES`"),
        ("sdd 0\n", 1, "no root"),
        ("sdd 2\nT 0\n", 2, "cut off"),
        ("sdd 2\nT 0\nF 0\n", 3, "declared twice"),
        ("sdd 2\nT 1\nD 0 0 1 1 2\n", 3, "the child 2 is no earlier node"),
        ("sdd 2\nT 1\nD 0 0 2 1 1\n", 3, "N pairs"),
        ("sdd 1\nL 0 0 0\n", 2, "expected a literal"),
        (bdd(orderedvarnames="Wifi Card Dock"), 11, "names with spaces"),
        ("(assert a)\n(push 1)", 2, "`push`"),
        ("(assert a)\n(check-sat-assuming (b))", 2, "`check-sat-assuming`"),
        ("(assert a)\n(or b)", 2, "expected a command"),
        ("(or a)\n(or b)", 2, "expected a command"),
        ('sat\n(error "out of memory")', 2, "out of memory"),
        ("unknown\n", 1, "`unknown`"),
        ("timeout\n", 1, "`timeout`"),
        ("unsat\n(model)", 1, "`unsat`"),
        ("unsupported\n(or a)", 1, "`unsupported`"),
        ("(assert a)\n(pop 1)", 2, "`pop`"),
        ("(assert a)\n(reset)", 2, "`reset`"),
        ("(ite a b)", 1, "wrong number"),
        ("(goals\n(goal a :precision under :depth 1))", 2, "precision is `under`"),
        ("(goals a)", 1, "expected a goal"),
        ("(or a)\n)", 2, "no partner"),
    ],
)
def test_a_refusal_has_its_line_and_cause(written, line, cause):
    with pytest.raises(InputError, match=f"^f:{line}: .*{re.escape(cause)}"):
        read(written, strict=False)


@soundness
@pytest.mark.parametrize("form", ["aiger", "nnf", "sdd", "dddmp", "smtlib", "cubes"])
def test_a_cnf_is_refused_as_any_other_form(form):
    with pytest.raises(InputError, match=r"^f:1: "):
        read("p cnf 0 0\n", form, strict=False)


@soundness
@pytest.mark.parametrize(
    ("written", "line", "cause"),
    [
        ("p dnf 1 2\n1 0\n2 0\n", 3, "variable 2 is past"),
        ("nnf 3 2 1\nL 1\nL 2\nO 0 2 0 1\n", 3, "variable 2 is past"),
        ("p dnf 2 2\n1 0\n2\n", 3, "no closing 0"),
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 2\n", 4, "no closing 0"),
    ],
)
def test_a_warning_has_its_line_and_cause(written, line, cause):
    with pytest.warns(InputWarning, match=f"^f:{line}: .*{cause}"):
        assert table(read(written, strict=False)) == column(1) | column(2)


@soundness
@pytest.mark.parametrize(
    "written",
    [
        "nnf 3 2 2\nL 1\nL 2\nO 0 2 0 1",
        "aag 3 2 0 1 1\n2\n4\n7\n6 3 5\ni0 v1\ni1 v2",
        "o 3 0\nf 0 0\nt 1 0\no 2 0\n2 1 2 0\n3 1 1 0\n3 1 -1 2 0\n",  # Ganak
        "c d4\no 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\ns 3\n",
        "v 1 0\nv 2 0\ns SATISFIABLE\n",  # clasp -V0
        "v 1 *2 0 \nv -1 2 0 \n",  # decdnnf_rs
        "SAT\n1 0\nSAT\n-1 2 0\nUNSAT\n",  # CryptoMiniSat
        "(assert (and (or v1 v2 or) and))\n(model-add v2 () Bool true)\n(model-del k!0)",
        ".ver DDDMP-3.0\n.varinfo 3\n.nnodes 3\n.nvars 2\n.nsuppvars 2\n.varnames v2 v1\n.suppvarnames v1 v2\n"
        ".orderedvarnames v2 v1\n.ids 0 1\n.permids 1 0\n.nroots 1\n.rootids 3\n.nodes\n"
        "1 T 1 0 0\n2 v1 1 1 -1\n3 0 0 1 2\n.end\n",  # flamapy's names, and a number in the column for a name
    ],
)
def test_what_other_tools_write(written):
    assert table(read(written)) == column(1) | column(2)


@soundness
def test_bare_cubes_need_their_form_named():
    assert table(read("1 0\n-1 2 0\n", "cubes")) == column(1) | column(2)


@pytest.mark.parametrize(
    ("written", "form"), [("# by ABC\n.i 2\n.o 1\n", "a PLA.*read_pla"), ('{\n"roots": [2]}', "JSON.*dddmp")]
)
def test_a_form_that_is_not_read_is_named(written, form):
    with pytest.raises(InputError, match=f"^f: this is {form}"):
        read(written)


def test_a_huge_header_adds_only_the_inputs_in_use():
    for written in ("aig 4000000 4000000 0 1 0\n2\n", bdd(nvars=4_000_000)):
        graph = read(written)
        assert (len(graph.inputs), graph.width) == (1, 4_000_000)


def test_what_pysdd_writes(tmp_path):
    require(find_spec("pysdd"), "PySDD")
    from pysdd.sdd import SddManager

    for random in map(Random, range(30)):
        clauses = [some_literals(random) for _ in range(random.randint(0, 4))]
        manager = SddManager(var_count=4)
        root = reduce(and_, (reduce(or_, map(manager.literal, c), manager.false()) for c in clauses), manager.true())
        manager.save(bytes(tmp_path / "f.sdd"), root)
        expected = meet(join(map(column, clause)) for clause in clauses)
        assert table(read((tmp_path / "f.sdd").read_bytes())) == expected
        files, options = (clauses, tmp_path / "f.sdd"), {"show": VARIABLES, "count": True}
        assert pqecheck.equiv(*files, **options, certificate=tmp_path / "c").count == expected.bit_count()
        assert pqecheck.audit(*files, tmp_path / "c", **options).count == expected.bit_count()


def chains(n):
    """In each form, variable 1 at the bottom of n gates."""
    steps = range(2, n + 2)
    yield text(["nnf", n + 1, n, 1], ["L 1"], *(["A 1", i - 2] for i in steps))
    yield text(*(["o", i - 1, 0] for i in steps), ["t", n + 1, 0], *([i - 1, i, 1, 0] for i in steps))
    yield text(["aag", n + 1, "1 0 1", n], [2], [2 * n + 2], *([2 * i, 2 * i - 2, 1] for i in steps[::-1]), ["i0 v1"])
    nodes = text(["1 T 1 0 0"], *([i, 0, 0, i - 1, -1] for i in steps), [".end"])
    yield bdd(nodes, nnodes=n + 1, rootids=n + 1, nvars=1, varnames="v1")
    yield "(let ((v1 (and v1))) " * n + "v1" + ")" * n
    yield text(["(assert f0)"], *([f"(define-const f{i} Bool (or f{i + 1}))"] for i in range(n))) + (
        f"(define-const f{n} Bool v1)"
    )
    yield text(["p dnf 1", n], *[[1, 0]] * n)


def test_depth_is_no_problem(context):
    for written in chains(20_000):
        assert table(read(written)) == column(1)
    built = pysat.Atom("v1")
    for _ in range(20_000):  # PySAT's own constructors recurse
        built, below = object.__new__(pysat.And), built
        built.type, built.subformulas = pysat.FormulaType.AND, [below, below]
    assert table(graph_of(built, "h", DEFAULT_LIMITS)) == column(1)


@soundness
def test_size_has_limits():
    doubling = "".join(f"(define-fun f{i + 1} ((x Bool)) Bool (f{i} (f{i} x)))" for i in range(60))
    vast = [f"(define-fun f0 ((x Bool)) Bool (and x)) {doubling}", f"aig {10**9} {10**9} 0 1 0\n2\n", bdd(nvars=10**9)]
    vast.append("".join(f"(define-const f{i + 1} Bool f{i})" for i in range(200)))  # calls, and no gate
    for written in (*chains(200), *vast):
        with pytest.raises(InputError, match=r"^f:\d+: past the limit nodes=100"):
            read(written, limits=Limits(nodes=100))
    with pytest.raises(InputError, match="^f:2: variable 9: past the limit variables=8"):
        read("p dnf 9 1\n-9 0\n", limits=Limits(variables=8))


MULTIPLEXER = ite(column(1), column(3), column(2))
SOURCES = {
    "verilog": "// a comment\nmodule m(input v1, v2, v3, output f); assign f = v1 ? v3 : v2; endmodule\n",
    "blif": "# a comment\n.model m\n.inputs v1 v2 v3\n.outputs f\n.names v1 v2 v3 f\n1-1 1\n01- 1\n.end\n",
}


@soundness
@pytest.mark.parametrize("language", SOURCES)
def test_a_source_is_refused_and_not_taken_for_cnf(language):
    with pytest.raises(InputError, match=f"(?i)^f: this is {language}.*read_{language}"):
        read(SOURCES[language])


@pytest.mark.parametrize("language", SOURCES)
def test_the_line_of_yosys_in_a_refusal_works(language, tmp_path):
    with pytest.raises(InputError) as refusal:
        read(SOURCES[language])
    require(shutil.which("yosys"), "yosys")
    write(tmp_path / "IN", SOURCES[language])
    assert support.shell(str(refusal.value).split("with: ")[1], tmp_path).returncode == 0
    assert table(read((tmp_path / "OUT.aig").read_bytes()), "f") == MULTIPLEXER


def test_what_abc_writes(tmp_path):
    abc = require(shutil.which("berkeley-abc") or shutil.which("abc"), "ABC")
    write(tmp_path / "m.blif", SOURCES["blif"])
    support.shell(f"{abc} -q 'read m.blif; strash; write_aiger -s a.aig; &get -n; &w b.aig'", tmp_path)
    for name in ("a.aig", "b.aig"):
        assert table(read((tmp_path / name).read_bytes()), "f") == MULTIPLEXER


@pytest.mark.parametrize("command", ["clasp -n 0", "picosat --all"])
def test_the_models_that_a_solver_lists(command, tmp_path):
    require(shutil.which(command.split()[0]), command)
    for random in map(Random, range(20)):
        clauses = [support.random_clause(random, VARIABLES, 1, 2, 3) for _ in range(random.randint(1, 8))]
        write(tmp_path / "f.cnf", text(["p cnf 4", len(clauses)], *([*clause, 0] for clause in clauses)))
        graph = read(support.shell(f"{command} f.cnf", tmp_path).stdout, "cubes")
        assert table(graph) == meet(join(map(column, clause)) for clause in clauses)


def test_a_list_that_clasp_leaves_unfinished(tmp_path):
    require(shutil.which("clasp"), "clasp")
    with pytest.raises(InputError, match="unfinished"):
        read(support.shell("echo p cnf 4 0 | clasp -n 3", tmp_path).stdout)


def test_what_cudd_writes_after_reordering(tmp_path):
    require(find_spec("dd") and find_spec("dd.cudd"), "dd with CUDD")
    from dd import cudd

    for random in map(Random, range(30)):
        manager, cubes = cudd.BDD(), [some_literals(random) for _ in range(3)]
        manager.declare(*random.sample(list(GLOBALS), 4))
        root = reduce(or_, (manager.cube({f"v{abs(literal)}": literal > 0 for literal in cube}) for cube in cubes))
        cudd.reorder(manager, dict(zip(GLOBALS, random.sample(range(4), 4), strict=True)))
        manager.dump(str(tmp_path / "f.dddmp"), [root])
        del root  # before its manager
        assert table(read((tmp_path / "f.dddmp").read_bytes())) == join(meet(map(column, cube)) for cube in cubes)


def test_what_z3_writes():
    require(find_spec("z3"), "z3-solver")
    import z3

    declared = {name: z3.Bool(name) for name in GLOBALS}
    for random in map(Random, range(40)):
        written, meaning = term(random, list(GLOBALS), [(n, [a or 2 for a in s], f) for n, s, f in OPERATORS])
        [claim], solver = z3.parse_smt2_string(f"(assert {written})", decls=declared), z3.Solver()
        solver.add(claim)
        assert table(read(solver.to_smt2())) == table(read(solver.sexpr())) == meaning(GLOBALS)
        eliminated = z3.Tactic("qe")(z3.Exists([declared["v4"]], claim))
        projected = meaning(GLOBALS | {"v4": 0}) | meaning(GLOBALS | {"v4": ALL})
        assert table(read(eliminated.sexpr())) == table(read(eliminated.as_expr().sexpr(), "smtlib")) == projected

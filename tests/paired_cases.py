"""Known claims, written as files in which the variables are renumbered, renamed and mapped at random."""

from itertools import product
from random import Random
from typing import NamedTuple

from pqecheck.testing import oracle
from support import random_clause

VARIABLES = range(1, 6)
WORDS = ["Lamp", "Wi-Fi", "Dim mer", "ack", "Größe"]

CLEAR = ("numbers", "numbers in names", "in order", "names", "map", "mapping")
"""Ways to write the answer that say which variable is which."""
UNCLEAR = ("from zero", "listed order", "no flag", "respelled", "short map", "numbers in comments")
"""Ways that also have a wrong reading, so that they may be refused."""


class PairedCase(NamedTuple):
    way: str
    files: dict[str, str]
    """The texts of `first`, `second` and perhaps `map`."""
    options: dict
    valid: bool
    """Whether the answer is the projection of the formula."""
    count: int
    """The number of y for which the formula has a model."""


def paired_case(seed):
    random = Random(seed)
    f = [random_clause(random, VARIABLES, 1, 2, 2, 3) for _ in range(random.randint(2, 5))]
    y = random.sample(VARIABLES, random.randint(2, 4))
    points = [[sign * v for sign, v in zip(signs, y, strict=True)] for signs in product((1, -1), repeat=len(y))]
    models = [point for point in points if oracle.satisfiable([*f, *([literal] for literal in point)])]
    cubes = (
        models if random.random() < 0.5 else [point for point in points if (point in models) != (point == points[0])]
    )

    way = random.choice(CLEAR + UNCLEAR)
    listed = y if way == "listed order" else sorted(y)
    names = dict(zip(VARIABLES, random.sample(WORDS, len(WORDS)), strict=True))
    shuffled = dict(zip(y, random.sample(range(1, 8), len(y)), strict=True))
    files, options = {}, {}
    if way == "numbers":
        files["second"] = random.choice([cnf, dnf])(cubes, points, {v: v for v in y})
    elif way in ("numbers in names", "from zero"):
        ports = {v: f"v{v}" if way == "numbers in names" else f"pi{v - 1}" for v in y}
        files["second"] = random.choice([aiger, smtlib])(cubes, y, ports)
    elif way in ("in order", "listed order"):
        files["second"] = aiger(cubes, listed, {})
    elif way in ("names", "no flag", "respelled"):
        theirs = names | ({y[0]: f"{names[y[0]]}_"} if way == "respelled" else {})
        if way != "no flag" and random.random() < 0.5:
            files["second"] = random.choice([aiger, smtlib])(cubes, y, theirs)
        else:
            files["second"] = comments({shuffled[v]: theirs[v] for v in y}) + cnf(cubes, points, shuffled)
            options["by_name"] = way != "no flag"
    elif way == "numbers in comments":
        files["second"] = comments({shuffled[v]: f"v{v}" for v in y}) + cnf(cubes, points, shuffled)
    else:
        signed = {v: number * random.choice((1, -1)) for v, number in shuffled.items()}
        files["second"] = random.choice([cnf, dnf])(cubes, points, signed)
        pairs = {signed[v]: random.choice([v, names[v]]) for v in (y[1:] if way == "short map" else y)}
        if way == "mapping":
            options["map"] = pairs
        else:
            files["map"] = "".join(f"{theirs} {ours}\n" for theirs, ours in pairs.items())

    named = way in ("names", "no flag", "respelled", "map", "mapping", "short map") or (way in CLEAR and seed % 2)
    header = f"p cnf {random.choice([5, 5, 9, 2**20 + 1, 2**31 - 100])} {len(f)}\n"
    prefix = line(listed, random.choice(["c p show", "c ind"]))
    files["first"] = comments(names if named else {}) + header + prefix + "".join(map(line, f))
    return PairedCase(way, files, options, cubes == models, len(models))


def line(literals, lead=""):
    return " ".join([*lead.split(), *map(str, literals), "0\n"])


def comments(names):
    return "".join(f"c {variable} {name}\n" for variable, name in names.items())


def renumbered(literals, numbers):
    return [numbers[x] if x > 0 else -numbers[-x] for x in literals]


def cnf(cubes, points, numbers):
    clauses = [[-x for x in renumbered(point, numbers)] for point in points if point not in cubes]
    return f"p cnf 7 {len(clauses)}\n" + "".join(map(line, clauses))


def dnf(cubes, _points, numbers):
    return f"p dnf 7 {len(cubes)}\n" + "".join(line(renumbered(cube, numbers)) for cube in cubes)


def smtlib(cubes, y, names):
    def atom(literal):
        return f"|{names[literal]}|" if literal > 0 else f"(not |{names[-literal]}|)"

    term = " ".join(f"(and {' '.join(map(atom, cube))})" for cube in cubes)
    return "".join(f"(declare-const |{names[v]}| Bool)\n" for v in y) + f"(assert (or {term}))\n"


def aiger(cubes, y, names):
    gates = []

    def conjunction(literals):
        output = 1
        for literal in literals:
            gates.append(f"{2 * (len(y) + len(gates) + 1)} {output} {literal}\n")
            output = 2 * (len(y) + len(gates))
        return output

    terms = [conjunction([2 * (y.index(abs(x)) + 1) + (x < 0) for x in cube]) for cube in cubes]
    root = conjunction([term ^ 1 for term in terms]) ^ 1
    inputs = [f"{2 * place + 2}\n" for place in range(len(y))]
    symbols = [f"i{place} {names[v]}\n" for place, v in enumerate(y) if names]
    return "".join([f"aag {len(y) + len(gates)} {len(y)} 0 1 {len(gates)}\n", *inputs, f"{root}\n", *gates, *symbols])

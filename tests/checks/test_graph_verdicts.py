"""Answers that are no CNF meet the definition, evaluated point by point: the encoding, the count and `skolem`."""

import json
from collections import Counter
from itertools import combinations, product
from random import Random

import pytest

import pqecheck
from certified import audited
from forging import mutate
from pqecheck.formats.writers import format_cnf
from support import SEEDS, random_clause, write

pytestmark = pytest.mark.soundness

VARIABLES = [1, 2, 3, 4, 5]
POINTS = [frozenset(point) for point in product(*((v, -v) for v in VARIABLES))]
CONFIGS = [{}, {"definitions": False}, {"passes": False}, {"resolution": False, "matching": False}, {"bulk": False}]


def config(seed):
    return CONFIGS[seed % len(CONFIGS)] | {"isolate": False}


def holds(term, point):
    """A term is a literal, or an operator and its arguments."""
    if isinstance(term, int):
        return term in point
    values = [holds(argument, point) for argument in term[1:]]
    if term[0] == "ite":
        return values[1] if values[0] else values[2]
    return {"and": all, "or": any, "not": lambda values: not values[0]}[term[0]](values)


def reads(term):
    return {abs(term)} if isinstance(term, int) else set().union(*map(reads, term[1:]))


def projection(term, y):
    return {frozenset(x for x in point if abs(x) in y) for point in POINTS if holds(term, point)}


def as_term(clauses):
    return ("and", *(("or", *clause) for clause in clauses))


def some_term(random, variables, operators=("and", "or", "not", "ite"), depth=3):
    if variables and (not depth or random.random() < 0.2):
        return random.choice(variables) * random.choice((1, -1))
    operator = random.choice(operators if depth else operators[:2])
    count = {"not": 1, "ite": 3}.get(operator) or (depth and random.choice((0, 1, 2, 2, 2, 2, 3, 3)))
    return (operator, *(some_term(random, variables, operators, depth - 1) for _ in range(count)))


def decision_tree(random, models, variables):
    """A term for these models, or nearly: now and then an OR loses its decision, or an AND repeats it."""
    if not (variables and models):
        return ("and",) if models else ("or",)
    v, *rest = random.sample(variables, len(variables))
    high, low = (decision_tree(random, [m for m in models if x in m], rest) for x in (v, -v))
    if random.random() < 0.04:
        return ("or", ("and", v, high), ("and", -v, low), random.choice((("and", v, v, high), ("and", v, high))))
    if random.random() < 0.1:  # no literal shows that these two exclude each other
        return ("or", ("and", v, high), ("or", ("and", -v, low), ("and", ("or",), v)), ("or", ("and", ("or",))))
    return ("or", ("and", v, high), ("and", -v, low))


def smtlib(term):
    if isinstance(term, int):
        return f"v{term}" if term > 0 else f"(not v{-term})"
    return f"({' '.join([term[0], *map(smtlib, term[1:])])})" if term[1:] else ("false", "true")[term[0] == "and"]


def script(term, declared=VARIABLES):
    return "".join(f"(declare-const v{v} Bool)" for v in declared) + f"(assert {smtlib(term)})\n"


def nnf(term):
    lines = []

    def node(term):
        if isinstance(term, int):
            lines.append(f"L {term}")
        else:
            children = [node(argument) for argument in term[1:]]
            lines.append(" ".join(["A" if term[0] == "and" else "O 0", *map(str, [len(children), *children])]))
        return len(lines) - 1

    node(term)
    return "\n".join([f"nnf {len(lines)} 0 5", *lines, ""])


def formula(random):
    return [random_clause(random, VARIABLES, 1, 2, 2, 3, 3) for _ in range(random.randint(1, 6))]


def answer(random, right, y, operators=("and", "or", "not", "ite")):
    """Right, or right but for one part, or anything."""
    tree = decision_tree(random, list(right), y)
    other = some_term(random, random.choice((y, VARIABLES)), operators)
    return random.choice([tree, tree, ("or", tree, other), ("and", tree, other), other])


def confirm(result, *files, **options):
    audit = audited(*files, **options)
    assert (audit.verdict, audit.reason, audit.count) == (*result[:2], result.count)


@pytest.mark.filterwarnings("ignore:.*has no variable")
def test_equiv_on_a_graph_on_either_side(tmp_path):
    outcomes = Counter()
    for seed in range(SEEDS):
        random = Random(seed)
        f, y = formula(random), sorted(random.sample(VARIABLES, random.randint(0, 5)))
        left = projection(as_term(f), y)
        form, operators = random.choice([(nnf, ("and", "or")), (script, ("and", "or", "not", "ite"))])
        term = answer(
            random, projection(as_term(f), VARIABLES) if seed % 3 else left, VARIABLES if seed % 3 else y, operators
        )
        sides = [(write(tmp_path / "f", script(as_term(f))) if seed % 4 == 0 else f, left)]
        sides.insert(seed % 7 > 1, (write(tmp_path / "g", form(term)), projection(term, y)))
        (original, ours), (result, theirs) = sides
        # An input that only the result has is refused, unless it is hidden by name.
        own = reads(term if result == tmp_path / "g" else as_term(f)).difference(y)
        is_script = not isinstance(result, list) and result.read_text().startswith("(")
        options = {"show": y, "hide": [f"v{v}" for v in own] if is_script and own else None}
        found = pqecheck.equiv(original, result, config=config(seed), certificate=tmp_path / "c", **options)
        confirm(found, original, result, tmp_path / "c", **options)
        outcomes[found.reason] += 1
        assert bool(found) == (ours == theirs), seed
        if not found:
            wrong = ours - theirs if found.reason == "too-strong" else theirs - ours
            assert frozenset(found.counterexample.assignment) in wrong, seed
            assert set(map(abs, found.counterexample.model + found.counterexample.missing)) <= set(VARIABLES)
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 15


def test_verify_on_a_graph_with_any_g(tmp_path):
    outcomes = Counter()
    for seed in range(SEEDS):
        random = Random(seed)
        f, y = formula(random), sorted(random.sample(VARIABLES, random.randint(1, 4)))
        x, take = set(VARIABLES) - set(y), [p for p in range(1, len(f) + 1) if random.random() < 0.7]
        allowed, rest = (projection(as_term(c), y) for c in (f, [c for p, c in enumerate(f, 1) if p not in take]))
        term, problem = answer(random, allowed, y), pqecheck.Problem([*f, [5, -5]], x, take)
        files = problem, write(tmp_path / "h", script(term))
        found, h = pqecheck.verify(*files, config=config(seed), certificate=tmp_path / "c"), projection(term, y)
        confirm(found, *files, tmp_path / "c")
        outcomes[found.reason] += 1
        wrong = {"not-implied": allowed - h, "not-redundant": (h & rest) - allowed}
        assert found.reason == ("quantified-variable" if reads(term) & x else next(filter(wrong.get, wrong), None)), (
            seed
        )
        if found.reason in wrong:
            assignment = found.counterexample.assignment
            assert frozenset(x for x in assignment if abs(x) in y) in wrong[found.reason], seed
            assert set(map(abs, assignment)) <= set(y if found.reason == "not-implied" else VARIABLES)
    assert len(outcomes) == 4 and min(outcomes.values()) > SEEDS / 30


def flaws(term, y):
    if isinstance(term, int):
        return set()
    pairs, own = list(combinations(term[1:], 2)), set()
    if term[0] == "and" and any(reads(a) & reads(b) for a, b in pairs):
        own.add("not-decomposable")
    if term[0] == "or" and any(projection(a, y) & projection(b, y) for a, b in pairs):
        own.add("not-deterministic")
    return own.union(*(flaws(argument, y) for argument in term[1:]))


def test_the_count_of_an_nnf(tmp_path):
    outcomes = Counter()
    for seed in range(2 * SEEDS):
        random = Random(seed)
        y = sorted(random.sample(VARIABLES, random.randint(2, 5)))
        term = decision_tree(random, random.sample(POINTS, random.randint(0, 9)), random.sample(VARIABLES, 3))
        term = some_term(random, VARIABLES, ("and", "or"), 2) if seed % 2 else term
        if seed % 10 == 0:  # exclusive, though neither branch fixes a variable
            (a, b), same = y[:2], lambda a, b: ("or", ("and", a, b), ("and", -a, -b))
            term = ("or", same(a, b), same(a, random.choice((-b, -b, b))))
        models = projection(term, y)
        f = [[-x for x in point] for point in projection(("and",), y) - models]
        files = f, write(tmp_path / "g", nnf(term))
        found = pqecheck.equiv(*files, show=y, count=True, config=config(seed), certificate=tmp_path / "c")
        assert found.reason == min(flaws(term, y), default=None), seed
        assert found.count == (len(models) if found else None), seed
        confirm(found, *files, tmp_path / "c", show=y, count=True)
        outcomes[found.reason] += 1
        certificate = json.loads((tmp_path / "c").read_text())
        pqecheck.equiv(*files, show=y, config={"isolate": False}, certificate=tmp_path / "plain")
        plain = json.loads((tmp_path / "plain").read_text()) | {"deterministic": {"window": [1], "proof": []}}
        others = {"not-decomposable", "not-deterministic"} - {found.reason}
        example = {"verdict": "invalid", "counterexample": {"assignment": list(range(1, 60))}}
        for forged in [*[plain] * (not found), *(certificate | example | {"reason": reason} for reason in others)]:
            assert not audited(*files, write(tmp_path / "c", json.dumps(forged)), show=y, count=True), seed
    assert len(outcomes) == 3 and min(outcomes.values()) > SEEDS / 10


def test_forged_certificates_of_a_count(tmp_path):
    same, different = ("or", ("and", 1, 2), ("and", -1, -2)), ("or", ("and", 1, -2), ("and", -1, 2))
    files = [[1, -1], [2, -2]], write(tmp_path / "g", nnf(("or", same, different)))
    assert pqecheck.equiv(*files, show=[1, 2], count=True, config=config(0), certificate=tmp_path / "c").count == 4
    certificate = json.loads((tmp_path / "c").read_text())
    both = {"assignment": [sign * v for v in range(1, 60) for sign in (1, -1)]}
    flawed = {"verdict": "invalid", "reason": "not-deterministic", "counterexample": both}
    for forged, cause in [
        (certificate | flawed, "contradicts itself"),
        (certificate | {"deterministic": {"window": [], "proof": ["0"]}}, "`deterministic` fails"),
        ({key: part for key, part in certificate.items() if key != "deterministic"}, "from `equiv --count`"),
    ]:
        audit = audited(*files, write(tmp_path / "c", json.dumps(forged)), show=[1, 2], count=True)
        assert not audit and cause in audit.reason


def test_the_count_of_a_bdd_with_complemented_edges_and_of_cubes(tmp_path):
    for seed in range(SEEDS // 2):
        random, terms, lines = Random(seed), {1: ("and",), -1: ("or",)}, ["1 T 1 0 0"]
        for level in [4, 3, 3, 2, 2, 1, 1, 0]:
            below = [edge for edge in terms if abs(edge) == 1 or int(lines[abs(edge) - 1].split()[2]) > level]
            high, low = abs(random.choice(below)), random.choice(below)
            lines.append(f"{len(lines) + 1} {level} {level} {high} {low}")
            terms[len(lines)] = ("ite", level + 1, terms[high], terms[low])
            terms[-len(lines)] = ("not", terms[len(lines)])
        root, ids = random.choice((9, -9)), "0 1 2 3 4"
        header = f".ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes 9\n.nvars 5\n.nsuppvars 5\n.ids {ids}\n.permids {ids}\n"
        header += f".suppvarnames v1 v2 v3 v4 v5\n.nroots 1\n.rootids {root}\n.nodes\n"
        models = projection(terms[root], VARIABLES)
        f = [[-x for x in point] for point in set(POINTS) - models]
        cubes = format_cnf(map(list, models)).replace("cnf", "dnf")
        for text in header + "\n".join(lines) + "\n.end\n", cubes:
            found = pqecheck.equiv([*f, [5, -5]], write(tmp_path / "g", text), show="1-5", count=True, config=config(0))
            assert found.count == len(models), seed


def test_skolem_functions_and_their_certificates(tmp_path):
    outcomes = Counter()
    for seed in range(SEEDS):
        random = Random(seed)
        f, y, total = [*formula(random)[:4], [5, -5]], [1, 2, 3], seed % 3 == 0
        best = {frozenset(x for x in p if abs(x) in y): p for p in POINTS if holds(as_term(f), p)}
        terms = {x: answer(random, [p for p in best if x in best[p]], y) for x in random.choice([[4, 5], [4, 5], [4]])}
        if not all(reads(term) <= set(y) for term in terms.values()):
            continue
        good = as_term(f) + tuple(("ite", term, x, -x) for x, term in terms.items())
        failing = projection(("and",) if total else as_term(f), y) - projection(good, y)
        text = "".join(f"(declare-const v{v} Bool)" for v in y)
        text += "".join(f"(define-fun v{x} () Bool {smtlib(term)})" for x, term in terms.items())
        files = pqecheck.Problem(f, {4, 5}, []), write(tmp_path / "g", text)
        claim = {"total": total, "partial": len(terms) == 1}
        found = pqecheck.skolem(*files, **claim, config=config(seed), certificate=tmp_path / "c")
        confirm(found, *files, tmp_path / "c", **claim)
        forged = json.dumps(mutate(json.loads((tmp_path / "c").read_text()), random))
        assert audited(*files, write(tmp_path / "c", forged), **claim).verdict in (None, found.verdict)
        outcomes[found.reason, len(terms)] += 1
        assert bool(found) == (not failing), seed
        if failing:
            clause, assignment, literals, *_ = found.counterexample
            assert any(point >= set(assignment) for point in failing), seed
            values = {*assignment, *(x if holds(term, assignment) else -x for x, term in terms.items())}
            assert (
                (clause is None and len(terms) == 1) or literals == f[clause - 1] and {-x for x in literals} <= values
            )
    assert len(outcomes) == 4 and min(outcomes.values()) > SEEDS / 40


def test_forged_certificates_of_skolem(tmp_path):
    files = pqecheck.Problem([[1, 2]], {2}, []), write(tmp_path / "g", "(define-fun v2 ((v1 Bool)) Bool v1)")
    assert not pqecheck.skolem(*files, config=config(0), certificate=tmp_path / "c")
    certificate = json.loads((tmp_path / "c").read_text())
    for change, cause in [
        ({}, "falsified"),
        ({"version": 5}, "in version 4"),
        ({"digest": "0" * 64}, "for another problem"),
        ({"reason": "too-strong"}, "the reason is unknown"),
    ]:
        audit = audited(*files, write(tmp_path / "c", json.dumps(certificate | change)))
        assert bool(audit) == (not change) and cause in audit.reason

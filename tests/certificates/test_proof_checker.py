"""The proof checker, in both builds, accepts only what follows, and is the version that is pinned."""

import tomllib
from collections import Counter
from importlib.metadata import version

import pytest
from hypothesis import given
from packaging.requirements import Requirement

import pqecheck
from formulas import formulas
from pqecheck.certificates.audit import proof_checker as checker
from pqecheck.testing import oracle
from support import ROOT, SEEDS, write

pytestmark = pytest.mark.soundness


@pytest.fixture(params=[checker.native, None], ids=["rust", "python"])
def proves(request, monkeypatch):
    monkeypatch.setattr(checker, "native", request.param)
    return checker.proves


def test_what_is_proved_follows(proves):
    tables, outcomes = oracle.Tables(range(1, 6)), Counter()

    @given(formulas(3, 8), formulas(4, 2), formulas(3, 2), formulas(5, 2, (0, 1, 2, 3)))
    def check(clauses, lemmas, deleted, targets):
        lines = [" ".join(map(str, [*clause, 0])) for clause in deleted + lemmas]
        proof = [f"d {line}" for line in lines[: len(deleted)]] + lines[len(deleted) :]
        follows = not tables.cnf(clauses) & ~tables.cnf(lemmas + targets)
        proved = proves(list(map(list, clauses)), proof, list(map(list, targets)))
        assert follows or not proved
        outcomes[follows, proved] += 1

    check()
    assert min(outcomes[True, True], outcomes[False, False]) > SEEDS / 20, outcomes


@pytest.mark.parametrize("proof", [["x 0"], ["1.5 0"]])
def test_a_proof_that_cannot_be_read_proves_nothing(proves, proof):
    assert not proves([[1, 2]], proof)


def test_an_implied_lemma_may_have_a_variable_of_its_own(proves):
    assert proves([[1]], ["1 3 0"], [[1]]) and proves([[1]], [], [[1, 1000]])


def test_copies_of_a_target_are_checked_once(proves):
    """Each copy would make the checker visit every copy of the clauses, which takes quadratic time."""
    targets = [[1, 3], [3, 1]] * 1000
    assert len(checker._quick_to_check(targets)) == 1
    assert proves([[1, 2], [-2, 3]] * 1000, [], targets)


def test_the_empty_clause_is_the_target_unless_there_are_others(proves):
    assert proves([[1], [-1]], []) and proves([[]], []) and proves([], [], [])
    assert not proves([[1]], []) and not proves([], [])


@pytest.mark.parametrize("module", list(filter(None, [checker.dratify, checker.native])), ids=lambda m: m.__name__)
def test_another_version_is_a_fault(monkeypatch, module):
    monkeypatch.setattr(module, "__version__", "0.0")
    with pytest.raises(pqecheck.Fault, match="is not version"):
        checker.proves([[]], [])
    monkeypatch.delattr(module, "__version__")
    with pytest.raises(pqecheck.Fault, match="is not version"):
        checker.proves([[]], [])


# Each unit follows only once the one before it is known.
LADDER = [clause for n in range(1, 12) for clause in ([-n, n + 1, 20 + n], [-n, n + 1, -20 - n])] + [[1]]
RUNGS = [f"{n} 0" for n in range(2, 13)]


def test_a_false_lemma_is_refused_wherever_it_stands(proves):
    assert proves(LADDER, RUNGS, [[12]]) and not proves(LADDER, RUNGS[3:], [[12]])
    for position in range(len(RUNGS) + 1):
        for lemma in ("21 0", f"21 {10**12} 0"):
            assert not proves(LADDER, [*RUNGS[:position], lemma, *RUNGS[position:]], [[12]])
    assert not proves([[1], [-1, 2]], ["d -1 2 0", "-2 0", "0"])
    assert not proves([[1, 2, 3], [1, 2, -3]], ["d 1 2 3 0"], [[1, 2]])


def test_a_rat_step_after_deleting_a_reason_refutes_nothing(proves):
    """The pinned dratify keeps 3 true when its reason goes, and then takes -3 for RAT."""
    clauses, forged = [[1], [-1, 2], [-2, 3]], ["d -2 3 0", "-3 0", "0"]
    formula = checker.dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    assert checker.dratify.DRATChecker(formula).check(checker.dratify.parse_proof("\n".join(forged))).ok
    assert not proves(clauses, forged) and not proves(clauses, forged[:2], [[-3]])


@pytest.mark.parametrize("separator", ["\f", "\v", "\x1c", "\x85", "\u2028"])
def test_a_clause_hidden_in_a_comment_refutes_nothing(proves, separator):
    """The pinned dratify ends a comment at any of these, and reads what follows."""
    assert not proves([[1]], [f"c{separator}-1 0", "0"])


@pytest.mark.parametrize("separator", ["\f", "\v", "\x1c", "\x85", "\u2028"])
def test_nor_is_it_a_premise_of_an_audit(tmp_path, separator):
    """The certificate is true of the formula with the hidden clause, and false of the one without."""
    text = "c take 1 0\np cnf 2 {}\ne 2 0\n1 2 0\n{}-2 0\n"
    seen, hidden = write(tmp_path / "a", text.format(2, "")), write(tmp_path / "b", text.format(1, f"c{separator}"))
    assert pqecheck.verify(seen, [[1]], certificate=tmp_path / "c", config={"isolate": False})
    assert pqecheck.audit(seen, [[1]], tmp_path / "c") and not pqecheck.audit(hidden, [[1]], tmp_path / "c")


@pytest.mark.parametrize(
    ("clauses", "forged"),
    [([[1]], ["-1 0", "0"]), ([[1, 2], [-1, 2]], ["-2 0", "0"]), ([[2], [3]], ["0"]), ([[-1], [2, 1]], ["-2 -0", "0"])],
)
def test_signed_numbers_never_pass_for_the_checkers_own_literals(proves, clauses, forged):
    """The pinned `DRATChecker` does not validate its literals. To it, 3 is the negation of 2, and -1 is an index."""
    assert not proves(clauses, forged)


def test_the_pins_are_those_of_the_package_and_cover_each_platform_with_a_wheel():
    lines = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = {r.name.replace("-", "_"): r for r in map(Requirement, lines) if "==" in str(r.specifier)}
    assert {name: str(r.specifier)[2:] for name, r in pins.items()} == checker.PINNED
    assert version("dratify") == checker.PINNED["dratify"]
    platforms = {"linux x86_64": 1, "linux aarch64": 1, "darwin arm64": 1, "darwin x86_64": 1, "linux ppc64le": 0}
    for platform, wheel in (platforms | {"win32 AMD64": 0, "freebsd14 arm64": 0}).items():
        environment = dict(zip(("sys_platform", "platform_machine"), platform.split(), strict=True))
        assert pins["cdclkit_native"].marker.evaluate(environment) == wheel

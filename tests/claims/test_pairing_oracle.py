"""However a known claim is renumbered, renamed or mapped, it gets its verdict or a refusal."""

from collections import Counter

import pytest

import pqecheck
import support
from paired_cases import CLEAR, UNCLEAR, paired_case
from support import write

pytestmark = [pytest.mark.soundness, pytest.mark.filterwarnings("error")]

IN_PROCESS = {"isolate": False}


def written(case, folder):
    """The two files, and the options with the path of the map."""
    paths = {name: write(folder / name, text) for name, text in case.files.items()}
    return paths["first"], paths["second"], case.options | ({"map": paths["map"]} if "map" in paths else {})


def equiv(first, second, **options):
    return pqecheck.equiv(first, second, config=IN_PROCESS, **options)


def verify(first, second, **options):
    return pqecheck.verify(first, second, take="all", config=IN_PROCESS, **options)


@pytest.mark.parametrize("check", [equiv, verify])
def test_the_verdict_is_the_oracles_or_there_is_none(check, tmp_path):
    outcomes = Counter()
    for seed in range(max(support.SEEDS, 300)):
        case = paired_case(seed)
        first, second, options = written(case, tmp_path)
        try:
            verdict = check(first, second, **options).verdict
        except pqecheck.InputError:
            # For `verify`, Y holds the unused variables of a large header too, so ports in order may be too few.
            assert case.way in UNCLEAR or (case.way == "in order" and check is verify), case
            verdict = "refused"
        assert verdict in ("refused", "valid" if case.valid else "invalid"), case
        outcomes[case.way, verdict] += 1
    assert all(outcomes[way, "valid"] and outcomes[way, "invalid"] for way in CLEAR)
    assert all(outcomes[way, "refused"] for way in UNCLEAR)


def test_a_graph_as_the_original_has_the_same_verdict(tmp_path):
    decided = 0
    for seed in range(max(support.SEEDS, 300)):
        case = paired_case(seed)
        first, second, options = written(case, tmp_path)
        if case.files["second"].startswith(("aag", "(")):
            try:
                assert bool(equiv(second, first, **options)) == case.valid, case
                decided += 1
            except pqecheck.InputError:
                assert case.way in UNCLEAR, case
    assert decided > 40


def test_the_count_does_not_depend_on_the_numbers(tmp_path):
    cases = [case for case in map(paired_case, range(300)) if case.files["second"].startswith("p dnf")]
    cases = [case for case in cases if case.valid and case.way in CLEAR]
    assert len(cases) > 10
    for case in cases:
        first, second, options = written(case, tmp_path)
        assert equiv(first, second, count=True, **options).count == case.count, case

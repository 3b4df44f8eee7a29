"""`generate equivalence`, against simulation."""

from collections import Counter
from itertools import product
from random import Random

import pytest

import pqecheck
from in_process import run
from support import EXAMPLES, write

INPUTS, OUTPUTS = "abc", "pqr"
AND_NOT = "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n"  # the first input, and not the second
NOT_AND = "aag 3 2 0 1 1\n2\n4\n6\n6 3 4\n"
TWO = "aag 2 2 0 2 0\n2\n4\n2\n4\n"
TWO_SWAPPED = "aag 2 2 0 2 0\n2\n4\n4\n2\n"


class Circuit:
    """It has so few gates that outputs of two are often equal. With names, its ports are in a random order."""

    def __init__(self, random, named):
        self.named = named
        self.inputs = random.sample(INPUTS, 3) if named else list(INPUTS)
        self.gates = [(gate, *random.choices(range(gate), k=2)) for gate in range(8, 14, 2)]
        self.outputs = {name: random.randrange(14) for name in (random.sample(OUTPUTS, 3) if named else OUTPUTS)}

    def text(self):
        lines = ["aag 6 3 0 3 3", 2, 4, 6, *self.outputs.values(), *(" ".join(map(str, gate)) for gate in self.gates)]
        if self.named:
            lines += [f"i{place} {name}" for place, name in enumerate(self.inputs)]
            lines += [f"o{place} {name}" for place, name in enumerate(self.outputs)]
        return "".join(f"{line}\n" for line in lines)

    def truth_table(self, output):
        table = []
        for bits in product([0, 1], repeat=3):
            given = dict(zip(INPUTS, bits, strict=True))
            values = [bit for value in [0, *map(given.get, self.inputs)] for bit in (value, 1 - value)]
            for _, a, b in self.gates:
                values += [values[a] & values[b], 1 - (values[a] & values[b])]
            table.append(values[self.outputs[output]])
        return table


def generate(folder, first, second, *flags):
    files = [write(folder / name, text) for name, text in (("a.aag", first), ("b.aag", second))]
    return run("generate", "equivalence", *files, *flags, "--out", folder / "out")


def verdicts(folder):
    files = sorted((folder / "out").glob("*.qdimacs"))
    config = {"isolate": False}
    return {
        file.stem: bool(pqecheck.verify(file, file.with_suffix(".cnf"), strict=True, config=config)) for file in files
    }


@pytest.mark.soundness
@pytest.mark.parametrize("named", [False, True])
def test_a_solution_is_valid_exactly_if_the_outputs_are_equal(tmp_path, named):
    seen = Counter()
    for seed in range(40):
        random, folder = Random(seed), tmp_path / str(seed)
        first, second = Circuit(random, named), Circuit(random, named)
        assert generate(folder, first.text(), second.text()).returncode == 0
        equal = [first.truth_table(output) == second.truth_table(output) for output in OUTPUTS]
        assert list(verdicts(folder).values()) == equal
        seen.update(equal)
    assert min(seen[True], seen[False]) >= 5


@pytest.mark.parametrize(
    ("first", "second", "lines", "expected"),
    [
        (AND_NOT, NOT_AND, None, {"o0": False}),
        (AND_NOT, NOT_AND, "i0 -> i1\ni1 -> i0\n", {"o0": True}),
        (AND_NOT, NOT_AND, "i0 -> -i0\ni1 -> -i1\n", {"o0": True}),
        (AND_NOT, AND_NOT.replace("\n6\n", "\n7\n"), "o0 -> -o0\n", {"o0": True}),
        (AND_NOT + "i0 x\ni1 y\n", NOT_AND + "i0 y\ni1 x\n", None, {"o0": True}),
        (AND_NOT + "i0 v1\ni1 v2\n", NOT_AND + "i0 x2\ni1 x1\n", None, {"o0": True}),
        (AND_NOT + "o0 out\n", AND_NOT + "o0 result\n", None, {"out": True}),
        (TWO, TWO_SWAPPED, None, {"o0": False, "o1": False}),
        (TWO, TWO_SWAPPED + "o0 o1\no1 o0\n", None, {"o0": True, "o1": True}),
        (TWO, TWO_SWAPPED, "o0 -> o1\n", {"o1": True}),
    ],
)
def test_ports_pair_by_place_by_name_or_by_a_map(tmp_path, first, second, lines, expected):
    flags = ["--map", write(tmp_path / "map", lines)] if lines else []
    finished = generate(tmp_path, first, second, *flags)
    assert finished.returncode == 0, finished.stderr
    assert verdicts(tmp_path) == expected


@pytest.mark.parametrize(
    ("first", "second", "lines", "cause"),
    [
        (AND_NOT, (EXAMPLES / "counter.aag").read_text(), None, "b.aag:1: this circuit has latches"),
        (AND_NOT, "p cnf 1 1\n1 0\n", None, "expected an AIGER header"),
        (AND_NOT, TWO, None, "it has 2 outputs, and"),
        (AND_NOT, "aag 3 3 0 1 0\n2\n4\n6\n6\n", None, "it has 3 inputs, and"),
        (AND_NOT + "i0 x\ni1 y\n", AND_NOT + "i0 x\ni1 z\n", None, "each file has a name that the other lacks"),
        (TWO + "o0 p\no1 q\n", TWO + "o0 p\no1 r\n", None, "each file has a name that the other lacks"),
        (TWO + "o0 p\no1 q\n", TWO + "o0 r\no1 s\n", None, "--map"),
        (AND_NOT, AND_NOT, "i0 -> i0\n", "the input 'i1' is paired with no input"),
        (AND_NOT, AND_NOT, "i0 -> o0\n", "are an input and an output"),
    ],
)
def test_what_does_not_pair_is_refused_before_anything_is_written(tmp_path, first, second, lines, cause):
    flags = ["--map", write(tmp_path / "map", lines)] if lines else []
    finished = generate(tmp_path, first, second, *flags)
    assert finished.returncode == 2 and cause in finished.stderr and not (tmp_path / "out").exists()

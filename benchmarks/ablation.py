"""What each pass buys: python benchmarks/ablation.py CORPUS --out DIR [--scale DIR] [--passes NAME ...]

A pass pays if leaving it out loses cases, or doubles the time, in some family of inputs. The families are those of the
corpora, some derived and random ones, and the inputs that scale.py has left in its folder. For each pass they are
tried, the quickest first, until one shows that it pays. The runs with all passes on are kept in DIR, so a second call
is quicker.
"""

import argparse
import json
from collections import defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from corpus_record import read_cases, read_record

import pqecheck
from pqecheck.checks import solving
from pqecheck.checks.inputs import Inputs
from pqecheck.configuration.config import configure
from pqecheck.engine.schedules import PASSES
from pqecheck.problem import renamed

LIMIT = 10  # seconds
SCALE_LIMIT = 60
ENOUGH_LOST = 2  # one case may be chance
NOISE = 1  # seconds; doubling less than this shows nothing
SOLVED_FAMILIES = ("removable", "unremovable", "many", "random")


class Case(NamedTuple):
    name: str
    family: str
    command: str
    files: tuple
    options: dict
    limit: float = LIMIT
    strategy: str = "auto"


class Run(NamedTuple):
    settled: bool
    seconds: float
    steps: list[str]


class Effect(NamedTuple):
    """What leaving a pass out did to some cases of a family, in all of which it had run."""

    family: str
    cases: int
    lost: int
    seconds_with: float
    seconds_without: float

    @property
    def pays(self):
        return self.lost >= ENOUGH_LOST or self.seconds_without >= max(2 * self.seconds_with, self.seconds_with + NOISE)


def corpus_cases(corpus):
    """Yield the cases that have a verdict on record, and two families that are derived from them.

    `tenth` has the full eliminations with a random tenth of F as G, and `solve` the problems of the first corpus.
    """
    record = read_record()
    for case in read_cases(corpus):
        if record[case.manifest, case.name].verdict in ("valid", "invalid"):
            family = case.family.removesuffix("-wrong")
            yield Case(case.name, family, case.check, (case.problem, case.solution), case.options)
        if case.family == "full":
            size = len(pqecheck.read_problem(case.problem, take="none").clauses)
            tenth = Random(0).sample(range(1, size + 1), size // 10)
            yield Case(case.name, "tenth", "verify", (case.problem, case.solution), {"take": tenth})
        if case.family in SOLVED_FAMILIES:
            yield Case(case.name, "solve", "solve", (case.problem,), case.options)


def disjoint_cases():
    """Yield the family `disjoint`, in which G is all of eight random formulas that share no variable."""
    problems = (pqecheck.generate_random(150, seed=seed, free=6, ratio=3, taken=450) for seed in count())
    solved = ((problem, pqecheck.solve(problem)) for problem in problems)
    satisfiable = ((problem, solution) for problem, solution in solved if [] not in solution)
    for number in range(3):
        f, quantified, h = [], set(), []
        for copy, (problem, solution) in enumerate(islice(satisfiable, 8)):
            moved = {variable: variable + 150 * copy for variable in range(1, 151)}
            f += renamed(problem.clauses, moved)
            h += renamed(solution, moved)
            quantified.update(moved[variable] for variable in problem.quantified)
        yield Case(str(number), "disjoint", "verify", (pqecheck.Problem(f, quantified, range(1, len(f) + 1)), h), {})


def scale_cases(folder):
    """Yield the cases that scale.py has written. The sizes of one shape are a family."""
    for answer in sorted(folder.glob("*-answer.cnf")):
        name = answer.name.removesuffix("-answer.cnf")
        first = folder / f"{name}.cnf"
        with first.open() as file:
            command = file.readline().split()[1]
        options = {"take": "all"} if command == "verify" else {}
        yield Case(name, f"scale: {name.partition('-')[0]}", command, (first, answer), options, SCALE_LIMIT)


def run(case, passes):
    """Run a case once, with some passes switched. The time is without start-up."""
    config = {"strategy": case.strategy, **passes}
    if case.command == "solve":
        inputs = Inputs.of("verify", case.files[0], [], **case.options)
        result = solving.solve(inputs, configure(config, timeout=case.limit)).result
    else:
        result = getattr(pqecheck, case.command)(*case.files, **case.options, config=config, timeout=case.limit)
    steps = [step["name"] for step in result.statistics["steps"]]
    return Run(result.limit is None, result.statistics["seconds"], steps)


def runs_with_all_passes(cases, path):
    """Return a run of each case, by family and name. Those that the file has already are not repeated."""
    runs = {}
    if path.exists():
        for family, name, fields in map(json.loads, path.read_text().splitlines()):
            runs[family, name] = Run(*fields)
    for case in cases:
        if (case.family, case.name) not in runs:
            runs[case.family, case.name] = run(case, {})
            with path.open("a") as file:
                print(json.dumps([case.family, case.name, runs[case.family, case.name]]), file=file)
    return runs


def effect_on(family, cases, name):
    """Run the cases with and without the pass, in turn, until enough of them are lost."""
    effect = Effect(family, 0, 0, 0, 0)
    for case in cases:
        on, off = run(case, {}), run(case, {name: False})
        lost = effect.lost + int(on.settled) - int(off.settled)
        effect = Effect(
            family, effect.cases + 1, lost, effect.seconds_with + on.seconds, effect.seconds_without + off.seconds
        )
        if lost >= ENOUGH_LOST:
            break
    return effect


def row_for(name, cases, runs):
    """Return the pass's line of the table."""
    families = defaultdict(list)
    for case in cases:
        if runs[case.family, case.name].settled and name in runs[case.family, case.name].steps:
            families[case.family].append(case)
    start = f"| `{name}` | {sum(map(len, families.values()))} |"
    for family in sorted(
        families, key=lambda family: sum(runs[family, case.name].seconds for case in families[family])
    ):
        effect = effect_on(family, families[family], name)
        if effect.pays:
            times = f"{effect.seconds_with:.1f} s | {effect.seconds_without:.1f} s"
            return f"{start} `{family}` | {effect.lost} of {effect.cases} | {times} |"
    return f"{start} none | | | |"


def main():
    names = [entry.name for entry in PASSES]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="the folder that holds the first manifest")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--scale", type=Path, help="the folder that scale.py wrote")
    parser.add_argument("--passes", nargs="+", choices=names, default=names)
    parser.add_argument("--families", nargs="+", help="by default, all")
    parser.add_argument("--strategy", default="auto")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    cases = [*corpus_cases(options.corpus), *disjoint_cases()]
    if options.scale:
        cases += scale_cases(options.scale)
    if options.families:
        cases = [case for case in cases if case.family in options.families]
    cases = [case._replace(strategy=options.strategy) for case in cases]
    runs = runs_with_all_passes(cases, options.out / f"all-passes-{options.strategy}.jsonl")
    print("| pass | ran in | pays in | lost without it | time with it | time without |")
    print("|---|---|---|---|---|---|")
    for name in options.passes:
        print(row_for(name, cases, runs), flush=True)


if __name__ == "__main__":
    main()

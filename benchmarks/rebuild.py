"""Rebuilds cases like those of the README's table of speeds from clones of public repositories, and prints that table.

python benchmarks/rebuild.py CLONES --out DIR
"""

import argparse
import csv
import hashlib
import math
import re
import shutil
import subprocess
import sys
import warnings
from collections import Counter, defaultdict
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

import producers
import sources
import yaml

import pqecheck

HERE = Path(__file__).resolve().parent
PROCESSOR = HERE.parent / "examples" / "preprocessors" / "processor.py"
FIELDS = ["name", "family", "check", "problem", "take", "solution", "expected", "producer", "source"]
RANDOM_SIZES = [70, 85, 120, 160, 200]
FRAMES = 5
VERIFY = "{python} -m pqecheck verify {problem} {solution} --take {take}"
EQUIV = "{python} -m pqecheck equiv {problem} {solution}"
PROGRAMS = {"the published algorithm in C++": "verpqe_baseline", "CADET": "cadet", "DepQBF": "depqbf"}
PREPROCESSOR = "python-sat's preprocessor"


def note(message):
    print(message, file=sys.stderr, flush=True)


class Cases:
    """Problems and answers under `out`. What an earlier run has made, or failed to make, is not tried again."""

    def __init__(self, out, seed, limit):
        self.out = out
        self.seed = seed
        self.limit = limit  # seconds for making one answer
        self.rows = []  # of the manifest
        self.tried = Counter()  # by producer
        self.answered = Counter()
        self.has_cudd = subprocess.run([sys.executable, "-c", "import dd.cudd"], capture_output=True).returncode == 0
        for folder in ("problems", "answers"):
            (out / folder).mkdir(parents=True, exist_ok=True)
        self.true = out / "answers" / "true.cnf"
        self.true.write_text("p cnf 0 0\n")

    def add_random(self, number):
        """Add a random problem and its answers."""
        variables = RANDOM_SIZES[number % len(RANDOM_SIZES)]
        seed = 1000 * self.seed + number
        problem = self.out / "problems" / f"random{variables}-{seed}.qdimacs"
        pqecheck.write_problem(pqecheck.generate_random(variables, seed=seed), problem)
        self._answer(problem, "", "random", "solve")

    def add(self, source, origin):
        """Add the problem of a public file, and the answers that suit its kind."""
        # The name covers all that the problem depends on, so an old answer never meets a new problem.
        tag = hashlib.sha256(f"{source.digest} {self.seed}".encode()).hexdigest()[:8]
        stem = re.sub(r"[^A-Za-z0-9]+", "-", source.path.stem)[:60].strip("-")
        extension = "qdimacs" if source.kind in ("2QBF", "circuit") else "cnf"
        problem = self.out / "problems" / f"{stem}-{tag}.{extension}"
        try:
            if not problem.exists():
                self._convert(source, self.out / "draft").replace(problem)
        except pqecheck.InputError as error:
            note(f"left out {origin}: {error}")
            return
        if source.kind == "2QBF":
            self._row(problem.stem, "qbf", problem, self.true, "open", "", origin)
        elif source.kind == "circuit":
            self._answer(problem, origin, "circuit", "solve")
        else:
            self._answer(problem, origin, "reduced", "processor")
            self._answer(problem, origin, "full", "cadical")
            if self.has_cudd:
                self._answer(problem, origin, "full", "cudd")

    def write_manifest(self):
        with (self.out / "manifest.csv").open("w", newline="", encoding="utf-8", errors="replace") as file:
            table = csv.DictWriter(file, FIELDS)
            table.writeheader()
            table.writerows(self.rows)

    def _convert(self, source, draft):
        """Write the problem in one plain form, so that every program reads the same question from it."""
        if source.kind == "circuit":
            pqecheck.write_problem(pqecheck.generate_circuit(source.path, FRAMES, seed=self.seed), draft)
            return draft
        if source.kind == "feature model":
            text = sources.text_of(source.path)
            features = sources.features_of(text)
            half = Random(f"{source.digest} {self.seed}").sample(features, len(features) // 2)
            draft.write_bytes(b"c p show %b 0%b" % (" ".join(map(str, half)).encode(), text))
        problem = pqecheck.read_problem(draft if source.kind == "feature model" else source.path, take="all")
        y = producers.free_variables(problem)
        x = sorted({abs(literal) for clause in problem.clauses for literal in clause} - set(y))
        if not (x and y):
            raise pqecheck.InputError("X or Y is empty")
        lines = [["a", *y], ["e", *x]] if source.kind == "2QBF" else [["c p show", *y]]
        draft.write_text(producers.dimacs(problem.clauses, *lines))
        return draft

    def _answer(self, problem, origin, family, producer):
        """Add the producer's answer to a problem and a damaged copy of it, as far as they can be made in time."""
        name = f"{problem.stem}.{producer}"
        if producer == "solve":
            command = ["-m", "pqecheck", "solve", problem, "-o"]
        elif producer == "processor":
            command = [PROCESSOR, problem]
        else:
            command = [producers.__file__, producer, problem]
        self.tried[producer] += 1
        right = self._produce(name, command)
        if right is None:
            return
        self.answered[producer] += 1
        self._row(name, family, problem, right, "valid", producer, origin)

        wrong = self._produce(f"{name}.damaged", [producers.__file__, "damaged", problem, right])
        if wrong is not None:
            family = "wrong" if producer == "solve" else f"{family}-wrong"
            label = "invalid" if producer == "processor" else "not-implied"
            self._row(f"{name}.damaged", family, problem, wrong, label, producer, origin)

    def _produce(self, name, command):
        """Run Python with these arguments and a file to write. Return the path of the answer, or None if it fails."""
        answer = self.out / "answers" / f"{name}.cnf"
        draft = self.out / "draft"
        failure = answer.with_name(f"{name}.failed-within-{self.limit:g}s")
        if not answer.exists() and not failure.exists():
            draft.unlink(missing_ok=True)
            try:
                subprocess.run([sys.executable, *command, draft], capture_output=True, timeout=self.limit, check=True)
                draft.replace(answer)
            except subprocess.TimeoutExpired:
                failure.write_text("out of time\n")
            except subprocess.CalledProcessError as error:
                failure.write_bytes(b"%bexit status %d\n" % (error.stderr, error.returncode))
        return answer if answer.exists() else None

    def _row(self, name, family, problem, answer, expected, producer, origin):
        """Add a row to the manifest."""
        check = "equiv" if family.startswith("reduced") else "verify"
        take = "all" if family.startswith(("full", "qbf")) else ""
        problem = problem.relative_to(self.out)
        answer = answer.relative_to(self.out)
        values = [name, family, check, problem, take, answer, expected, producer, origin]
        self.rows.append(dict(zip(FIELDS, values, strict=True)))


class TableRow(NamedTuple):
    """A row of the printed table, which is one comparison."""

    folder: str
    title: str
    families: list
    columns: dict
    """The commands, by name."""


def table_rows():
    """Return the rows of the table."""
    known = {}
    for file in ("baseline.yaml", "peers.yaml"):
        known |= yaml.safe_load((HERE / file).read_text())["commands"]
    few = {"pqecheck": VERIFY, "`--config paper`": f"{VERIFY} --config paper"}
    few["the published algorithm in C++"] = known["baseline"]
    solvers = {"CADET": known["cadet"], "DepQBF": known["depqbf"]}
    # A 2QBF needs no export, which would only make it harder for them.
    direct = {
        name: peer | {"run": peer["run"].replace("{qbf}", "{problem}"), "ignores": ["take"]}
        for name, peer in solvers.items()
    }
    preprocessor = {"run": ["{python}", str(PROCESSOR), "{problem}", "/dev/null"], "exit": {0: "unknown"}}
    return [
        TableRow("few", "a few clauses out of a circuit or a random formula", ["random", "circuit", "wrong"], few),
        TableRow("full", "full eliminations", ["full"], {"pqecheck": VERIFY} | solvers),
        TableRow("qbf", "public 2QBFs", ["qbf"], {"pqecheck": VERIFY} | direct),
        TableRow(
            "reduced", "`equiv` on results of CaDiCaL", ["reduced"], {"pqecheck": EQUIV, PREPROCESSOR: preprocessor}
        ),
    ]


def cells_of(runs, columns, limit):
    """Return the two cells of a row: what pqecheck settled, and what to compare that with."""
    times = defaultdict(dict)
    settled = defaultdict(list)
    for run in runs:
        times[run["column"]][run["instance"]] = min(run["seconds"], limit)
        label = run["expected"] or "open"
        fits_label = label == "open" or (label == "valid") == (run["verdict"] == "valid")
        if run["status"] == "solved" and fits_label:
            settled[run["column"]].append(run["seconds"])
        elif run["status"] in ("crash", "error"):
            note(f"{run['column']} failed on {run['instance']}: {run['message']}")

    def in_median(column):
        return f", in {median(settled[column]):.2f} s in the median" if settled[column] else ""

    def peer(column):
        if column != PREPROCESSOR:
            return f"{column}: {len(settled[column])}{in_median(column)}"
        ratio = median(seconds / times[column][name] for name, seconds in times["pqecheck"].items())
        return f"in the median, {ratio:.1f} times the time of {column}"

    ours = f"{len(settled['pqecheck'])} of {len(times['pqecheck'])}{in_median('pqecheck')}"
    return ours, "; ".join(peer(column) for column in columns if column != "pqecheck")


def build(options):
    """Make the cases, and return them with a list of what this machine or the clones lack."""
    note(f"reading {options.clones}")
    groups = sources.find(options.clones, note)
    if not groups:
        raise pqecheck.InputError(f"{options.clones} has no 2QBF, CNF with a Y, feature model or circuit under 4 MB")
    cases = Cases(options.out, options.seed, options.producer_timeout)
    for number in range(options.files):
        cases.add_random(number)
    for (repository, kind), found in groups.items():
        chosen = sources.sample(found, options.files, options.seed)
        note(f"{repository}, {kind}: taking {len(chosen)} of {len(found)} files")
        for source in chosen:
            cases.add(source, source.path.relative_to(options.clones))
    cases.write_manifest()
    missing = []
    if not cases.has_cudd:
        missing.append("CUDD (the package dd)")
    if not any(kind == "circuit" for _, kind in groups):
        missing.append("AIGER circuits with latches")
    return cases, missing


def rebuild(options):
    """Make the cases, measure them and print the table. Return the exit status."""
    cases, missing = build(options)
    absent = [name for name, program in PROGRAMS.items() if not shutil.which(program)]
    lines = ["| input | settled | for comparison |", "|---|---|---|"]
    disagreements = []
    for folder, title, families, columns in table_rows():
        cells = "no cases", ""
        families = sorted({row["family"] for row in cases.rows} & set(families))
        if families:
            note(f"measuring {title}")
            columns = {name: command for name, command in columns.items() if name not in absent}
            config = {"instances": "manifest.csv", "base": str(options.out), "families": families, "commands": columns}
            comparison = pqecheck.compare(config, options.out / folder, timeout=options.timeout)
            cells = cells_of(comparison.runs, columns, options.timeout)
            disagreements += comparison.disagreements
        lines.append(f"| {title} | {' | '.join(cells)} |")
    missing += [f"{name} (`{PROGRAMS[name]}`)" for name in absent]
    answers = ", ".join(f"`{name}` {cases.answered[name]} of {tried}" for name, tried in cases.tried.items())
    print(f"With a limit of {options.timeout:g} s:", "", *lines, "", sep="\n")
    print(f"Answers made within {options.producer_timeout:g} s: {answers}.")
    print(f"Missing: {', '.join(missing) or 'nothing'}.")
    for disagreement in disagreements:
        print(f"DISAGREEMENT: {disagreement}")
    return 1 if disagreements else 0


def positive(kind):
    """Return a type for `argparse` that takes only a positive, finite number of this kind."""

    def number(text):
        if not 0 < kind(text) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} is not a positive number")
        return kind(text)

    return number


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("clones", type=Path, help="the folder that holds the clones; it is only read")
    add("--out", type=Path, required=True, metavar="DIR", help="for the cases and the runs; the same command resumes")
    add("--files", type=positive(int), default=15, metavar="N", help="of each kind, from each repository (15)")
    add("--seed", type=int, default=0, help="for the sample, the random formulas, G and a feature model's Y (0)")
    add("--timeout", type=positive(float), default=10, metavar="SECONDS", help="for a run (10)")
    add("--producer-timeout", type=positive(float), default=6, metavar="SECONDS", help="for making an answer (6)")
    options = parser.parse_args()
    options.clones = options.clones.resolve()
    options.out = options.out.resolve()
    # Public files often have wrong counts in their headers, and each problem is written anew anyway.
    warnings.simplefilter("ignore", pqecheck.InputWarning)
    try:
        if not options.clones.is_dir():
            parser.error(f"{options.clones} is not a folder")
        for folder in (options.clones, *(entry.resolve() for entry in options.clones.iterdir())):
            if options.out.is_relative_to(folder) or folder.is_relative_to(options.out):
                parser.error("--out and the clones must not lie inside each other")
        return rebuild(options)
    except (pqecheck.PqeError, OSError) as error:
        note(f"{parser.prog}: error: {error}")
        return 2
    except KeyboardInterrupt:
        note("interrupted; the same command resumes")
        return 130


if __name__ == "__main__":
    sys.exit(main())

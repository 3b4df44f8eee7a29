"""Rebuilds Tables 1, 2 and 3 of the paper, with the published algorithm beside pqecheck's default.

The problems are our own, and `solve` stands in for the paper's solver. The same command resumes.
"""

import argparse
import sys
from pathlib import Path
from statistics import mean

import pqecheck
from pqecheck.cli.arguments import count
from pqecheck.cli.terminal import progress_bar
from pqecheck.compare.harness import carry_out
from pqecheck.compare.plan.planner import plan
from pqecheck.compare.record import is_cut_off, is_solved
from pqecheck.compare.report.latex import as_latex
from pqecheck.compare.report.plain_text import aligned, as_csv
from pqecheck.compare.report.summary import seconds
from pqecheck.compare.report.tables import AtLeast, Table, cell_text, figure
from pqecheck.formats.file_names import slugs, stem
from pqecheck.generate.problem_folder import ProblemFolder, inside, natural_order
from pqecheck.generate.solved import REMOVABLE, TIMEOUT, TRIES_PER_PROBLEM, UNREMOVABLE, Supply, remarks, solve_into
from pqecheck.generate.unrolling import Unrolled
from pqecheck.limits import DEFAULT_LIMITS

EXAMPLE_CIRCUITS = [Path(__file__).resolve().parent.parent / "examples" / "counter.aag"]
SIZES = (70, 75, 80, 85)
COLUMNS = ("paper", "default")
HEADER = ["clauses", "variables", "size of Y", "size of H", "solve s", "paper s", "default s"]


class Experiment:
    """Problems that are generated, solved and then verified by both columns."""

    def __init__(self, out, supplies, only, options):
        problems, limit = out / "problems", max(options.timeout, TIMEOUT)
        with progress_bar(len(supplies) * options.problems, "problem") as advance:
            folder = ProblemFolder(str(problems), [], with_solutions=True)
            solve_into(folder, supplies, only, limit, options.jobs, advance)
        self.remarks = list(remarks(supplies, only, limit))
        self.faults, self._runs = [], {}
        names = [attempt.name for supply in supplies for attempt in supply.kept]
        if not names:
            return
        planned = plan({"instances": problems, "configs": COLUMNS, "timeout": options.timeout}, DEFAULT_LIMITS, {})
        # The folder may have more problems, from a call with other arguments.
        planned = planned._replace(runs=[run for run in planned.runs if run.instance.name in names])
        with progress_bar(len(planned.runs)) as advance:
            comparison = carry_out(planned, out / "compared", options.jobs, None, advance)
        self.faults = [*comparison.disagreements, *comparison.failures]
        self._runs = {(row["instance"], row["column"]): row for row in comparison.runs}

    def figures(self, tries):
        """Return the cells of HEADER, as means over these problems."""
        runs = [[self._runs[attempt.name, column] for attempt in tries] for column in COLUMNS]
        sizes = list({row["instance"]: row["sizes"] for rows in runs for row in rows if "sizes" in row}.values())
        keys = ("clauses", "variables", "y", "h")
        cells = [round(mean(size[key] for size in sizes)) if len(sizes) == len(tries) else None for key in keys]
        return [*cells, float(mean(attempt.seconds for attempt in tries)), *map(mean_time, runs)]


def mean_time(rows):
    if not all(is_solved(row) or is_cut_off(row) for row in rows):
        return "failed"
    return figure(mean(map(seconds, rows)), at_least=any(map(is_cut_off, rows)))


def circuit_tables(files, options):
    """Return Tables 1 and 2, with a row for each problem that was drawn and solved, and the experiment."""
    supplies = []
    for file, name in zip(files, slugs(stem(str(file)) for file in files), strict=True):
        circuit = Unrolled(file, options.frames, None, DEFAULT_LIMITS)
        supplies.append(Supply(name, inside(name, circuit.seeded(range(options.problems), 1))))
    experiment = Experiment(options.out / "circuits", supplies, None, options)
    kept = sorted((attempt for supply in supplies for attempt in supply.kept), key=lambda x: natural_order(x.name))
    tables = []
    for family, title in (
        (REMOVABLE, "Table 1: circuits where all boundary points are removable"),
        (UNREMOVABLE, "Table 2: circuits with unremovable boundary points"),
    ):
        rows = [[attempt.name, *experiment.figures([attempt])] for attempt in kept if attempt.family == family]
        tables.append(Table(title, ["circuit", *HEADER], rows))
    return tables, experiment


def random_table(options):
    """Return Table 3, with the means for each size, and the experiment."""
    supplies = [Supply(f"{size} variables", random_problems(size, options), options.problems) for size in SIZES]
    experiment = Experiment(options.out / "random", supplies, UNREMOVABLE, options)
    rows = [[len(supply.kept), *experiment.figures(supply.kept)] for supply in supplies if supply.kept]
    return [Table("Table 3: random formulas, in the mean", ["problems", *HEADER], rows)], experiment


def random_problems(size, options):
    for seed in range(options.problems * TRIES_PER_PROBLEM):
        yield f"{size}/seed{seed}", pqecheck.generate_random(size, seed=seed)


def write_table(table, path):
    """Write a table as CSV and LaTeX. In CSV too, a time that was cut off says so."""
    rows = [[cell_text(cell) if isinstance(cell, AtLeast) else cell for cell in row] for row in table.rows]
    path.with_suffix(".csv").write_text(as_csv(table._replace(rows=rows)), encoding="utf-8")
    path.with_suffix(".tex").write_text(as_latex(table) if rows else "% There is no such problem.\n", encoding="utf-8")


def circuits_in(folder):
    files = sorted(file for file in folder.glob("*") if file.suffix in (".aig", ".aag"))
    if not files:
        raise pqecheck.InputError(f"{folder}: there is no .aig or .aag file in it")
    return files


def main(arguments=None):
    """Print and write the tables. Return 1 if a run failed or a verdict is in dispute."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("aiger", nargs="?", type=Path, help="a folder of AIGER files (the example circuit)")
    parser.add_argument("--out", type=Path, required=True, help="for the problems, the records and the tables")
    parser.add_argument("--problems", type=count, default=10, help="for each circuit, and for each size (10)")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for verifying one solution (10)")
    parser.add_argument("--frames", type=count, default=5, help="steps for which each circuit is unrolled (5)")
    parser.add_argument("--jobs", type=count, default=1, help="processes at a time (1)")
    options = parser.parse_args(arguments)

    files = circuits_in(options.aiger) if options.aiger else EXAMPLE_CIRCUITS
    number, faults = 0, []
    for tables, experiment in (circuit_tables(files, options), random_table(options)):
        for table in tables:
            number += 1
            write_table(table, options.out / f"table{number}")
            print(*(aligned(table) or [table.title, "No problem is of this family."]), "", sep="\n")
        print(f"Problems: {'; '.join(experiment.remarks)}.", *experiment.faults, "", sep="\n")
        faults += experiment.faults
    print(f"The time limit was {options.timeout:g} s. The tables are in {options.out}, as CSV and LaTeX.")
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except pqecheck.PqeError as error:
        sys.exit(f"paper_tables.py: {error}")

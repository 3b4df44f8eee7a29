"""What the user hands to a run: a kind of claim, its two files, and the options for reading them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pqecheck.checks import check_named
from pqecheck.checks.base import Check
from pqecheck.claims.options import Options, check_standard_input
from pqecheck.formats.text import ordinary_file
from pqecheck.limits import DEFAULT_LIMITS, Limits
from pqecheck.problem import Problem


class Inputs(NamedTuple):
    kind: str
    problem: Any
    solution: Any
    strict: bool
    options: Mapping[str, Any]
    """Only those that were given."""
    reading: Any = None
    """What `read` returns, if the files have been read already."""

    @classmethod
    def of(cls, kind: str, problem: object, solution: object, strict: bool = False, **options: object) -> "Inputs":
        """Return the inputs, without the options that are None or False."""
        given = {name: value for name, value in options.items() if value is not None and value is not False}
        return cls(kind, problem, solution, strict, given)

    @property
    def check(self) -> Check[Any]:
        return check_named(self.kind)

    def reading_options(self, limits: Limits = DEFAULT_LIMITS) -> Options:
        return Options(**self.options, strict=self.strict, limits=limits)

    def files(self) -> list[Any]:
        """Return the two files, or the Python values in their place, and any files that the options name."""
        return [self.problem, self.solution, *self.reading_options().files()]

    def read(self, limits: Limits) -> Any:
        """Return the claim, with whatever else its kind keeps of the files."""
        check_standard_input(self.files())
        return self.reading or self.check.read(self.problem, self.solution, self.reading_options(limits))

    def as_problem(self, limits: Limits = DEFAULT_LIMITS) -> Problem:
        """Return the first file alone, as the problem that a solver is asked."""
        return self.check.problem_in(self.problem, self.reading_options(limits))

    def portable(self, limits: Limits) -> "Inputs":
        """Return the same inputs for another interpreter, which has neither our objects nor our open files.

        It can read ordinary files itself. Anything else is read here.
        """
        problem = ordinary_file(self.problem)
        is_empty = type(self.solution) is list and not self.solution  # as for `solve`
        solution = self.solution if is_empty else ordinary_file(self.solution)
        plain_options = all(isinstance(value, str | bool) for value in self.options.values())
        plain_files = all(ordinary_file(file) for file in self.reading_options().files())
        if problem and (is_empty or solution) and plain_options and plain_files:
            return self._replace(problem=problem, solution=solution)
        return Inputs(self.kind, [], [], False, {}, self.read(limits))

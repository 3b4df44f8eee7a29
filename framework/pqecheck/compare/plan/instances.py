"""An instance: a problem, perhaps with a solution, and how the two are to be read."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pqecheck.checks import CHECKS, check_named
from pqecheck.checks.inputs import Inputs


class Instance(NamedTuple):
    name: str
    family: str
    problem: str
    solution: str
    """It is empty where solvers are compared."""
    take: str | None
    expected: str | None
    check: str = CHECKS[0]
    options: Mapping[str, Any] = {}
    """The options of its kind of claim other than `take`, as the manifest has them."""
    attached: Mapping[str, str] = {}
    """The file of each option that names one."""

    @property
    def has_g(self) -> bool:
        """Whether its kind of claim has a G."""
        return "take" in check_named(self.check).options

    @property
    def files(self) -> dict[str, str]:
        """Each of its files, under `problem`, `solution` or the name of an option."""
        files = {"problem": self.problem}
        if self.solution:
            files["solution"] = self.solution
        return {**files, **self.attached}

    def inputs(self, copies: Mapping[str, str] | None = None) -> Inputs:
        """Return what a check reads: the instance's own files, or these copies of them."""
        files = copies or self.files
        options = dict(self.options)
        for name in self.attached:
            marked = "@FILE" in check_named(self.check).options[name]["metavar"]
            options[name] = f"@{files[name]}" if marked else files[name]
        return Inputs.of(self.check, files["problem"], files.get("solution", []), take=self.take, **options)

"""X and Y, as the quantifier blocks and the lists of a DIMACS file state them."""

from collections import defaultdict

from pqecheck.errors import InputError
from pqecheck.formats.dialects import PROJECTIONS, QUANTIFIERS
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.phrases import counted


class Prefix:
    """What the lines of a DIMACS file say about X and Y. Lines that disagree are refused."""

    def __init__(self, file: Dimacs, way_out: str) -> None:
        """`way_out` ends the message of a refusal."""
        self._file, self._way_out = file, way_out
        self._lines: dict[str, int] = {}  # the first of each keyword
        self._lists: dict[str, list[int]] = defaultdict(list)
        self._read_lists()
        self._projections = [keyword for keyword in self._lines if keyword in PROJECTIONS]
        self.has_list = bool(self._projections)
        """Whether a line like `c p show` lists Y."""
        self.has_block = "e" in self._lines
        self.free = self._free()
        """The variables that are named as free, in their order."""
        self.bound = self._lists["e"]
        """The `e` block, in its order."""
        self.quantified = frozenset(self.bound) if self.has_block or not self.has_list else file.used - set(self.free)
        """X."""
        self._check_agreement()

    def _read_lists(self) -> None:
        file = self._file
        first_clause, _ = next(file.spans(), (float("inf"), 0))
        for listing in file.lists:
            line, keyword, _ = listing
            if keyword == "c take":
                continue
            if keyword not in (*QUANTIFIERS, *PROJECTIONS, "c max", "c p exist"):
                raise self._refusal(
                    line, f"`{keyword}` is no list that pqecheck knows, and may be meant to say what Y is"
                )
            variables = file.variables_of(listing)
            if keyword in QUANTIFIERS and line > first_clause:
                raise file.error(line, "a quantifier block must come before the clauses")
            if keyword == "a" and variables and self._lists["e"]:
                cause = "an `a` block after the `e` block makes a deeper prefix than PQE has"
                raise file.error(line, f"{cause}; put X in the `e` block, and Y before it or in no block")
            self._lines.setdefault(keyword, line)
            self._lists[keyword] += variables

    def _free(self) -> list[int]:
        # Max#SAT counts over one list for the best values of another, so both are free.
        keywords = ["a", *self._projections, "c max"]
        return list(dict.fromkeys(variable for keyword in keywords for variable in self._lists[keyword]))

    def _check_agreement(self) -> None:
        file, lines = self._file, self._lines
        for keyword in ("a", *self._projections, "c max"):
            if both := self.quantified.intersection(self._lists[keyword]):
                raise file.error(lines[keyword], f"variable {min(both)} is named as free, but is in the `e` block")
        if not (self.has_list or self.has_block):
            self._check_unprojected()
        if "c p exist" in lines:
            free = (file.used - self.quantified).intersection(self._lists["c p exist"])
            if free:
                raise self._refusal(lines["c p exist"], f"`c p exist` has variable {min(free)}, which would be free")
        if self.has_list:
            self._check_lists()

    def _check_lists(self) -> None:
        """Refuse lines that give different sets as Y. Each is some tool's, and that tool ignores the others."""
        file, lines = self._file, self._lines
        first, *others = self._projections
        shown = set(self._lists[first])
        differences = {keyword: shown.symmetric_difference(self._lists[keyword]) for keyword in others}
        if self.has_block:
            differences["e"] = set(file.used - self.quantified).difference(shown, self._lists["c max"])
        elif "a" in lines:
            differences["a"] = shown.symmetric_difference(self._lists["a"])
        for keyword, differing in differences.items():
            if differing:
                both = f"`{keyword}` on line {lines[keyword]} and `{first}` on line {lines[first]}"
                raise self._refusal(lines[keyword], f"{both} disagree on whether variable {min(differing)} is free")
        if file.unprojected and self.quantified:
            cause = f"this line asks for all variables, and `{first}` on line {lines[first]} for only some"
            raise self._refusal(file.unprojected, cause)
        if file.header and file.header.free not in (None, len(shown)):
            cause = f"the header says {counted(file.header.free or 0, 'free variable')}, the file names {len(shown)}"
            raise self._refusal(file.header.line, cause)

    def _check_unprojected(self) -> None:
        """Refuse the lines that suggest that a file which states no Y was meant to."""
        if self._file.projected:
            cause = "this line asks for a projection, but no line like `c p show VARIABLES 0` follows"
            raise self._refusal(self._file.projected, cause)
        for keyword in ("a", "c max"):
            if keyword in self._lines and not self._file.used.issubset(self._lists[keyword]):
                cause = f"`{keyword}` names some variables, and nothing says whether the others are free"
                raise self._refusal(self._lines[keyword], cause)

    def _refusal(self, line: int, cause: str) -> InputError:
        return self._file.error(line, f"{cause}; {self._way_out}")

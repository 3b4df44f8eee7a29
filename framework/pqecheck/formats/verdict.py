"""A result as SAT solvers print theirs: `c` lines, one `s` line, and `v` lines."""

from collections.abc import Iterator, Mapping, Sequence

from pqecheck.formats.text import printable
from pqecheck.processes.progress import pair_summary, summary
from pqecheck.result import Counterexample, Difference, Reason, Result

_FINDINGS = {
    "not-implied": "H is too strong: F does not imply clause {} of H",
    "not-redundant": "H is too weak: clause {} of F is not redundant",
    "quantified-variable": "H must be over Y, but clause {} of H holds a variable of X",
}
_ASSIGNMENTS = {
    "not-implied": "The assignment satisfies F and falsifies that clause.",
    "not-redundant": "The assignment satisfies H and F without G, but F has no model with its values for Y.",
    "too-strong": "Under the assignment, ORIGINAL has a model and RESULT has none.",
    "too-weak": "Under the assignment, RESULT has a model and ORIGINAL has none.",
}
_MISSING = {  # and if the clause is empty
    "not-redundant": ("F implies this clause, which H lacks", "F has no model, so H lacks the clause"),
    "too-strong": (
        "RESULT implies this clause, and ORIGINAL does not",
        "RESULT has no model, and implies the clause",
    ),
    "too-weak": (
        "ORIGINAL implies this clause, and RESULT does not",
        "ORIGINAL has no model, and implies the clause",
    ),
}
_LIMITS = {"time": "The time limit was reached.", "memory": "Memory ran out.", "interrupt": "Interrupted."}
_PER_LINE = 16
_SCREENFUL = 100  # literals


def format_result(result: Result, terminal: bool = False) -> str:
    """On a terminal, what would scroll the verdict away is left out."""
    return _format(result, [summary(result.statistics)], terminal)


def format_equivalence(result: Result, terminal: bool = False) -> str:
    return _format(result, [*filter(None, [result.reading]), pair_summary(result.statistics)], terminal)


def _format(result: Result, comments: list[str], terminal: bool) -> str:
    comments, values = [f"{result.config.backend.name} with {result.config.strategy.name}", *comments], []
    if result.limit:
        comments.append(_LIMITS[result.limit])
    if result.reason and (example := result.counterexample):
        comments += _explanation(result.reason, example, _SCREENFUL if terminal else None)
        if terminal and len(example.assignment) > _SCREENFUL:
            comments.append(f"It has {len(example.assignment)} literals; pipe the output or add --json to get them.")
        elif result.reason != "quantified-variable":
            values = [*map(str, example.assignment), "0"]
    lines = [f"c {printable(comment)}" for comment in [*comments, *result.notes]]
    lines.append(f"s {result.verdict.upper()} {result.reason or ''}".rstrip())
    lines += (f"v {' '.join(values[i : i + _PER_LINE])}" for i in range(0, len(values), _PER_LINE))
    return "\n".join(lines) + "\n"


def _explanation(reason: Reason, example: Counterexample | Difference, most: int | None) -> Iterator[str]:
    if isinstance(example, Counterexample):
        yield from _clause(_FINDINGS[reason].format(example.clause), example.literals, example.names, most)
    if example.missing is not None:
        yield from _clause(_MISSING[reason][not example.missing], example.missing, example.names, most)
    if reason in _ASSIGNMENTS:
        yield _ASSIGNMENTS[reason]
    if 0 < len(named := [x for x in example.assignment if abs(x) in example.names]) <= _PER_LINE:
        yield f"  by name: {', '.join(_spelled(named, example.names))}"


def _clause(title: str, literals: Sequence[int], names: Mapping[int, str], most: int | None) -> Iterator[str]:
    shown = literals[:most]
    rest = [f"and {len(literals) - len(shown)} more"] * (len(shown) < len(literals))
    yield f"{title}: {' '.join([*map(str, shown), *(rest or ['0'])])}"
    if not names.keys().isdisjoint(map(abs, shown)):
        yield f"  by name: {' | '.join([*_spelled(shown, names), *rest])}"


def _spelled(literals: Sequence[int], names: Mapping[int, str]) -> list[str]:
    return ["!" * (literal < 0) + names.get(abs(literal), str(abs(literal))) for literal in literals]

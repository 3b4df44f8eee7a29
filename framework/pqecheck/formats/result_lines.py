"""A result as SAT solvers print theirs: `c` lines, one `s` line, and `v` lines."""

from collections.abc import Iterator, Mapping, Sequence

from pqecheck.formats.names import spelled
from pqecheck.formats.text import printable
from pqecheck.result import Counterexample, Difference, Flaw, Result, Wording, decimal

_LIMITS = {"time": "The time limit was reached.", "memory": "Memory ran out.", "interrupt": "Interrupted."}
_PER_LINE = 16
_SCREENFUL = 100  # literals


def format_result(result: Result, summary: str, reasons: Mapping[str, Wording], terminal: bool = False) -> str:
    """On a terminal, what would scroll the verdict away is left out."""
    plugins = (result.config.to_dict()[key] for key in ("backend", "strategy"))
    names = " with ".join(plugin if isinstance(plugin, str) else plugin["name"] for plugin in plugins)
    comments, values = list(filter(None, [names, result.reading, summary])), []
    if result.limit:
        comments.append(_LIMITS[result.limit])
    if result.reason and (example := result.counterexample):
        comments += _explanation(reasons[result.reason], example, _SCREENFUL if terminal else None)
        if terminal and len(example.assignment) > _SCREENFUL:
            comments.append(f"It has {len(example.assignment)} literals; pipe the output or add --json to get them.")
        elif reasons[result.reason].assignment:
            values = [*map(str, example.assignment), "0"]
    lines = [f"c {printable(comment)}" for comment in [*comments, *result.notes]]
    lines += [f"c s exact arb int {decimal(result.count)}"] if result.count is not None else []
    lines.append(f"s {result.verdict.upper()} {result.reason or ''}".rstrip())
    lines += (f"v {' '.join(values[i : i + _PER_LINE])}" for i in range(0, len(values), _PER_LINE))
    return "\n".join(lines) + "\n"


def _explanation(wording: Wording, example: Counterexample | Difference | Flaw, most: int | None) -> Iterator[str]:
    if isinstance(example, Flaw):
        sentence = (wording.unnamed if example.earlier_line else wording.clause).format(**example._asdict())
        name = example.names.get(example.variable or 0)
        yield f"{sentence} ({name})" if name else sentence
    elif isinstance(example, Counterexample):
        title = wording.unnamed if example.clause is None else wording.clause.format(clause=example.clause)
        yield from (
            _clause(title, example.literals, example.names, most)
            if example.clause or example.literals
            else [f"{title}."]
        )
    if not isinstance(example, Flaw) and example.missing is not None:
        yield from _clause(wording.missing[not example.missing], example.missing, example.names, most)
    if wording.assignment and getattr(example, "clause", 0) is not None:
        yield wording.assignment
    if 0 < len(named := [x for x in example.assignment if abs(x) in example.names]) <= _PER_LINE:
        yield f"  by name: {', '.join(spelled(named, example.names))}"


def _clause(title: str, literals: Sequence[int], names: Mapping[int, str], most: int | None) -> Iterator[str]:
    shown = literals[:most]
    rest = [f"and {len(literals) - len(shown)} more"] * (len(shown) < len(literals))
    yield f"{title}: {' '.join([*map(str, shown), *(rest or ['0'])])}"
    if not names.keys().isdisjoint(map(abs, shown)):
        yield f"  by name: {' | '.join([*spelled(shown, names), *rest])}"

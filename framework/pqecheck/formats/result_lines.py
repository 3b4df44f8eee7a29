"""A result as SAT solvers print theirs: `c` lines, one `s` line, and `v` lines."""

from collections.abc import Iterator, Mapping, Sequence

from pqecheck.formats.names import spelled
from pqecheck.formats.phrases import printable
from pqecheck.result import Counterexample, Difference, Flaw, Result, Wording, decimal

_LIMITS = {"time": "The time limit was reached.", "memory": "Memory ran out.", "interrupt": "Interrupted."}
_LITERALS_PER_LINE = 16
_SCREENFUL = 100  # literals


def format_result(result: Result, summary: str, reasons: Mapping[str, Wording], terminal: bool = False) -> str:
    """Return the lines to print. For a terminal, what would scroll the verdict away is left out."""
    comments = [comment for comment in (_plugin_names(result), result.reading, summary) if comment]
    if result.limit:
        comments.append(_LIMITS[result.limit])
    values = []
    example = result.counterexample
    if result.reason and example:
        wording = reasons[result.reason]
        comments += _explanation(wording, example, _SCREENFUL if terminal else None)
        if terminal and len(example.assignment) > _SCREENFUL:
            comments.append(f"It has {len(example.assignment)} literals; pipe the output or add --json to get them.")
        elif wording.assignment:
            values = [*map(str, example.assignment), "0"]
    comments += result.notes

    lines = [f"c {printable(comment)}" for comment in comments]
    if result.count is not None:
        lines.append(f"c s exact arb int {decimal(result.count)}")
    lines.append(f"s {result.verdict.upper()} {result.reason or ''}".rstrip())
    for start in range(0, len(values), _LITERALS_PER_LINE):
        lines.append("v " + " ".join(values[start : start + _LITERALS_PER_LINE]))
    return "\n".join(lines) + "\n"


def _plugin_names(result: Result) -> str:
    """Return words like `minisat with greedy`."""
    config = result.config.to_dict()
    plugins = [config["backend"], config["strategy"]]
    return " with ".join(plugin if isinstance(plugin, str) else plugin["name"] for plugin in plugins)


def _explanation(wording: Wording, example: Counterexample | Difference | Flaw, most: int | None) -> Iterator[str]:
    """Yield the comments that explain a counterexample. They show at most `most` literals of a clause."""
    if isinstance(example, Flaw):
        yield _flaw_sentence(wording, example)
    else:
        if isinstance(example, Counterexample):
            yield from _clause_at_fault(wording, example, most)
        if example.missing is not None:
            title, title_if_empty = wording.missing
            yield from _clause(title if example.missing else title_if_empty, example.missing, example.names, most)

    # Where there is no clause to name, `wording.unnamed` has said what the assignment shows.
    is_unnamed = isinstance(example, Counterexample) and example.clause is None
    if wording.assignment and not is_unnamed:
        yield wording.assignment
    named = [literal for literal in example.assignment if abs(literal) in example.names]
    if 0 < len(named) <= _LITERALS_PER_LINE:
        yield f"  by name: {', '.join(spelled(named, example.names))}"


def _flaw_sentence(wording: Wording, flaw: Flaw) -> str:
    template = wording.unnamed if flaw.earlier_line else wording.clause
    sentence = template.format(**flaw._asdict())
    name = flaw.names.get(flaw.variable) if flaw.variable else None
    return f"{sentence} ({name})" if name else sentence


def _clause_at_fault(wording: Wording, example: Counterexample, most: int | None) -> Iterator[str]:
    if example.clause is not None:
        yield from _clause(wording.clause.format(clause=example.clause), example.literals, example.names, most)
    elif example.literals:
        yield from _clause(wording.unnamed, example.literals, example.names, most)
    else:
        yield f"{wording.unnamed}."


def _clause(title: str, literals: Sequence[int], names: Mapping[int, str], most: int | None) -> Iterator[str]:
    """Yield a line with the title and the clause, and another with its names if it has any."""
    shown = literals[:most]
    numbers = [str(literal) for literal in shown]
    words = spelled(shown, names)
    if len(shown) < len(literals):
        rest = f"and {len(literals) - len(shown)} more"
        numbers.append(rest)
        words.append(rest)
    else:
        numbers.append("0")
    yield f"{title}: {' '.join(numbers)}"
    if any(abs(literal) in names for literal in shown):
        yield f"  by name: {' | '.join(words)}"

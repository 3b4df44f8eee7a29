"""The report as text: for a terminal, a spreadsheet and LaTeX. A user's names stay text in each."""

import csv
import io
import unicodedata
from collections.abc import Iterable

from pqecheck.comparison import tables
from pqecheck.comparison.conclusion import cautions, conclusion
from pqecheck.comparison.summary import Summary, failures
from pqecheck.comparison.tables import Table, cell_text
from pqecheck.formats.text import counted, printable

_SCREEN_ROWS, _SCREEN_WIDTH = 40, 160  # a larger table of details is only in the page
_COMMANDS = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "<": "less", ">": "greater", "|": "bar"}
_LATEX = str.maketrans(
    {character: rf"\text{name}{{}}" for character, name in _COMMANDS.items()}
    | {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[*"}  # the `\\` before a row would take these
)


def as_terminal(summary: Summary) -> str:
    blocks: list[Iterable[str]] = []
    if summary.disagreements:
        title = "WRONG" if summary.solvers else "DISAGREEMENT"
        texts = (f"{title} on {text}" for text in summary.disagreements)
        blocks.append(line for text in texts for line in (text.rsplit("\n", 1) if summary.solvers else [text]))
    blocks += (_aligned(table) for table in (tables.overall(summary), tables.split(summary)) if table.rows)
    for table in (tables.families(summary), tables.matrix(summary)):
        if table.rows:
            lines = _aligned(table)
            fits = len(table.rows) <= _SCREEN_ROWS and max(map(len, lines)) <= _SCREEN_WIDTH
            blocks.append(lines if fits else [f"{table.title}: see the page."])
    if failed := failures(summary.rows):
        more = ", among them" if len(failed) > 5 else ""
        blocks.append([f"{counted(len(failed), 'run')} failed{more}:", *failed[:5]])
    if warnings := summary.warnings():
        more = ", among them" if len(warnings) > 5 else ""
        blocks.append([f"{counted(len(warnings), 'warning')} about the files{more}:", *warnings[:5]])
    blocks.append([*(f"Warning: {caution}" for caution in cautions(summary)), *conclusion(summary)])
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks) + "\n"


def as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in [table.header, *table.rows])
    return text.getvalue()


def as_latex(table: Table) -> str:
    """A `tabular` that needs no package."""
    header, *rows = (
        " & ".join(printable(cell_text(cell)).translate(_LATEX) for cell in row) + r" \\"
        for row in [table.header, *table.rows]
    )
    layout = "".join("lr"[number] for number in table.numeric())
    return "\n".join(
        [rf"\begin{{tabular}}{{{layout}}}", r"\hline", header, r"\hline", *rows, r"\hline", "\\end{tabular}\n"]
    )


def _aligned(table: Table) -> list[str]:
    texts = [[printable(cell_text(cell)) for cell in row] for row in [table.header, *table.rows]]
    widths, numeric = [max(map(_width, column)) for column in zip(*texts, strict=True)], table.numeric()

    def padded(text: str, width: int, right: bool) -> str:
        gap = " " * (width - _width(text))
        return gap + text if right else text + gap

    return [table.title, *("  ".join(map(padded, row, widths, numeric)).rstrip() for row in texts)]


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _inert(value: object) -> object:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    risky = isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@")) or value[:1] in tuple("\t\r\n"))
    return f"'{value}" if risky else round(value, 4) if isinstance(value, float) else value

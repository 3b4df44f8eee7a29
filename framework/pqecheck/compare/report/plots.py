"""The cactus plot and the scatter plots, in a size and with fonts that suit a paper."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from pqecheck.compare.record import Row, is_solved
from pqecheck.compare.report.summary import Summary
from pqecheck.formats.file_names import slugs
from pqecheck.formats.phrases import printable

_STYLE: Any = {
    "font.size": 8,
    "text.parse_math": False,  # a `$` in a name is a `$`
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",  # the viewer draws the text, and may have fonts that we lack
    "svg.hashsalt": "pqecheck",
    "axes.grid": True,
    "grid.alpha": 0.25,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777", "#882255")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>P"
_MOST_PAIRS = 10
_WIDTH = 3.3  # the inches of a paper's column
_SMALL = 7  # the points of a name
_LONGEST_NAME = 120  # past four lines, a name would leave no room for the plot
# matplotlib takes each letter from the first of these that has it. The first comes with matplotlib.
_FONTS = (
    *("DejaVu Sans", "Noto Sans", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("WenQuanYi Zen Hei", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic"),
)


class Plot(NamedTuple):
    name: str
    caption: str
    files: dict[str, bytes]
    """Its content, by extension."""


def plots(summary: Summary) -> list[Plot]:
    """Return the cactus plot, and then the scatter plots."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a user's own settings may call for LaTeX
        matplotlib.rcParams.update(_STYLE | {"font.family": [*_font_families(summary), "sans-serif"]})
        found = [_rendered("cactus", "Instances solved within a time", cactus(summary))]
        columns = sorted(summary.labels)
        names = dict(zip(columns, slugs(summary.labels[column] for column in columns), strict=True))
        for x, y in _pairs(summary):
            caption = f"{summary.titles[y]} against {summary.titles[x]}"
            found.append(_rendered(f"scatter-{names[y]}-vs-{names[x]}", caption, scatter(summary, x, y)))
        return found


def cactus(summary: Summary) -> Figure:
    """Return the plot that shows how many instances each column solves within a time."""
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    curves = [(summary.labels[column], cells) for column, cells in summary.columns.items()]
    curves.append(("virtual best", summary.best))
    styles = [*_line_styles(summary), {"color": "black", "linewidth": 2.5, "alpha": 0.25}]
    lines, labels = [], []
    for (name, cells), style in zip(curves, styles, strict=True):
        times = sorted(summary.seconds(row) for row in cells.values() if is_solved(row))
        if len(times) == 1:  # a line needs two points
            style = {"marker": "o", **style, "markersize": 4, "markevery": None, "clip_on": False}
        lines += axes.plot(range(1, len(times) + 1), times, **style)
        labels.append(_wrapped(f"{_shortened(name)} ({len(times)})", _WIDTH - 0.45))
    axes.set(xlabel="instances solved", ylabel=_unit(summary), xlim=(0, len(summary.instances) + 0.5))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    _time_axis(axes, "y", summary, summary.rows)

    narrow = all("\n" not in label and _inches(label) < _WIDTH / 2 - 0.5 for label in labels)
    legend = figure.legend(
        lines, labels, loc="outside lower left", frameon=False, fontsize=_SMALL, ncols=2 if narrow else 1
    )
    renderer = FigureCanvasAgg(figure).get_renderer()  # type: ignore[no-untyped-call]
    figure.set_size_inches(_WIDTH, 2.4 + legend.get_window_extent(renderer).height / figure.dpi)
    return figure


def scatter(summary: Summary, x: str, y: str) -> Figure:
    """Return the plot with a point for each instance, at the times of two columns."""
    figure = Figure(figsize=(_WIDTH, _WIDTH), layout="constrained")
    axes = figure.subplots()
    across, up = summary.columns[x], summary.columns[y]
    shared = [name for name in across if name in up]
    solved = [name for name in shared if is_solved(across[name]) and is_solved(up[name])]
    unsolved = sorted(set(shared).difference(solved))
    for names, marker, colour in ((solved, "o", _COLOURS[0]), (unsolved, "x", _COLOURS[1])):
        xs = [summary.seconds(across[name]) for name in names]
        ys = [summary.seconds(up[name]) for name in names]
        axes.plot(xs, ys, marker, markersize=3.5, alpha=0.7, color=colour, clip_on=False)
    for name in "xy":
        _time_axis(axes, name, summary, [*across.values(), *up.values()])
    axes.plot(axes.get_xlim(), axes.get_ylim(), color="grey", linewidth=0.7, zorder=1)
    axes.set_aspect("equal")
    for axis, column in ((axes.xaxis, x), (axes.yaxis, y)):
        axis.set_label_text(_wrapped(f"{_shortened(summary.labels[column])}, {_unit(summary)}", 2.1), fontsize=_SMALL)
    return figure


def _font_families(summary: Summary) -> list[str]:
    installed = font_manager.get_font_names()  # matplotlib would complain of each family that it lacks
    families = [family for family in _FONTS if family in installed]
    if all(label.isascii() for label in summary.labels.values()):
        return families[:1]  # loading the others would make the plots half as slow again
    return families


def _pairs(summary: Summary) -> list[tuple[str, str]]:
    """Return all pairs of columns if they are few, and otherwise the reference with those that are most like it."""
    others = [column for column in summary.columns if column != summary.reference]
    pairs = list(combinations([summary.reference, *others], 2))
    if len(pairs) <= _MOST_PAIRS:
        return pairs
    base = set(_plugins(summary, summary.reference))
    others.sort(key=lambda column: base.isdisjoint(_plugins(summary, column)))
    return [(summary.reference, column) for column in others[:_MOST_PAIRS]]


def _plugins(summary: Summary, column: str) -> tuple[str, str]:
    row = summary.first_row(column)
    return row.get("backend", ""), row.get("strategy", "")


def _line_styles(summary: Summary) -> Iterator[dict[str, Any]]:
    """Yield a style for each column. Where colours are too few, they show the strategy, and dashes the backend."""
    plugins = [_plugins(summary, column) for column in summary.columns]
    backends = list(dict.fromkeys(backend for backend, _ in plugins))
    strategies = list(dict.fromkeys(strategy for _, strategy in plugins))
    all_differ = len(set(plugins)) == len(plugins)
    crossed = len(plugins) > len(_COLOURS) and all_differ and len(backends) <= len(_DASHES)
    for index, (backend, strategy) in enumerate(plugins):
        style: dict[str, Any] = {"linewidth": 1.1}
        if crossed:
            colour, dash = strategies.index(strategy), backends.index(backend)
        else:
            dash, colour = divmod(index, len(_COLOURS))
            style |= {"marker": _MARKERS[index % len(_MARKERS)], "markersize": 3, "markevery": 0.1}
        yield style | {"color": _COLOURS[colour % len(_COLOURS)], "linestyle": _DASHES[dash % len(_DASHES)]}


def _time_axis(axes: Any, name: str, summary: Summary, rows: Sequence[Row]) -> None:
    """Make the axis `x` or `y` logarithmic, up to the time limit. That is a line, unless the axis is in CPU time."""
    times = [summary.seconds(row) for row in rows]
    limit = max(row["timeout"] for row in rows)
    lowest = math.floor(math.log10(min(*times, limit / 2)))
    powers = [10.0**power for power in range(lowest + 1, math.ceil(math.log10(limit)))]
    ticks = [10.0**lowest, *(tick for tick in powers if tick < limit / 2.5), limit]
    top = max(limit, *times) if summary.by_cpu else limit  # several threads can use more CPU time than the limit
    axes.set(**{f"{name}scale": "log", f"{name}lim": (ticks[0], top)})
    axis = getattr(axes, f"{name}axis")
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
    if summary.by_cpu:
        return
    draw_line = axes.axhline if name == "y" else axes.axvline
    draw_line(limit, color="black", linestyle="--", linewidth=0.7, clip_on=False)
    if name == "y":
        axes.annotate("time limit", (0, 1), (3, 2), xycoords="axes fraction", textcoords="offset points", fontsize=7)


def _unit(summary: Summary) -> str:
    return "CPU seconds" if summary.by_cpu else "seconds"


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return printable(name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}")


def _wrapped(text: str, inches: float) -> str:
    """Return text in lines of this width, broken after a separator, or failing that anywhere."""
    lines = [""]
    for word in re.split(r"(?<=[ ,/])|(?=\()", text):
        pieces = list(word) if _inches(word) > inches else [word]
        for piece in pieces:
            if _inches(lines[-1] + piece) > inches:
                lines.append("")
            lines[-1] += piece
    return "\n".join(line.strip() for line in lines)


def _inches(text: str) -> float:
    font = font_manager.FontProperties(size=_SMALL)
    return float(text_to_path.get_text_width_height_descent(text.replace("\n", " "), font, ismath=False)[0]) / 72


def _rendered(name: str, caption: str, figure: Figure) -> Plot:
    files = {}
    for extension, undated in (("svg", "Date"), ("pdf", "CreationDate")):
        buffer = io.BytesIO()
        figure.savefig(buffer, format=extension, metadata={undated: None, "Creator": None})
        files[extension] = buffer.getvalue()
    return Plot(name, caption, files)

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

from pqecheck.comparison.record import Row
from pqecheck.comparison.summary import Summary, is_solved, seconds
from pqecheck.formats.text import printable, slugs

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
_WIDTH, _SMALL = 3.3, 7  # the inches of a paper's column, and the points of a name
# matplotlib takes each letter from the first of these that has it. The first comes with matplotlib.
_FONTS = (
    *("DejaVu Sans", "Noto Sans", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("WenQuanYi Zen Hei", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic"),
)


class Plot(NamedTuple):
    name: str
    caption: str
    files: dict[str, bytes]
    """By extension."""


def plots(summary: Summary) -> list[Plot]:
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a user's own settings may call for LaTeX
        installed = font_manager.get_font_names()  # it would complain of each family that it lacks
        families = [family for family in _FONTS if family in installed]
        if all(label.isascii() for label in summary.labels.values()):
            families = families[:1]  # loading the others would make the plots half as slow again
        matplotlib.rcParams.update(_STYLE | {"font.family": [*families, "sans-serif"]})
        found = [_rendered("cactus", "Instances solved within a time", _cactus(summary))]
        columns = sorted(summary.labels)
        names = dict(zip(columns, slugs(summary.labels[column] for column in columns), strict=True))
        for x, y in _pairs(summary):
            caption = f"{summary.titles[y]} against {summary.titles[x]}"
            found.append(_rendered(f"scatter-{names[y]}-vs-{names[x]}", caption, _scatter(summary, x, y)))
        return found


def _pairs(summary: Summary) -> list[tuple[str, str]]:
    """All pairs if they are few. Otherwise the reference against columns that differ from it in one thing."""
    others = [column for column in summary.columns if column != summary.reference]
    pairs = list(combinations([summary.reference, *others], 2))
    if len(pairs) > _MOST_PAIRS:
        base = _plugins(summary, summary.reference)
        others.sort(key=lambda column: set(base).isdisjoint(_plugins(summary, column)))
        pairs = [(summary.reference, column) for column in others[:_MOST_PAIRS]]
    return pairs


def _plugins(summary: Summary, column: str) -> tuple[str, str]:
    row = next(iter(summary.columns[column].values()))
    return row.get("backend", ""), row.get("strategy", "")


def _styles(summary: Summary) -> Iterator[dict[str, Any]]:
    """A colour for each strategy and a dash for each backend, if there are too many columns for a colour each."""
    plugins = [_plugins(summary, column) for column in summary.columns]
    backends, strategies = (list(dict.fromkeys(names)) for names in zip(*plugins, strict=True))
    crossed = len(_COLOURS) < len(plugins) == len(set(plugins)) and len(backends) <= len(_DASHES)
    for index, (backend, strategy) in enumerate(plugins):
        colour, dash = (strategies.index(strategy), backends.index(backend)) if crossed else (index, index // 8)
        marker = {} if crossed else {"marker": _MARKERS[index % 8], "markersize": 3, "markevery": 0.1}
        yield {"color": _COLOURS[colour % 8], "linestyle": _DASHES[dash % 4], "linewidth": 1.1, **marker}


def _cactus(summary: Summary) -> Figure:
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    curves = [*summary.columns.items(), ("virtual best", summary.best)]
    styles = [*_styles(summary), {"color": "black", "linewidth": 2.5, "alpha": 0.25}]
    lines, labels = [], []
    for (name, cells), style in zip(curves, styles, strict=True):
        times = sorted(seconds(row) for row in cells.values() if is_solved(row))
        lines += axes.plot(range(1, len(times) + 1), times, **style)
        labels.append(_wrapped(f"{_short(summary.labels.get(name, name))} ({len(times)})", _WIDTH - 0.45))
    axes.set(xlabel="instances solved", ylabel=_unit(summary), xlim=(0, len(summary.instances) + 0.5))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    _time_axis(axes, "y", summary.rows)
    columns = 1 + (max(map(_inches, labels)) < _WIDTH / 2 - 0.5 and "\n" not in "".join(labels))
    legend = figure.legend(lines, labels, loc="outside lower left", frameon=False, fontsize=_SMALL, ncols=columns)
    below = legend.get_window_extent(FigureCanvasAgg(figure).get_renderer()).height / figure.dpi  # type: ignore[no-untyped-call]
    figure.set_size_inches(_WIDTH, 2.4 + below)
    return figure


def _scatter(summary: Summary, x: str, y: str) -> Figure:
    figure = Figure(figsize=(_WIDTH, _WIDTH), layout="constrained")
    axes = figure.subplots()
    left, right = summary.columns[x], summary.columns[y]
    pairs: list[tuple[Row, Row]] = [(left[name], right[name]) for name in left if name in right]
    for both, marker, colour in ((True, "o", _COLOURS[0]), (False, "x", _COLOURS[1])):
        chosen = [pair for pair in pairs if all(map(is_solved, pair)) == both]
        xs, ys = ([seconds(pair[side]) for pair in chosen] for side in (0, 1))
        axes.plot(xs, ys, marker, markersize=3.5, alpha=0.7, color=colour, clip_on=False)
    for name in "xy":
        _time_axis(axes, name, [*left.values(), *right.values()])
    axes.plot(axes.get_xlim(), axes.get_ylim(), color="grey", linewidth=0.7, zorder=1)
    axes.set_aspect("equal")
    for axis, column in ((axes.xaxis, x), (axes.yaxis, y)):
        axis.set_label_text(_wrapped(f"{_short(summary.labels[column])}, {_unit(summary)}", 2.1), fontsize=_SMALL)
    return figure


def _time_axis(axes: Any, name: str, rows: Sequence[Row]) -> None:
    """Logarithmic, up to a line at the time limit."""
    limit = max(row["timeout"] for row in rows)
    first = math.floor(math.log10(min(*map(seconds, rows), limit / 2)))
    powers = (10.0**power for power in range(first, math.ceil(math.log10(limit))))
    ticks = [tick for tick in powers if tick < limit / 2.5 or tick == 10.0**first] + [limit]
    axes.set(**{f"{name}scale": "log", f"{name}lim": (ticks[0], limit)})
    (axes.axhline if name == "y" else axes.axvline)(limit, color="black", linestyle="--", linewidth=0.7, clip_on=False)
    if name == "y":
        axes.annotate("time limit", (0, 1), (3, 2), xycoords="axes fraction", textcoords="offset points", fontsize=7)
    axis = getattr(axes, f"{name}axis")
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)


def _unit(summary: Summary) -> str:
    return "CPU seconds" if summary.style.rank_by == "cpu" else "seconds"


def _short(name: str) -> str:
    """Past four lines, a name would leave no room for the plot."""
    return printable(name if len(name) <= 120 else f"{name[:60]}…{name[-59:]}")


def _wrapped(text: str, inches: float) -> str:
    """Broken after a separator, or failing that anywhere."""
    lines = [""]
    for word in re.split(r"(?<=[ ,/])|(?=\()", text):
        for piece in word if _inches(word) > inches else [word]:
            lines += [""] * (_inches(lines[-1] + piece) > inches)
            lines[-1] += piece
    return "\n".join(map(str.strip, lines))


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

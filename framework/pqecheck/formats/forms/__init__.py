"""The forms of answer that are no CNF. Every `verify` comes by here, so a reader is imported only when it is needed."""

import re
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING

from pqecheck.errors import InputError
from pqecheck.formats.text import as_text
from pqecheck.limits import Limits

if TYPE_CHECKING:
    from pqecheck.formats.forms.graph import Graph

FORMS = ("cnf", "aiger", "nnf", "dddmp", "smtlib", "cubes")

_COMMENTS = re.compile(rb"(?:\s*[cC#].*)*\s*")
# How the first line that is no comment begins. DIMACS refuses each of these lines, but for the `a` of QDIMACS.
_OPENINGS = {
    "aiger": rb"a[ai]g2?\s",
    "nnf": rb"nnf\s|[otf][ \t]+\d+[ \t][ \t\d]*0\b|a[ \t]+\d+[ \t]+0\s(?s:.*?)(?m:^)[ \t]*[otf][ \t]+\d+[ \t]+0\b",
    "dddmp": rb"\.(ver|add|mode|varinfo|dd|nnodes)\s",
    "cubes": rb"(?i:p\s+dnf)\s",
    "verilog": rb"module\s|/[/*]|\(\*|`[a-z]",
    "blif": rb"\.(model|inputs|outputs|names)\s",
    "smtlib": rb"[(;]|(sat|unsat|success|unsupported)\s+[(a-z]|(true|false|unknown|timeout)\s*($|[(;])",
}
_LANGUAGES = {"verilog": "Verilog", "blif": "BLIF"}


def form_of(data: bytes, name: str) -> str:
    """By content. Whatever is not plainly another form is "cnf"."""
    if data.startswith(b"aig "):
        return "aiger"
    for part in (data[:4096], data):  # the start is enough for most CNFs
        if (text := _past_comments(part, name)).startswith(b"p cnf") or text.lstrip(b"-")[:1].isdigit():
            return "cnf"
    form = next((form for form, opening in _OPENINGS.items() if re.match(opening, text)), "cnf")
    if form in _LANGUAGES:
        script = f"read_{form} IN; synth -flatten -auto-top; aigmap; write_aiger -symbols OUT.aig"
        raise InputError(f"{name}: this is {_LANGUAGES[form]}; convert it to AIGER with: yosys -p '{script}'")
    if form == "cnf" and text.startswith((b"s", b"v")):
        models = re.finditer(rb"(?m)^[ \t]*v[ \t](.*[ \t])?0[ \t]*$", text)
        return "cubes" if any(islice(models, 1, 2)) else "cnf"
    return form


def read_graph(data: bytes, name: str, form: str, strict: bool, limits: Limits) -> "Graph":
    from pqecheck.formats.forms.graph import Graph

    graph = Graph(name, form, strict, limits)
    import_module(f"{__name__}.{form}").read(data if form == "aiger" else as_text(data, name), graph, limits)
    return graph


def _past_comments(data: bytes, name: str) -> bytes:
    return _COMMENTS.sub(b"", as_text(data, name), count=1)

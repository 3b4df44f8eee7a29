"""The forms that a formula may have, and how a file's content tells which it is."""

import re
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pqecheck.errors import InputError
from pqecheck.formats.dimacs import Dimacs
from pqecheck.formats.text import NO_BREAK_SPACE, as_text
from pqecheck.limits import Limits

if TYPE_CHECKING:
    from pqecheck.formats.forms.graph import Graph


class Form(NamedTuple):
    """A syntax in which a formula may be written."""

    description: str
    extensions: tuple[str, ...]
    """These serve to find and to name files. Only the content tells the form."""
    opening: bytes
    """A pattern for the start of the first line that is no comment."""
    numbered: bool
    """Whether its variables are numbers, as in DIMACS."""
    countable: bool = False
    """Whether it is meant to be decomposable and deterministic, so that `--count` applies."""


_NNF = (
    rb"nnf\s"  # c2d's header
    rb"|[otf][ \t]+\d+[ \t][ \t\d]*0\b"  # a node of d4
    # d4's AND node looks like a block of QDIMACS, so it counts only if another kind of node follows.
    rb"|a[ \t]+\d+[ \t]+0\s(?s:.*?)(?m:^)[ \t]*[otf][ \t]+\d+[ \t]+0\b"
)
_CUBES = (
    rb"(?i:p\s+dnf)\s"
    rb"|v[ \t]+[-*\d]|SAT\s+-?\d"  # a model
    rb"|s\s(?s:.*?)(?m:^)[ \t]*v[ \t]"  # a status, and a model on some later line
    rb"|s SOLUTIONS\s"
)
_SMTLIB = (
    rb"[(;]"
    rb"|(sat|unsat|success|unsupported)\s+[(a-z]"  # a solver's reply, and more after it
    rb"|(true|false|and|or|unknown|timeout)\s*($|[(;])"  # an answer of one word
)

FORMS = {
    "cnf": Form("a CNF", (".cnf", ".dimacs"), rb"p cnf|-?\d", numbered=True),
    "aiger": Form("an AIGER circuit", (".aag", ".aig"), rb"a[ai]g2?\s", numbered=False),
    "nnf": Form("an NNF", (".nnf", ".ddnnf"), _NNF, numbered=True, countable=True),
    "sdd": Form("an SDD", (".sdd",), rb"sdd\s", numbered=True, countable=True),
    "dddmp": Form("a BDD", (".dddmp",), rb"\.(ver|add|mode|varinfo|dd|nnodes)\s", numbered=False, countable=True),
    "smtlib": Form("a term of SMT-LIB", (".smt2", ".smt"), _SMTLIB, numbered=False),
    "cubes": Form("a list of cubes", (".cubes", ".dnf"), _CUBES, numbered=True, countable=True),
}
"""Each form but the first is read by the function `read` in the module of its name.

That module is imported only for a file of its form, so that an audit loads no reader that it does not need.
"""

_YOSYS = (
    "convert it to AIGER with: yosys -p 'read_{} IN; synth -flatten -auto-top; aigmap; write_aiger -symbols OUT.aig'"
)
_ABC = "convert it to AIGER with: abc -q 'read_pla IN; strash; write_aiger -s OUT.aig'"
# The openings of forms that are refused, each with what it is and how to convert it.
_NOT_READ = {
    rb"module\s|/[/*]|\(\*|`[a-z]": f"Verilog; {_YOSYS.format('verilog')}",
    rb"\.(model|inputs|outputs|names)\s": f"BLIF; {_YOSYS.format('blif')}",
    rb"\.(i|o|ilb|type)\s": f"a PLA; {_ABC}",
    rb'\{\s*"': "JSON; if it is a BDD of dd, dump that from dd.cudd to a file that ends in .dddmp",
}
_ARCHIVES = {b"PK\x03\x04": "zip", b"7z\xbc\xaf": "7z"}
_COMMENTS = re.compile(rb"(?:\s*[cC#].*)*\s*")


def parse(data: bytes, name: str, form: str | None, strict: bool, limits: Limits) -> "Dimacs | Graph":
    """Parse a file in the given form, or else in the form that its content shows."""
    content = _content(data, name)
    form = form or _form_of(content, name)
    if form == "cnf":
        return Dimacs(content, name, strict, limits)
    from pqecheck.formats.forms.graph import Graph  # an audit of CNFs need not trust it

    graph = Graph(name, form, strict, limits)
    import_module(f"{__name__}.{form}").read(content, graph, limits)
    return graph


def form_of(data: bytes, name: str) -> str:
    """Return the name of the form that a file's content shows. Whatever is not plainly another form is a CNF."""
    return _form_of(_content(data, name), name)


def _content(data: bytes, name: str) -> bytes:
    """Return a file as text, unless it is binary AIGER."""
    if data.startswith((b"aig ", b"aig2 ")):
        return data
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is a {kind} file; unpack it, or use gzip, bzip2, xz or zstd")
    return as_text(data, name).replace(NO_BREAK_SPACE, b" ")


def _form_of(content: bytes, name: str) -> str:
    """Return the name of the first form whose opening stands after the comments."""
    comments = _COMMENTS.match(content)
    start = comments.end() if comments else 0
    for opening, what in _NOT_READ.items():
        if re.compile(opening).match(content, start):
            raise InputError(f"{name}: this is {what}")
    for form_name, form in FORMS.items():
        if re.compile(form.opening).match(content, start):
            return form_name
    return "cnf"

"""The trusted base is whatever an audit loads, and the docs say how large that is."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from pkgutil import iter_modules

import pytest

import pqecheck.formats.forms
from pqecheck.checks import CHECKS
from support import ROOT, STORED

AUDITS = {
    "verify": ["large.qdimacs", "large.cnf", "large-v2.json"],
    "equiv": ["pair.cnf", "pair-valid.cnf", "pair-valid-v3.json"],
    "skolem": ["choice.cnf", "functions.aag", "functions-v4.json"],
}


def loaded(kinds=("verify", "equiv"), imports=(), **options):
    calls = [f"assert pqecheck.audit(*{AUDITS[name]}, check={name!r}, **{options})" for name in kinds]
    calls += [f"import {name}" for name in imports]
    listing = "for name, module in sys.modules.items(): print(name, getattr(module, '__file__', ''))"
    code = "\n".join(["import sys, pqecheck", *calls, listing])
    lines = subprocess.check_output([sys.executable, "-c", code], cwd=STORED, text=True).splitlines()
    return dict(line.split(" ", 1) for line in lines)


def sizes(modules):
    lines = Counter()
    for name, path in modules.items():
        if name.split(".")[0] == "pqecheck":
            folder = Path(path).parent.name.replace("forms", "formats").replace("audit", "certificates")
            lines["the root" if folder == "pqecheck" else f"`{folder}`"] += len(Path(path).read_text().splitlines())
    return lines


@pytest.mark.quick
def test_an_audit_loads_no_engine_plugin_or_solver():
    banned = (
        "pysat",
        "pysolvers",
        "pycosat",
        "stevedore",
        "pqecheck_",
        "pqecheck.engine",
        "pqecheck.configuration.registry",
    )
    assert not [name for name in loaded(CHECKS) | loaded(timeout=600) if name.startswith(banned)]


def test_the_docs_give_its_size():
    lines, page = sizes(loaded()), (ROOT / "docs" / "certificates.md").read_text()
    lines |= {"in all": lines.total(), "with a child": sizes(loaded() | loaded(timeout=600)).total()}
    forms = [f"pqecheck.formats.forms.{module.name}" for module in iter_modules(pqecheck.formats.forms.__path__)]
    others = [*forms, "pqecheck.certificates.audit.counts"]
    lines["with every form"] = sizes(loaded(CHECKS, others)).total()
    rows = re.findall(r"(?m)^\| ([^|]+) \|[^|]*\| ([\d,]+) \|$", page)
    assert {part: int(count.replace(",", "")) for part, count in rows} == {k: round(n, -2) for k, n in lines.items()}

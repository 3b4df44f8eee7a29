"""The trusted base is whatever an audit loads, and the docs say how large that is."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from pkgutil import iter_modules

import pytest

import pqecheck.formats.forms
from support import ROOT, STORED

AUDITS = {
    "verify": ["large.qdimacs", "large.cnf", "large-v2.json"],
    "equiv": ["pair.cnf", "pair-valid.cnf", "pair-valid-v3.json"],
    "skolem": ["choice.cnf", "functions.aag", "functions-v4.json"],
}
TOLERANCE = 100  # lines, so that not every edit of a reader changes the docs


def loaded(*kinds, imports=(), **options):
    """Return the file of each module that a new interpreter has after these audits."""
    calls = [f"assert pqecheck.audit(*{AUDITS[name]}, check={name!r}, **{options})" for name in kinds]
    calls += [f"import {name}" for name in imports]
    listing = "for name, module in sys.modules.items(): print(name, getattr(module, '__file__', ''))"
    code = "\n".join(["import sys, pqecheck", *calls, listing])
    lines = subprocess.check_output([sys.executable, "-c", code], cwd=STORED, text=True).splitlines()
    return dict(line.split(" ", 1) for line in lines)


def sizes(modules):
    """Return the number of lines that are not blank, for each folder of pqecheck."""
    lines = Counter()
    for name, path in modules.items():
        if name.split(".")[0] == "pqecheck":
            first, *rest = Path(path).relative_to(Path(modules["pqecheck"]).parent).parts
            part = f"`{first}`" if rest else "the root"
            lines[part] += sum(1 for line in Path(path).read_text().splitlines() if line.strip())
    return lines


@pytest.mark.quick
def test_an_audit_loads_no_check_engine_command_plugin_or_solver(tmp_path):
    ours = ("checks", "engine", "cli", "configuration.registry", "certificates.prover")
    banned = ("pysat", "pysolvers", "pycosat", "stevedore", "pqecheck_", *(f"pqecheck.{name}" for name in ours))
    modules = loaded(*AUDITS) | loaded("verify", timeout=600, proofs=str(tmp_path))
    assert not [name for name in modules if name.startswith(banned)]


def test_the_docs_give_its_size():
    plain = loaded("verify")
    others = [f"pqecheck.formats.forms.{module.name}" for module in iter_modules(pqecheck.formats.forms.__path__)]
    others += ["pqecheck.claims.solutions", "pqecheck.claims.values", "pqecheck.certificates.audit.version1"]
    in_child = loaded("verify", timeout=600)
    measured = {
        **sizes(plain),
        "in all": sizes(plain).total(),
        "with a child": sizes(plain | in_child).total(),
        "with pairing": sizes(loaded("verify", imports=["pqecheck.claims.solutions"])).total(),
        "`equiv`": sizes(loaded("equiv")).total(),
        "everything": sizes(loaded(*AUDITS, imports=others) | in_child).total(),
    }
    rows = re.findall(r"(?m)^\| ([^|]+) \|[^|]*\| ([\d,]+) \|$", (ROOT / "docs" / "certificates.md").read_text())
    stated = {part: int(count.replace(",", "")) for part, count in rows}
    assert stated == pytest.approx(measured, abs=TOLERANCE), str(measured)

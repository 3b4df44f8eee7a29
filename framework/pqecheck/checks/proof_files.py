"""`audit --proofs`: the formulas and proofs of a certificate, for another checker. The audit does not rest on them."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pqecheck.certificates.audit.replay import Duties, Duty
from pqecheck.formats.text import Path
from pqecheck.formats.writers import format_cnf, line_of
from pqecheck.runtime.output import make_folder, spare_inputs, write_file

_NAME = re.compile(r"(implied|deterministic|unsatisfiable|([-\w]+-)?step-\d+)\.(cnf|drat)")


def exporting(duties: Duties, files: dict[str, str]) -> Duties:
    """Each as a refutation, which is what other checkers take: a selector for each target says that it is false."""

    def exported(*arguments: Any) -> Iterator[Duty]:
        for name, cnf, proof in duties(*arguments):
            clauses, ending = list(cnf.clauses), list(cnf.targets)
            if cnf.targets != [[]]:
                selectors = dict(enumerate(cnf.targets, cnf.variables + 1))
                clauses += [list(selectors), *([-s, -x] for s, target in selectors.items() for x in target)]
                ending += [*([-selector] for selector in selectors), []]
            files[f"{name}.cnf"] = format_cnf(clauses)
            files[f"{name}.drat"] = "\n".join([*proof, "".join(map(line_of, ending))])
            yield name, cnf, proof

    return exported


def write_proofs(folder: Path, files: Mapping[str, str], inputs: Iterable[object]) -> list[str]:
    """Returns a note if old ones stay beside them."""
    for name in files:
        spare_inputs(os.path.join(folder, name), *inputs)
    for name, text in files.items():
        make_folder(folder)
        write_file(os.path.join(folder, name), text)
    old = sorted(set(filter(_NAME.fullmatch, os.listdir(folder) if os.path.isdir(folder) else ())) - files.keys())
    return [f"{folder} also has old files, which this audit has not written: {', '.join(old)}"] if old else []

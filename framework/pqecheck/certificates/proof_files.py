"""`audit --proofs`: the formulas and proofs of a certificate, for another checker. The audit does not rest on them."""

import os
import re
from collections.abc import Mapping, Sequence

from pqecheck.certificates.audit.obligations import Obligation
from pqecheck.formats.text import Path
from pqecheck.formats.writers import format_cnf, line_of
from pqecheck.runtime.output import make_folder, spare_inputs, write_file

_NAME = re.compile(r"(implied|deterministic|unsatisfiable|([-\w]+-)?step-\d+)\.(cnf|drat)")


def as_refutation(obligation: Obligation) -> dict[str, str]:
    """Return the texts of a CNF file and a DRAT file, by their names.

    Other checkers take only refutations. So the formula also says that some target is false, with a selector for each.
    """
    name, formula, proof = obligation
    clauses = list(formula.clauses)
    last_lemmas = list(formula.targets)
    if formula.targets != [[]]:
        selectors = range(formula.variables + 1, formula.variables + 1 + len(formula.targets))
        clauses.append(list(selectors))
        for selector, target in zip(selectors, formula.targets, strict=True):
            clauses += [[-selector, -literal] for literal in target]
            last_lemmas.append([-selector])
        last_lemmas.append([])
    ending = "".join(map(line_of, last_lemmas))
    return {f"{name}.cnf": format_cnf(clauses), f"{name}.drat": "\n".join([*proof, ending])}


def write_proofs(folder: Path, files: Mapping[str, str], inputs: Sequence[object]) -> list[str]:
    """Write the files into the folder. Return a note if those of an earlier audit stay beside them."""
    for name in files:
        spare_inputs(os.path.join(folder, name), *inputs)
    for name, text in files.items():
        make_folder(folder)
        write_file(os.path.join(folder, name), text)
    present = os.listdir(folder) if os.path.isdir(folder) else []
    old = sorted(name for name in present if _NAME.fullmatch(name) and name not in files)
    if not old:
        return []
    return [f"{folder} also has old files, which this audit has not written: {', '.join(old)}"]

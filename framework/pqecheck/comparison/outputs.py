"""The files of a comparison's folder. None may be an input, and no report outlives its record."""

import glob
import os
import re
from collections.abc import Collection

from pqecheck.comparison.manifests import is_manifest
from pqecheck.errors import InputError
from pqecheck.formats.output import spare_inputs
from pqecheck.formats.text import Path, file_errors, file_hash

_REPORTS = ("report.html", "results.csv", "instances.csv", "summary.csv", "summary.tex")
_PLOT = re.compile(r"(cactus|scatter-([0-9]+|.*-vs-.*))\.(pdf|svg)")


def check_outputs(out: Path, names: Collection[str], inputs: Collection[str]) -> None:
    """Refuse a folder in which a report, or a file of one of these names, would take the place of an input."""
    for path in [*(os.path.join(out, name) for name in names), *_reports(out)]:
        spare_inputs(path, *inputs)


def remove_reports(out: Path, hashes: Collection[str] = ()) -> None:
    """A record has no paths, so here an input is known by its content: a manifest, or one of these hashes."""
    for path in (reports := _reports(out)):
        if file_hash(path) in hashes or (path.endswith(".csv") and is_manifest(path)):
            raise InputError(f"{path}: this is an input of a comparison, and a report would replace it; move it")
    for path in reports:
        with file_errors("write", path):
            os.unlink(path)


def _reports(out: Path) -> list[str]:
    plots = filter(_PLOT.fullmatch, glob.glob("*", root_dir=os.path.join(out, "plots")))
    paths = [*(os.path.join(out, name) for name in _REPORTS), *(os.path.join(out, "plots", name) for name in plots)]
    return list(filter(os.path.isfile, paths))

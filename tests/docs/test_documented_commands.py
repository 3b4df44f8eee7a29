"""The commands of the README and the manual work as typed."""

import re
import shutil

import pytest

from support import EXAMPLES, ROOT, require, shell

PAPER = ["docs/experiments.md", "docs/properties.md"]


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    return tmp_path


@pytest.mark.parametrize(
    "page", ["README.md", "docs/tutorial.md", "docs/equiv.md", "docs/forms.md", "docs/pairing.md", *PAPER]
)
def test_each_command_prints_what_the_page_shows(clone, page):
    require("properties" not in page or shutil.which("yosys"), "yosys")
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$).*\n)*)", "".join(blocks), re.MULTILINE)
    assert len(steps) >= 4
    for command, shown in steps:
        printed = shell(command, clone).stdout
        assert re.sub(r"[0-9.]+ s\n", "", printed) == re.sub(r"[0-9.]+ s\n", "", shown), command


def test_the_readmes_comparisons_end_in_a_result(clone):
    commands = re.findall(r"(?m)^pqecheck compare .*", (ROOT / "README.md").read_text())
    assert len(commands) == 2
    for command in commands:
        finished = shell(f"{command} --timeout 0.5", clone)
        assert finished.returncode == 0 and "All verdicts agree" in finished.stdout
        assert "runs failed" not in finished.stdout

"""The commands and the code of the README and the manual work as typed."""

import re
import shutil

import pytest

from support import EXAMPLES, ROOT, require, shell

PAGES_WITH_SESSIONS = [
    "README.md",
    "docs/tutorial.md",
    "docs/equiv.md",
    "docs/formats.md",
    "docs/forms.md",
    "docs/pairing.md",
    "docs/plugins.md",
    "docs/compare.md",
    "docs/experiments.md",
    "docs/fuzz.md",
    "docs/generate-solve-export.md",
]


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    return tmp_path


def blocks(text, language):
    """The contents of the fenced blocks that are marked with this language."""
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def recipe(heading):
    """The text of the recipes from this heading to the next."""
    page = (ROOT / "docs/recipes.md").read_text()
    return page.split(f"# {heading}\n")[1].split("\n## ")[0]


def without_times(output):
    return re.sub(r"[0-9.]+ s\n", "", output)


@pytest.mark.parametrize("page", PAGES_WITH_SESSIONS)
def test_each_command_prints_what_the_page_shows(clone, page):
    session = "".join(blocks((ROOT / page).read_text(), "console"))
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$).*\n)*)", session, re.MULTILINE)
    assert steps
    for command, shown in steps:
        if command.startswith("yosys"):
            require(shutil.which("yosys"), "yosys")
        assert without_times(shell(command, clone).stdout) == without_times(shown), command


def test_the_readmes_comparisons_end_in_a_result(clone):
    generate, *commands = re.findall(r"(?m)^pqecheck (?:generate|compare) .*", (ROOT / "README.md").read_text())
    assert len(commands) == 2 and shell(generate, clone).returncode == 0
    for command in commands:
        finished = shell(command, clone)
        assert finished.returncode == 0 and "All verdicts agree" in finished.stdout
        assert "Each strategy was asked on 10 of 10 instances." in finished.stdout


def test_the_python_of_the_experiments_runs(clone):
    code = [
        block for page in ("experiments", "fuzz") for block in blocks((ROOT / f"docs/{page}.md").read_text(), "python")
    ]
    (clone / "test_solver.py").write_text("\n".join(code))
    finished = shell("python -m pytest -q test_solver.py", clone)
    assert finished.returncode == 0 and (clone / "out/python/report.html").exists(), finished.stdout


def test_the_examples_of_the_python_api_run(clone):
    code = blocks((ROOT / "docs/python.md").read_text(), "python")
    (clone / "api.py").write_text("\n".join(code))
    assert code and shell("python api.py", clone).returncode == 0


def test_the_example_plugins_keep_their_contracts(clone):
    code = blocks((ROOT / "docs/plugins.md").read_text(), "python")
    (clone / "test_plugins.py").write_text("\n".join(code))
    finished = shell("python -m pytest -q test_plugins.py", clone)
    assert finished.returncode == 0, finished.stdout


@pytest.mark.parametrize(
    ("headings", "programs"),
    [(["Yosys", "ABC"], ["yosys", "berkeley-abc"]), (["clasp and PicoSAT"], ["clasp", "picosat"])],
    ids=["circuits", "models"],
)
def test_the_recipes_for_programs_end_in_valid(clone, headings, programs):
    for program in programs:
        require(shutil.which(program), program)
    script = "".join(code for heading in ["Recipes", *headings] for code in blocks(recipe(heading), "sh"))
    (clone / "recipe.sh").write_text(script)
    assert shell("sh recipe.sh", clone).stdout.count("s VALID") == script.count("pqecheck ") > 0


@pytest.mark.parametrize(
    ("heading", "module"),
    [("CUDD, through dd", "dd.cudd"), ("PySDD", "pysdd"), ("Z3 and cvc5", "z3"), ("PySAT's `Formula`", "pysat")],
)
def test_the_recipes_in_python_run(clone, heading, module):
    pytest.importorskip(module)
    (formula,) = blocks(recipe("Recipes"), "sh")
    (code,) = blocks(recipe(heading), "python")
    (clone / "recipe.py").write_text(code)
    assert shell(f"{formula}python recipe.py", clone).returncode == 0

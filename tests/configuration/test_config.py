import json

import pytest

import pqecheck
from pqecheck.configuration.config import Config, configure
from support import PROBLEM, SOLUTION, run, write

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("timeout: 5\nbakend: minisat", "c.yaml:2: unknown key 'bakend'; did you mean 'backend'?"),
        ("backend: glucoze", "c.yaml:1: unknown backend 'glucoze'; did you mean 'glucose'?"),
        ("\nstrategy: gredy", "c.yaml:2: unknown strategy 'gredy'; did you mean 'greedy'?"),
        ("strategy: {name: auto, patiense: 1}", "unknown option 'patiense'; did you mean 'patience'?"),
        ("strategy: {name: auto, patience: many}", "option patience must be int, not 'many'"),
        ("strategy: {name: greedy, depth: 1}", "unknown option 'depth'"),
        ("backend: {name: cadical, settings: {elim: no}}", "option settings must be"),
        ("strategy: {patience: 1}", "c.yaml:1: strategy must be a name, or a mapping"),
        ("timeout: soon", "c.yaml:1: timeout must be a number above 0, not 'soon'"),
        ("timeout: true", "timeout must be a number"),
        ("timeout: .nan", "timeout must be a number"),
        ("windows: 1", "windows must be true or false"),
        ("limits:\n  claws: 5", "c.yaml:2: unknown limit 'claws'; did you mean 'clauses'?"),
        ("backend: a\nbackend: b", "c.yaml:2: the key 'backend' is given twice"),
        ("- minisat", "c.yaml:1: expected lines like `key: value`"),
        ("backend: [", "c.yaml:1: this is not YAML"),
        ("backend: !!python/name:os.system", "c.yaml:1: this is not YAML"),
        ("backend: " + "[" * 100_000, "c.yaml:1: past the limit yaml_depth=20"),
        ("a: &a [*a]", "the alias *a is inside its own value"),
        ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(50)), "limit yaml_aliases"),
    ],
    ids=lambda value: value[:30],
)
def test_a_wrong_configuration_is_refused(tmp_path, text, cause):
    with pytest.raises(pqecheck.InputError) as refusal:
        pqecheck.verify(PROBLEM, SOLUTION, config=write(tmp_path / "c.yaml", text))
    assert cause in str(refusal.value) and "c.yaml:" in str(refusal.value)


def test_flags_override_the_file_which_overrides_the_defaults(tmp_path):
    path = write(tmp_path / "c.yaml", "---\nbackend: glucose\nstrategy: {name: auto, patience: 1}\ntimeout: 1e3\n")
    flags = ["--backend", "cadical", "--strategy", "auto"]
    config = json.loads(run("verify", PROBLEM, SOLUTION, "--json", "--config", path, *flags).stdout)["config"]
    assert (config["backend"], config["timeout"], config["windows"]) == ("cadical", 1000, True)
    assert config["strategy"] == {"name": "auto", "patience": 1}
    assert configure(config).to_dict() == config


def test_the_default_preset_and_an_empty_file_are_the_defaults(tmp_path):
    assert (
        configure("default").to_dict() == configure(write(tmp_path / "c", "# nothing")).to_dict() == Config().to_dict()
    )


def test_an_unknown_preset_gets_the_nearest():
    with pytest.raises(pqecheck.InputError, match="did you mean 'paper'"):
        configure("papre")

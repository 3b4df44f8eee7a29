"""The columns of `commands`, which are outside verifiers, and of `solvers`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pqecheck.checks import reasons
from pqecheck.checks.tools import Tool
from pqecheck.compare.plan.columns import ANSWER_KEYS, REFERENCE, Column
from pqecheck.compare.plan.engine_columns import engine_columns
from pqecheck.compare.plan.fingerprints import command_files, function_fingerprint, hashes
from pqecheck.compare.plan.keys import Keys
from pqecheck.configuration.schema import FLAG, MAPPING, TEXT, Rule, check_keys, origin_of
from pqecheck.errors import InputError, unknown
from pqecheck.runtime.commands import parse_template, placeholders

_SOLVER_PLACEHOLDERS = ("problem", "solution", "take", "name", "check", "options", "python")
_COMMAND_PLACEHOLDERS = (*_SOLVER_PLACEHOLDERS, "qbf")
_MEANINGS = ("valid", "invalid", "unknown", *reasons())
_USUAL_EXITS = {0: "valid", 1: "invalid", 3: "unknown"}
_ENGINE_KEYS = {"backends", "strategies", "config", "configs", "vary"}

_COMMAND = Rule("a command, or a list of its words", lambda value: isinstance(value, str | list))
_SHARED_RULES = {"plain": FLAG, "label": Rule("text", lambda value: isinstance(value, str | int | float))}
_COMMAND_RULES = {
    "run": _COMMAND,
    "exit": MAPPING,
    "ignores": Rule(
        "a list of options, such as [take]", lambda value: isinstance(value, list) and all(map(TEXT.accepts, value))
    ),
    **_SHARED_RULES,
}
_SOLVER_RULES = {
    "run": Rule(_COMMAND.expected, lambda value: _COMMAND.accepts(value) or callable(value)),
    **_SHARED_RULES,
    **ANSWER_KEYS,
}


def command_columns(keys: Keys) -> Iterator[Column]:
    """Yield a column for each outside verifier."""
    commands, folder = keys.values.get("commands", {}), keys.folders["commands"]
    for name, given in commands.items():
        where = f"{origin_of(commands, name)}command {name!r}"
        command = _as_mapping(given)
        check_keys(command, _COMMAND_RULES)
        words = parse_template(command.get("run") or "", _COMMAND_PLACEHOLDERS, folder, where)
        _check_options_stand_alone(words, where)
        settings = {"run": words, "exit": _exits(command.get("exit", _USUAL_EXITS), where)}
        column = _program_column(str(name), settings, command, folder)
        yield column._replace(ignores=tuple(command.get("ignores", ())))


def solver_columns(keys: Keys) -> Iterator[Column]:
    """Yield the columns of `solvers`. The keys for pqecheck's own columns are then about the solver `reference`."""
    values = keys.values
    solvers = {name: _as_mapping(given or REFERENCE) for name, given in values["solvers"].items()}
    own = [name for name, solver in solvers.items() if solver.get("run", REFERENCE) == REFERENCE]
    if "commands" in values:
        cause = "beside `solvers`, `commands` are verifiers; compare those apart"
        raise InputError(origin_of(values, "commands") + cause)
    engine_keys = _ENGINE_KEYS & values.keys()
    if engine_keys and not own:
        key = min(engine_keys)
        raise InputError(f"{origin_of(values, key)}beside `solvers`, `{key}` is for the solver `{REFERENCE}`; add that")
    for name, solver in solvers.items():
        check_keys(solver, _SOLVER_RULES)
        if name in own:
            yield from _reference_columns(str(name), str(solver.get("label") or ""), keys)
        else:
            where = f"{origin_of(values['solvers'], name)}solver {str(name)!r}"
            yield _solver_column(str(name), solver, keys.folders["solvers"], where)


def _reference_columns(name: str, label: str, keys: Keys) -> Iterator[Column]:
    """Yield pqecheck's own solver in each configuration. If there are several, their names follow its own."""
    columns = list(engine_columns(keys, needed="configs" not in keys.values))
    if len(columns) == 1:
        yield columns[0]._replace(name=name, label=label)
        return
    for column in columns:
        full_label = f"{label or name}, {column.label or column.name}" if label or column.label else ""
        yield column._replace(name=f"{name}/{column.name}", label=full_label)


def _solver_column(name: str, solver: Mapping[str, Any], folder: str, where: str) -> Column:
    tool = Tool.of(solver["run"], _SOLVER_PLACEHOLDERS, folder, where)
    reading = {key: solver[key] for key in ANSWER_KEYS if key in solver}
    if not tool.function:
        _check_options_stand_alone(tool.words, where)
        return _program_column(name, {"run": list(tool.words), **reading}, solver, folder)._replace(tool=tool)
    fingerprint = function_fingerprint(tool.function)
    settings = {"function": getattr(tool.function, "__qualname__", type(tool.function).__qualname__), **reading}
    label = str(solver.get("label", ""))
    return Column(name, name, "", settings, fingerprint.code, tool=tool, files=tuple(fingerprint.files), label=label)


def _program_column(name: str, settings: dict[str, Any], given: Mapping[str, Any], folder: str) -> Column:
    files = command_files(settings["run"], folder)
    settings = {**settings, "plain": given.get("plain", False)}
    return Column(name, name, "", settings, hashes(files), files=tuple(files), label=str(given.get("label", "")))


def _as_mapping(given: Any) -> Mapping[str, Any]:
    return given if isinstance(given, Mapping) else {"run": given}


def _check_options_stand_alone(words: Sequence[str], where: str) -> None:
    others = [words[0], *(word for word in words[1:] if word != "{options}")]
    if "options" in placeholders(others):
        raise InputError(f"{where}: {{options}} becomes several words, so it has to be an argument of its own")


def _exits(meanings: Mapping[Any, str], where: str) -> dict[str, str]:
    """Return the meaning of each exit status, with text for keys, as the record has them."""
    for status, meaning in meanings.items():
        if not str(status).isdigit():
            raise InputError(f"{where}: the keys of `exit` are exit statuses, not {status!r}")
        if meaning not in _MEANINGS:
            raise InputError(f"{where}: {unknown('verdict', meaning, _MEANINGS)}")
    return {str(status): meaning for status, meaning in meanings.items()}

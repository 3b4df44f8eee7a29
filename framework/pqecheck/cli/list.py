"""`pqecheck list`."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from pqecheck.cli.terminal import emit
from pqecheck.configuration.listing import catalogue


def declare(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: Namespace) -> int:
    sections = catalogue()
    if options.json:
        emit(json.dumps(sections) + "\n")
        return 0
    width = max(len(entry["name"]) for entries in sections.values() for entry in entries)
    lines = []
    for title, entries in sections.items():
        lines.append(f"{title}:")
        for entry in entries:
            first, *rest = _description(entry)
            lines.append(f"  {entry['name']:{width}}  {first}")
            lines += [f"  {'':{width}}  {line}" for line in rest]
    emit("\n".join(lines) + "\n")
    return 0


def _description(entry: dict[str, Any]) -> list[str]:
    """Return the lines to print beside an entry's name."""
    if "same_as" in entry:
        return [f"Another name for {entry['same_as']}."]
    if "error" in entry:
        return [f"BROKEN: {entry['error']}"]
    facts = [fact for fact in (entry.get("version"), ", ".join(entry.get("capabilities", ()))) if fact]
    if not facts:
        return [entry["description"]]
    return [entry["description"], f"({'; '.join(facts)})"]

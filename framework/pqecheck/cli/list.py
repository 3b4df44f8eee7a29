"""`pqecheck list`."""

import json
from argparse import ArgumentParser, Namespace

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
            if "same_as" in entry:
                lines.append(f"  {entry['name']:{width}}  Another name for {entry['same_as']}.")
                continue
            text = f"BROKEN: {entry['error']}" if "error" in entry else entry["description"]
            lines.append(f"  {entry['name']:{width}}  {text}")
            if facts := "; ".join(filter(None, [entry.get("version"), ", ".join(entry.get("capabilities", ()))])):
                lines.append(f"  {'':{width}}  ({facts})")
    emit("\n".join(lines) + "\n")
    return 0

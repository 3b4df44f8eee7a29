"""Lines of a record that are made up, so that no test of a report depends on the clock."""

import json

from support import write


def row(column, instance="i", seconds=1.0, **others):
    facts = {"family": "", "status": "solved", "verdict": "valid", "timeout": 10, "cpu_seconds": seconds}
    return (
        facts
        | {"key": f"{column} {instance}", "column": column, "instance": str(instance), "seconds": seconds}
        | others
    )


def engine_row(backend, strategy, instance, seconds=1.0, windows=True, **others):
    """A run of one of pqecheck's own columns."""
    settings = {"backend": backend, "strategy": strategy, "windows": windows}
    facts = {"backend": backend, "strategy": strategy, "settings": settings, "plugs": 0}
    return row(f"{backend}/{strategy}", instance, seconds, **facts) | others


def write_record(folder, rows):
    write(folder / "results.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    return folder

"""What the reports call the columns. Two columns never share a name."""

import json
from collections.abc import Mapping, Sequence

from pqecheck.compare.record import Row


def with_distinct_columns(rows: Sequence[Row]) -> list[Row]:
    """Return the rows with a number after the name of a column that has the name, but not the settings, of another.

    That happens where the records of several comparisons were joined.
    """
    seen: dict[str, list[str]] = {}
    distinct = []
    for row in rows:
        settings = json.dumps(row.get("settings"), sort_keys=True, default=str)
        namesakes = seen.setdefault(row["column"], [])
        if settings not in namesakes:
            namesakes.append(settings)
        number = namesakes.index(settings) + 1
        distinct.append(row if number == 1 else row | {"column": f"{row['column']} #{number}"})
    return distinct


def titles_of(rows: Sequence[Row]) -> dict[str, str]:
    """Return for each column its label or its name, followed by the settings that those do not tell."""
    last_rows = {row["column"]: row for row in rows}
    titles = {column: _with_variant(str(row.get("label") or column), row) for column, row in last_rows.items()}
    return _or_else(titles, {column: column for column in titles})


def short_names(rows: Sequence[Row], titles: Mapping[str, str]) -> dict[str, str]:
    """Return the titles without what all share, so that `minisat/auto` is `auto` if no other backend ran.

    There is one of the `rows` for each column.
    """
    parts = [row["column"].split("/") for row in rows]
    for end in (0, -1):
        while len(parts) > 1 and _all_share(parts, end):
            for words in parts:
                del words[end]
    variants_differ = len({row.get("variant") or "" for row in rows}) > 1
    names = {}
    for row, words in zip(rows, parts, strict=True):
        name = str(row.get("label") or "/".join(words))
        names[row["column"]] = _with_variant(name, row) if variants_differ else name
    return _or_else(names, titles)


def listed(names: Sequence[str]) -> str:
    """Return names as a sentence lists them."""
    *others, last = map(quoted, names)
    return f"{', '.join(others)} and {last}" if others else last


def quoted(name: str) -> str:
    """Return a name in quotes if a sentence would be hard to read with it."""
    return f"“{name}”" if any(part in name for part in (",", ";", ": ", " and ")) else name


def _with_variant(name: str, row: Row) -> str:
    return f"{name} ({row['variant']})" if row.get("variant") else name


def _or_else(names: dict[str, str], longer: Mapping[str, str]) -> dict[str, str]:
    """Return the names if they all differ, and otherwise the longer ones."""
    if len(set(names.values())) == len(names):
        return names
    return {column: longer[column] for column in names}


def _all_share(parts: Sequence[Sequence[str]], end: int) -> bool:
    word = parts[0][end]
    if word.count("(") != word.count(")") or word in (".", ".."):
        return False  # the slash is inside a plugin's options
    return all(len(words) > 1 and words[end] == word for words in parts)

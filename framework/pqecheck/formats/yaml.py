"""YAML, read with bounds, and with the line of every key kept for messages."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from pqecheck.errors import InputError, brief
from pqecheck.formats.text import Path, name_of, read_text
from pqecheck.limits import Limits

# Control characters, and those that YAML takes for line ends. Legacy code pages put them in comments.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_INDENT = re.compile(r"(?m)^[ \t]+")
_QUOTED_OR_TAB = re.compile(r""""[^"\n]*"|'[^'\n]*'|(?P<tab>\t)""")
_INDENTED_WITH_A_TAB = re.compile(r" *\t\s*[^\s#]")
_TAB_WIDTH = 8


class Located(dict[Any, Any]):
    """A mapping that knows where in its file each key stands."""

    origins: dict[Any, str] = {}
    """`FILE:LINE: ` for each key, and under None for the whole mapping."""


class _Loader(yaml.SafeLoader):
    """PyYAML's safe loader, but it makes each mapping a `Located`, and refuses a key that is given twice."""

    file = ""

    def located_mapping(self, node: yaml.MappingNode) -> Iterator[Located]:
        """Yield the mapping while it is still empty and fill it afterwards, as PyYAML wants of a constructor."""
        mapping = Located()
        yield mapping
        origins: dict[Any, str] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                origin = f"{self.file}:{key.start_mark.line + 1}: "
                if key.value in origins:
                    raise InputError(f"{origin}the key {key.value!r} is given twice")
                origins[key.value] = origin
        mapping.update(self.construct_mapping(node))
        mapping.origins = origins | {None: f"{self.file}:{node.start_mark.line + 1}: "}


_Loader.add_constructor("tag:yaml.org,2002:map", _Loader.located_mapping)
# A value that looks like a date stays text.
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
# YAML 1.1 takes 1e3 for text; people do not.
_Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[0-9.]+[eE][-+]?[0-9]+$"), None)


def read_mapping(path: Path, limits: Limits) -> Located:
    """Return the mapping that a file holds. A file with nothing in it holds an empty one."""
    return parse_mapping(read_text(path, limits).decode(), name_of(path), limits)


def parse_mapping(original: str, name: str, limits: Limits) -> Located:
    """Return the mapping that a text holds. Messages call the text `name`."""
    text = _tidy(original)
    try:
        _check_bounds(text, name, limits)
        loader = _Loader(text)
        loader.file = name
        documents = []
        while loader.check_data():  # type: ignore[no-untyped-call]
            documents.append(loader.get_data())
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{name}:{line}: this is not YAML: {error.problem}{_tab_hint(original, line)}") from None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # PyYAML lets the errors of `int`, `float` and the like through
        raise InputError(f"{name}: a value cannot be read: {' '.join(str(error).split())[:200]}") from None

    documents = [document for document in documents if document is not None]
    if len(documents) > 1:
        raise InputError(f"{name}: it holds {len(documents)} YAML documents; keep one")
    mapping = documents[0] if documents else Located()
    if not isinstance(mapping, Located):
        raise InputError(f"{name}:1: expected lines like `key: value`, found {brief(mapping)}")
    return mapping


def _tab_hint(text: str, line: int) -> str:
    """Return a hint about the last line up to this one that is indented with a tab, or nothing if there is none."""
    rows = text.split("\n")[:line]
    tabbed = [number for number, row in enumerate(rows, 1) if _INDENTED_WITH_A_TAB.match(row)]
    if not tabbed:
        return ""
    return f"; line {tabbed[-1]} is indented with a tab, which counts as {_TAB_WIDTH} spaces: use spaces"


def _tidy(text: str) -> str:
    """Return the text with spaces for the tabs and no-break spaces that editors and web pages leave."""
    text = _UNPRINTABLE.sub("\ufffd", text).replace("\xa0", " ")
    text = _INDENT.sub(lambda indent: indent[0].expandtabs(_TAB_WIDTH), text)
    return _QUOTED_OR_TAB.sub(lambda match: " " if match["tab"] else match[0], text)


def _check_bounds(text: str, name: str, limits: Limits) -> None:
    """Refuse a text that nests too deeply or whose aliases unfold too far, before anything is built."""
    sizes: dict[str | None, int] = {}  # how many values each anchor stands for
    open_nodes: list[tuple[str | None, int]] = []  # the anchor of each enclosing collection, and `total` before it
    total = 0  # the values so far, with the aliases unfolded
    aliased = 0  # those of them that come from aliases
    for event in yaml.parse(text, yaml.SafeLoader):
        where = f"{name}:{event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in open_nodes):
                raise InputError(f"{where}: the alias *{event.anchor} is inside its own value")
            size = sizes.get(event.anchor, 1)
            total += size
            aliased += size
            limits.enforce("yaml_aliases", aliased, where)
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, total))
            total += 1
            limits.enforce("yaml_depth", len(open_nodes), where)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_nodes.pop()
            sizes[anchor] = total - before
        elif isinstance(event, yaml.ScalarEvent):
            total += 1
